import { formatDatum, formatNumber, formatShare } from '../../core/foundation/base/numbers';

export { formatNumber, formatShare };

/** Cuts from the middle, since names that begin alike usually differ at the end. */
export function shorten(text: string, most = 24): string {
  const letters = [...text];
  if (letters.length <= most) return text;
  const tail = Math.max(1, Math.floor(most / 3));
  return `${letters.slice(0, most - tail - 1).join('')}…${letters.slice(-tail).join('')}`;
}

/** A date from a table, in UTC as it was read, with its time only if it has one. */
export function formatDay(milliseconds: number): string {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? '–' : date.toISOString().slice(0, 16).replace('T00:00', '').replace('T', ' ');
}

export function formatCell(cell: string | number | null, type: string): string {
  if (typeof cell !== 'number') return cell ?? '(missing)';
  return type === 'date' ? formatDay(cell) : formatDatum(cell);
}

/** In the reader's own time zone. */
export function formatMoment(iso: string): string {
  return new Date(iso).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });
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
