import * as z from 'zod';
import { quote, suggest } from '../../foundation/base/text';
import type { AgentWorkspace } from './workspace';

export interface ToolCall {
  readonly workspace: AgentWorkspace;
  readonly signal: AbortSignal;
  /** `share` runs from 0 to 1, and may be left as it was. */
  report(message: string, share?: number): void;
}

export interface Tool<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly name: string;
  readonly title: string;
  /** For the agent: what it does, and when to choose it. */
  readonly description: string;
  readonly effect: 'reads' | 'adds' | 'changes';
  /** A function, so that no other command pays for building it. */
  input(): Shape;
  call(input: z.output<z.ZodObject<NoInfer<Shape>>>, call: ToolCall): Promise<object>;
}

export function defineTool<Shape extends z.ZodRawShape>(tool: Tool<Shape>): Tool<Shape> {
  return tool;
}

/** An object in which an unknown key is an error that names the nearest known one. */
export function knownOptions<Shape extends z.ZodRawShape>(shape: Shape) {
  const explain = (key: string): string => `There is no option ${quote(key)}; ${suggest(key, Object.keys(shape))}`;
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? issue.keys.map(explain).join(' ') : undefined),
  });
}

export const tableInput = (what: string) => ({
  data: z.string().describe(`${what}: a CSV, TSV, workbook, Parquet or JSON Lines file.`),
  sheet: z.string().optional().describe('The sheet, when a workbook has several.'),
});
export const pipelineInput = () => z.string().describe('A .mlpipe.json file.');
export const modelInput = () => ({
  run: z.string().default('latest').describe('A run’s id or name.'),
  model: z.string().optional().describe('A model of that run. Default: its winner.'),
});
