import { formatCount } from '../../core/foundation/base/text';

/** A number in about four significant digits, for ticks and cells. */
export function formatNumber(value: number | null | undefined): string {
  if (value === null || value === undefined || Number.isNaN(value)) return '–';
  const size = Math.abs(value);
  if (size >= 1e12 || (size < 1e-4 && size > 0)) return Number(value.toPrecision(3)).toExponential();
  return size >= 10_000 ? formatCount(value) : String(Number(value.toPrecision(4)));
}

/** `12.5%`. A share that is not quite none or all never rounds to either. */
export function formatShare(share: number | null | undefined, decimals = 1): string {
  if (share === null || share === undefined || Number.isNaN(share)) return '–';
  const step = 10 ** -decimals;
  const percent = share * 100;
  if (percent > 0 && percent < step / 2) return `<${step.toFixed(decimals)}%`;
  if (percent < 100 && percent >= 100 - step / 2) return `>${(100 - step).toFixed(decimals)}%`;
  return `${Number(percent.toFixed(decimals))}%`;
}

/** Cuts from the middle, since names that begin alike usually differ at the end. */
export function shorten(text: string, most = 24): string {
  const letters = [...text];
  if (letters.length <= most) return text;
  const tail = Math.max(1, Math.floor(most / 3));
  return `${letters.slice(0, most - tail - 1).join('')}…${letters.slice(-tail).join('')}`;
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
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Always one decimal, so that a column of shares lines up. */
export function formatAlignedShare(share: number | undefined): string {
  return formatShare(share).replace(/^(\d+)%$/, '$1.0%');
}
