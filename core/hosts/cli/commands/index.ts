import type { Command } from '../command';
import { checkCommand } from './check';
import { compareCommand } from './compare';
import { exportCommand } from './export';
import { inspectCommand } from './inspect';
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
  predictCommand,
  exportCommand,
];
