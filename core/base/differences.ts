import { formatScore } from './metrics';

/** `+0.0123`, `-0.0040` */
export function formatDifference(difference: number): string {
  return (difference > 1e-12 ? '+' : '') + formatScore(difference);
}

export function formatInterval([low, high]: readonly [number, number]): string {
  return `${formatDifference(low)} to ${formatDifference(high)}`;
}

/** What a paired confidence interval says of one model against another. */
export const VERDICT_WORDS = {
  better: 'clearly better',
  worse: 'clearly worse',
  unclear: 'within noise',
  same: 'no different',
} as const;

/** Runs in a comparison go by A, B … Z, AA, AB … */
export function runLetter(index: number): string {
  return (index >= 26 ? runLetter(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}
