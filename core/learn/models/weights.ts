// How much each row and each class counts in a fit.
import { sum } from '../../foundation/numeric/summary';
import type { TrainingSet } from './model';

type ClassWeight = 'balanced' | Readonly<Record<string, number>> | null;

type Labelled = Pick<TrainingSet, 'y' | 'weights'> & { readonly classes: { readonly length: number } };

export const rowsPerClass = ({ y, classes }: Labelled): Float64Array => classTotals({ y, classes });

/** The weight of each class's rows; without weights, their number. */
export function classTotals({ y, classes, weights }: Labelled): Float64Array {
  const totals = new Float64Array(classes.length);
  for (let row = 0; row < y.length; row++) totals[y[row]] += weights ? weights[row] : 1;
  return totals;
}

/**
 * One weight for each class of the training set. scikit-learn's models differ in what "balanced" evens out: the
 * number of rows, or their weights, for which pass `classTotals` as `sizes`.
 */
export function weightPerClass(
  weights: ClassWeight,
  training: Pick<TrainingSet, 'y' | 'classes'>,
  sizes = rowsPerClass(training),
): Float64Array {
  const { classes } = training;
  if (weights === 'balanced') return sizes.map((size) => size && sum(sizes) / (classes.length * size));
  return Float64Array.from(classes, (label) => (weights && Object.hasOwn(weights, label) ? weights[label] : 1));
}

/** Each row's own weight times its class's. */
export function weightPerRow({ y, weights }: Pick<TrainingSet, 'y' | 'weights'>, perClass: Float64Array): Float64Array {
  return y.map((label, row) => perClass[label] * (weights ? weights[row] : 1));
}

export function totalWeight({ y, weights }: Pick<TrainingSet, 'y' | 'weights'>): number {
  return weights ? sum(weights) : y.length;
}
