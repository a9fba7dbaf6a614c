import type { Command } from '../command';
import { checkCommand } from './check';
import { compareCommand } from './compare';
import { inspectCommand } from './inspect';
import { predictCommand } from './predict';
import { runCommand } from './run';
import { runsCommand } from './runs';

export const COMMANDS: readonly Command[] = [
  runCommand,
  inspectCommand,
  checkCommand,
  runsCommand,
  compareCommand,
  predictCommand,
];
