import { formatScore } from './registry';
import { TIE } from './rounding';

/** `+0.0123`, `-0.0040` */
export function formatDifference(difference: number, score: number | undefined): string {
  return (difference > TIE * Math.min(1, Math.abs(score || 1)) ? '+' : '') + formatScore(difference, score);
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
