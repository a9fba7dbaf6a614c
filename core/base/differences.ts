import { formatScore } from './metrics';

/** A spread or a difference, to the decimals of the score that it belongs to. */
export function formatBeside(value: number, score: number | undefined): string {
  const decimals = /^-?\d+(?:\.(\d+))?$/.exec(formatScore(score));
  if (!decimals || !(Math.abs(value) < 1e12)) return formatScore(value);
  return (Math.abs(value) <= 1e-12 ? 0 : value).toFixed(decimals[1]?.length ?? 0);
}

/** `+0.0123`, `-0.0040` */
export function formatDifference(difference: number, score: number | undefined): string {
  return (difference > 1e-12 ? '+' : '') + formatBeside(difference, score);
}

export function formatInterval(interval: readonly [number, number], score: number | undefined): string {
  return interval.map((end) => formatDifference(end, score)).join(' to ');
}

/** What a paired confidence interval says of one model against another. */
export const VERDICT_WORDS = {
  better: 'clearly better',
  worse: 'clearly worse',
  unclear: 'within noise',
  same: 'no different',
} as const;

/** Resampling single rows cannot see that rows of one group, or of one period, go right and wrong together. */
export const DEPENDENT_ROWS =
  'The interval treats the test rows as independent. These are grouped or ordered in time, so the real uncertainty is larger.';

/** Runs in a comparison go by A, B … Z, AA, AB … */
export function runLetter(index: number): string {
  return (index >= 26 ? runLetter(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}
