import { indexRange } from '../../foundation/numeric/random';
import { classScores } from '../../learn/evaluation/prediction';
import type { TargetClasses } from '../../learn/evaluation/score';
import type { PredictedRows } from './scored-rows';

/** By the prediction, or with many classes by how sure it is; or by the size of the error. */
export type ExampleOrder = 'highest' | 'lowest' | 'worst';

/** The line of the row at `rank` in that order. */
export function exampleOf(
  { y, lines, prediction }: PredictedRows,
  { classes, positive }: TargetClasses,
  order: ExampleOrder,
  rank: number,
): number {
  const { values } = prediction;
  const scores = classes.map((_, k) => classScores(prediction, k) ?? values.map((label) => Number(label === k)));
  const height = (row: number): number => (classes.length ? scores[positive ?? values[row]][row] : values[row]);
  const error = (row: number): number => (classes.length ? -scores[y[row]][row] : Math.abs(y[row] - values[row]));
  const keys = y.map((_, row) => (order === 'worst' ? -error(row) : order === 'highest' ? -height(row) : height(row)));
  const ranked = indexRange(y.length).sort((a, b) => keys[a] - keys[b] || lines[a] - lines[b]);
  return lines[ranked[Math.min(rank, ranked.length - 1)]];
}
