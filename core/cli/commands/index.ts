import type { Command } from '../command';
import { checkCommand } from './check';
import { compareCommand } from './compare';
import { runCommand } from './run';
import { runsCommand } from './runs';

export const COMMANDS: readonly Command[] = [runCommand, checkCommand, runsCommand, compareCommand];
