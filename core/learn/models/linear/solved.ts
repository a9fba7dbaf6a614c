import { sum, variance } from '../../../foundation/numeric/summary';
import type { Coefficients, FitContext, TrainingSet } from '../model';
import { weightPerRow } from '../weights';

export interface Solved {
  readonly coefficients: Coefficients;
  readonly converged: boolean;
}

export const STOPPED_SHORT = 'The solver stopped short of the optimum; scale the columns or strengthen the penalty.';

export function coefficientsOrWarn({ coefficients, converged }: Solved, warn: FitContext['warn']): Coefficients {
  if (!converged) warn(STOPPED_SHORT);
  return coefficients;
}

/** One class against the rest. */
export interface Contest {
  /** 1 for the class and -1 for the rest. */
  readonly signs: Float64Array;
  readonly weights: Float64Array;
}

/** A contest for each class, or with two only for the second. As in liblinear, "the rest" of several is not weighted. */
export function forEachContest<Result>(
  training: TrainingSet,
  classWeights: Float64Array,
  play: (contest: Contest) => Result,
): Result[] {
  const isTwoClass = training.classes.length === 2;
  return (isTwoClass ? [1] : [...training.classes.keys()]).map((k) => {
    const counted = classWeights.map((weight, label) => (isTwoClass || label === k ? weight : 1));
    return play({ signs: training.y.map((label) => (label === k ? 1 : -1)), weights: weightPerRow(training, counted) });
  });
}

/** One model with a score for each of these fits. */
export function joinSolved(fits: readonly Solved[]): Solved {
  const weights = fits.flatMap(({ coefficients }) => coefficients.weights);
  const intercepts = fits.flatMap(({ coefficients }) => coefficients.intercepts);
  return { coefficients: { weights, intercepts }, converged: fits.every(({ converged }) => converged) };
}

type Answers = Pick<TrainingSet, 'y' | 'weights'>;

export const residualsOf = (scores: Float64Array, { y }: Answers) => scores.map((score, row) => y[row] - score);

export function meanSquaredError(residuals: Float64Array, { weights }: Answers): number {
  let total = 0;
  for (let row = 0; row < residuals.length; row++) total += (weights ? weights[row] : 1) * residuals[row] ** 2;
  return total / (weights ? sum(weights) : residuals.length);
}

/** 1 - R² */
export function unexplainedShare(residuals: Float64Array, rows: Answers): number {
  return meanSquaredError(residuals, rows) / (variance(rows.y, 0, rows.weights) || 1);
}
