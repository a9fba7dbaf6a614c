import type { Tool } from '../tool';
import { describeTool } from './describe';
import { checkTool, editTool } from './editing';
import { explainTool } from './explain';
import { inspectTool } from './inspect';
import { predictTool } from './predict';
import { cleanTool, compareTool, runsTool } from './saved-runs';
import { runTool, trainTool } from './training';

export const TOOLS: readonly Tool[] = [
  inspectTool,
  trainTool,
  checkTool,
  editTool,
  describeTool,
  runTool,
  runsTool,
  compareTool,
  explainTool,
  predictTool,
  cleanTool,
];
