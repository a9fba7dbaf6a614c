/** A cell's value as a pipeline file writes it. */
export type CellValue = string | number | boolean;

/** The level that a value in the pipeline file means: `1` finds "1.0", and `true` finds "TRUE". */
export function levelNamed(value: CellValue, levels: readonly string[]): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean')
    return levels.find((level) => level.toLowerCase() === String(value)) ?? (value ? 'True' : 'False');
  if (levels.includes(String(value))) return String(value);
  return levels.find((level) => level.trim() !== '' && Number(level) === value) ?? String(value);
}
