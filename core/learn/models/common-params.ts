import * as z from 'zod';
import type { ParamProblem } from '../../foundation/base/params';
import { quote, suggest } from '../../foundation/base/text';
import type { TrainingSet } from './model';
import { sum } from '../../foundation/numeric/summary';

export const randomState = () =>
  z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .nullable()
    .default(0)
    .describe('Seed for the random draws; null means 0.');

/** Accepted so that a tutorial's arguments can be typed as they stand. */
export const ignoredParams = () => ({
  n_jobs: z.int().nullable().optional().describe('No effect: mlpipe uses every thread it is given.'),
  verbose: z.union([z.int(), z.boolean()]).optional().describe('No effect.'),
});

export type ClassWeight = 'balanced' | Readonly<Record<string, number>> | null;

export const classWeight = () =>
  z
    .union([z.literal('balanced'), z.record(z.string(), z.number().min(0))])
    .nullable()
    .default(null)
    .describe(
      'How much each class counts: "balanced" weighs classes inversely to their size, or give a weight per label.',
    );

export function checkClassWeight(weights: unknown, classes?: readonly string[]): ParamProblem | undefined {
  if (!classes || weights === null || typeof weights !== 'object') return undefined;
  const unknown = Object.keys(weights).find((label) => !classes.includes(label));
  if (unknown === undefined) return undefined;
  return { param: 'class_weight', message: `The target has no class ${quote(unknown)}; ${suggest(unknown, classes)}` };
}

export function classCounts({ y, classes }: Pick<TrainingSet, 'y' | 'classes'>): Float64Array {
  const counts = new Float64Array(classes.length);
  for (let row = 0; row < y.length; row++) counts[y[row]]++;
  return counts;
}

/** The weight of each class's rows; without weights, their number. */
export function classTotals({ y, classes, weights }: Pick<TrainingSet, 'y' | 'classes' | 'weights'>): Float64Array {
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
  sizes = classCounts(training),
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
