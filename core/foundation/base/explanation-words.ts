// The wording of explanations, which the panels and the command line share.
import { formatNumber, formatShare } from './numbers';
import { quote } from './text';

export const NOT_CAUSE =
  'These are associations that the model found, not causes: changing a column in real life need not change the outcome.';

export const METHOD_WORDS = {
  exact: 'Exact Shapley values',
  rescaled: 'Exact Shapley values of the model’s own score, rescaled to this unit',
  sampled: 'Shapley values sampled with a fixed seed',
} as const;

const isShare = (scale: string): boolean => scale === 'probability' || scale === 'vote';

/** `probability of "yes"`, or `price`. */
export function describeScale(scale: string, target: string, label?: string): string {
  if (label !== undefined)
    return `${scale === 'score' || scale === 'vote' ? `${scale} for` : `${scale} of`} ${quote(label)}`;
  return scale === 'value' ? target : scale === 'score' ? `score for ${target}` : `${scale}(${target})`;
}

export function formatOutput(value: number, scale: string): string {
  return isShare(scale) ? formatShare(value) : formatNumber(value);
}

/** The size of a change. That of a probability is in percentage points. */
export function formatEffect(size: number, scale: string): string {
  if (!isShare(scale)) return formatNumber(size, 3);
  return size > 0 && size < 0.0005 ? '<0.1 pts' : `${(100 * size).toFixed(1)} pts`;
}

export function formatChange(change: number, scale: string): string {
  const size = formatEffect(Math.abs(change), scale);
  return change === 0 || size.startsWith('<') ? size : `${change < 0 ? '-' : '+'}${size}`;
}
