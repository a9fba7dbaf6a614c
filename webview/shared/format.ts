import { formatCount } from '../../core/base/text';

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

export function shorten(text: string, most = 24): string {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}
