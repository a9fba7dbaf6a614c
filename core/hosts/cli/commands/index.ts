import type { Command } from '../command';
import { checkCommand } from './check';
import { cleanCommand } from './clean';
import { compareCommand } from './compare';
import { explainCommand } from './explain';
import { exportCommand } from './export';
import { finalizeCommand } from './finalize';
import { inspectCommand } from './inspect';
import { mcpCommand } from './mcp';
import { predictCommand } from './predict';
import { runCommand } from './run';
import { runsCommand } from './runs';
import { trainCommand } from './train';

export const COMMANDS: readonly Command[] = [
  trainCommand,
  runCommand,
  inspectCommand,
  checkCommand,
  runsCommand,
  compareCommand,
  finalizeCommand,
  predictCommand,
  explainCommand,
  exportCommand,
  cleanCommand,
  mcpCommand,
];
