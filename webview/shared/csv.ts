import Papa from 'papaparse';

export interface CsvSheet {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number | null | undefined)[])[];
}

/** What a spreadsheet would run. A plain signed number is harmless, and stays a number. */
const FORMULA = /^(?![+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$)[=+\-@\t\r]/i;

export function toCsv({ columns, rows }: CsvSheet): string {
  return `${Papa.unparse([columns, ...rows], { escapeFormulae: FORMULA, newline: '\n' })}\n`;
}
