import { hasLines } from '../../core/foundation/base/file-names';
import { formatDatum, formatNumber, formatShare } from '../../core/foundation/base/numbers';
import { formatShortDate } from '../../core/foundation/base/times';

export { formatNumber, formatShare };

/** Cuts from the middle, since names that begin alike usually differ at the end. */
export function shorten(text: string, most = 24): string {
  const letters = [...text];
  if (letters.length <= most) return text;
  const tail = Math.max(1, Math.floor(most / 3));
  return `${letters.slice(0, most - tail - 1).join('')}…${letters.slice(-tail).join('')}`;
}

export function formatCell(cell: string | number | null, type: string): string {
  if (typeof cell !== 'number') return cell ?? '(missing)';
  return type === 'date' ? formatShortDate(cell) : formatDatum(cell);
}

/** What to call a place in a file: workbooks and Parquet files have rows, and no lines. */
export const lineWord = (file: string): string => (hasLines(file) ? 'Line' : 'Row');

export function warningsFirst<Note extends { readonly level: string }>(notes: readonly Note[]): Note[] {
  return notes.toSorted((a, b) => Number(b.level === 'warning') - Number(a.level === 'warning'));
}

export function formatSeconds(seconds: number): string {
  if (seconds >= 120) return `${Math.round(seconds / 60)} min`;
  return seconds < 0.05 ? '<0.1 s' : `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
}

/** A parameter's value as a pipeline file gives it, without the quotes, and with a long fraction cut short. */
export function formatParam(value: unknown): string {
  if (typeof value === 'number') return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(4)));
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '–');
}

/** Always one decimal, so that a column of shares lines up. */
export function formatAlignedShare(share: number | undefined): string {
  return formatShare(share).replace(/^(\d+)%$/, '$1.0%');
}

/** `0.50`, or `0.0522` for one that lies between the hundredths. */
export function formatThreshold(threshold: number): string {
  const hundredths = threshold.toFixed(2);
  return Number(hundredths) === threshold ? hundredths : String(Number(threshold.toPrecision(3)));
}
