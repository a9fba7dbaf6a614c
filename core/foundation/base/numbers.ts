// The one rule for numbers: four significant digits, with thousands separated and whole numbers never cut.

const SIGNIFICANT = 4;
/** Outside these sizes the zeros would be harder to count than an exponent is to read. */
const SMALLEST_PLAIN = 1e-6;
const LARGEST_PLAIN = 1e15;

function written(value: number, decimals: number): string {
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split('.');
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ',');
  const text = fraction ? `${grouped}.${fraction}` : grouped;
  return value < 0 && /[1-9]/.test(text) ? `-${text}` : text;
}

const isPlain = (size: number): boolean => size === 0 || (size >= SMALLEST_PLAIN && size < LARGEST_PLAIN);

const decimalsFor = (size: number, digits: number): number =>
  Math.max(0, digits - 1 - Math.floor(Math.log10(Number(size.toPrecision(digits)))));

/** `16,342`, `3.142`, `0.5`. A sentence asks for fewer `digits`, and then gets `16,300`. */
export function formatNumber(value: number | null | undefined, digits = SIGNIFICANT): string {
  if (value === null || value === undefined || Number.isNaN(value)) return '–';
  if (value === 0) return '0';
  const size = Math.abs(value);
  if (!isPlain(size)) return Number(value.toPrecision(3)).toExponential();
  const text = written(digits < SIGNIFICANT ? Number(value.toPrecision(digits)) : value, decimalsFor(size, digits));
  return text.includes('.') ? text.replace(/\.?0+$/, '') : text;
}

/** A value from a table. One of four digits may be a year, so it is not broken. */
export function formatDatum(value: number): string {
  return Math.abs(value) < 10_000 ? formatNumber(value).replace(',', '') : formatNumber(value);
}

/**
 * With the decimals that suit `like`, and its trailing zeros, so that scores line up and a spread or a difference is
 * as precise as its score. Scores from 0.001 to 1 all have four decimals.
 */
export function formatLike(value: number | undefined, like = value): string {
  if (value === undefined || !Number.isFinite(value)) return '–';
  const size = Math.abs(like ?? value);
  if (size === 0 || (size >= 0.001 && size <= 1)) return written(value, SIGNIFICANT);
  if (!isPlain(size) || Math.abs(value) >= LARGEST_PLAIN) return value.toExponential(2);
  return written(value, decimalsFor(size, size < 1 ? 3 : SIGNIFICANT));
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
