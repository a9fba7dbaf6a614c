import * as z from 'zod';

export const copyParam = () => ({
  copy: z.boolean().optional().describe('No effect: a step never changes its input.'),
});

/** A cell's value as a pipeline file writes it. */
export const cellValue = () => z.union([z.string(), z.number(), z.boolean()]);
export type CellValue = string | number | boolean;

/** The level that a value in the pipeline file means: `1` finds "1.0", and `true` finds "TRUE". */
export function levelNamed(value: CellValue, levels: readonly string[]): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean')
    return levels.find((level) => level.toLowerCase() === String(value)) ?? (value ? 'True' : 'False');
  if (levels.includes(String(value))) return String(value);
  return levels.find((level) => level.trim() !== '' && Number(level) === value) ?? String(value);
}
