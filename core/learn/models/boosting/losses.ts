import { InputError } from '../../../foundation/base/errors';
import { fromLowEnd, sortedQuantile, weightedLowerQuantile } from '../../../foundation/numeric/quantiles';
import { mean, sum } from '../../../foundation/numeric/summary';
import type { Link } from '../model';
import { sigmoid, softplus } from '../prediction';
import { checkCounts } from '../trees/forest';
import { classTotals } from '../weights';

type LossName =
  'squared_error' | 'absolute_error' | 'quantile' | 'huber' | 'poisson' | 'gamma' | 'log_loss' | 'exponential';

/** Plain data, so that it crosses threads. */
export interface Objective {
  readonly loss: LossName;
  /** 0 for regression. */
  readonly classes: number;
  /** The quantile sought; a half for the losses that seek the median. */
  readonly quantile: number;
}

/** A loss of one score, up to a constant, with its derivatives. `knob` is the quantile, or Huber's delta. */
interface Loss {
  readonly link: Link;
  value(y: number, score: number, knob: number): number;
  gradient(y: number, score: number, knob: number): number;
  /** Absent where the second derivative is taken as 1. */
  hessian?(y: number, score: number): number;
}

const exponential = (y: number, score: number): number => Math.exp(y ? -score : score);

export const LOSSES: Readonly<Record<LossName, Loss>> = {
  squared_error: { link: 'identity', value: (y, score) => (score - y) ** 2 / 2, gradient: (y, score) => score - y },
  absolute_error: {
    link: 'identity',
    value: (y, score) => Math.abs(score - y),
    gradient: (y, score) => (score > y ? 1 : -1),
  },
  quantile: {
    link: 'identity',
    value: (y, score, quantile) => (y - score) * (y >= score ? quantile : quantile - 1),
    gradient: (y, score, quantile) => (y >= score ? -quantile : 1 - quantile),
  },
  huber: {
    link: 'identity',
    value(y, score, delta) {
      const error = Math.abs(score - y);
      return error <= delta ? error ** 2 / 2 : delta * (error - delta / 2);
    },
    gradient: (y, score, delta) => Math.max(-delta, Math.min(delta, score - y)),
  },
  poisson: {
    link: 'log',
    value: (y, score) => Math.exp(score) - y * score,
    gradient: (y, score) => Math.exp(score) - y,
    hessian: (_y, score) => Math.exp(score),
  },
  gamma: {
    link: 'log',
    value: (y, score) => score + y * Math.exp(-score),
    gradient: (y, score) => 1 - y * Math.exp(-score),
    hessian: (y, score) => y * Math.exp(-score),
  },
  log_loss: {
    link: 'logit',
    value: (y, score) => softplus(score) - y * score,
    gradient: (y, score) => (y ? -sigmoid(-score) : sigmoid(score)),
    hessian: (_y, score) => sigmoid(score) * sigmoid(-score),
  },
  exponential: {
    link: 'half-logit',
    value: exponential,
    gradient: (y, score) => (1 - 2 * y) * exponential(y, score),
    hessian: exponential,
  },
};

export function linkOf({ loss, classes }: Objective): Link {
  return classes > 2 ? 'softmax' : LOSSES[loss].link;
}

export function outputsOf({ classes }: Objective): number {
  return classes > 2 ? classes : 1;
}

/** Whether a leaf's best value is a quantile of its residuals, which no derivative can find. */
export function seeksQuantile({ loss }: Objective): boolean {
  return loss === 'absolute_error' || loss === 'quantile' || loss === 'huber';
}

export function checkTargets({ loss }: Objective, y: Float64Array): void {
  if (loss === 'poisson') checkCounts(y, 'loss');
  if (loss === 'gamma' && y.some((value) => value <= 0)) {
    throw new InputError('The loss "gamma" needs targets above 0; choose "poisson" or "squared_error".');
  }
}

/** The constant scores with the least loss. Only classifiers have `classWeights`. */
export function startScores(
  objective: Objective,
  y: Float64Array,
  rowWeights?: Float64Array,
  classWeights?: Float64Array,
): number[] {
  const link = linkOf(objective);
  if (seeksQuantile(objective) && rowWeights) return [weightedLowerQuantile(y, rowWeights, objective.quantile)];
  if (seeksQuantile(objective)) return [sortedQuantile(y.toSorted(), objective.quantile, fromLowEnd)];
  if (link === 'identity') return [mean(y, rowWeights)];
  if (link === 'log') return [Math.log(Math.max(mean(y, rowWeights), 10 * Number.EPSILON))];
  const counts = classTotals({ y, weights: rowWeights, classes: { length: objective.classes } });
  const weights = Array.from(counts, (count, k) => count * (classWeights?.[k] ?? 1));
  const total = sum(weights);
  if (total === 0) throw new InputError('Every row has weight 0; give a class a positive class_weight.');
  const logs = weights.map((weight) => Math.log(Math.max(weight / total, Number.EPSILON)));
  if (link === 'softmax') {
    const centre = mean(logs);
    return logs.map((log) => log - centre);
  }
  return [(logs[1] - logs[0]) / (link === 'logit' ? 1 : 2)];
}

/** Scores of some rows: those of output k start at `k * stride`. */
export interface Scored {
  readonly y: Float64Array;
  readonly scores: Float64Array;
  readonly stride: number;
  /** Of each row, its class's included. */
  readonly weights?: Float64Array;
}

/** ln Σ exp of a row's scores. */
export function logNormaliser({ scores, stride }: Scored, classes: number, row: number): number {
  let largest = -Infinity;
  for (let k = 0; k < classes; k++) largest = Math.max(largest, scores[k * stride + row]);
  let total = 0;
  for (let k = 0; k < classes; k++) total += Math.exp(scores[k * stride + row] - largest);
  return largest + Math.log(total);
}

/** The weighted sum of the losses of rows `from … to - 1`. */
export function sumLoss({ loss, classes }: Objective, scored: Scored, from: number, to: number, knob: number): number {
  const { y, scores, stride, weights } = scored;
  const { value } = LOSSES[loss];
  let total = 0;
  for (let row = from; row < to; row++) {
    const rowLoss =
      classes > 2
        ? logNormaliser(scored, classes, row) - scores[y[row] * stride + row]
        : value(y[row], scores[row], knob);
    total += weights ? weights[row] * rowLoss : rowLoss;
  }
  return total;
}
