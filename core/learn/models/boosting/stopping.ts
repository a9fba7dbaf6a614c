import { InputError } from '../../../foundation/base/errors';
import type { MetricName } from '../../evaluation/metrics/registry';
import type { Task } from '../../../foundation/base/params';
import { scorePrediction } from '../../evaluation/score';
import { predictFromScores } from '../prediction';
import { linkOf, type Objective, outputsOf, type Scored } from './losses';

type StoppingMetric = readonly [MetricName, (metric: number) => number];

const same = (metric: number): number => metric;
const negated = (metric: number): number => -metric;

/** scikit-learn's scorers by name, all of which are better when higher. */
const SCORERS: Readonly<Record<Task, Readonly<Record<string, StoppingMetric>>>> = {
  classification: {
    accuracy: ['accuracy', same],
    balanced_accuracy: ['balanced_accuracy', same],
    precision: ['precision', same],
    recall: ['recall', same],
    f1: ['f1', same],
    roc_auc: ['roc_auc', same],
    average_precision: ['average_precision', same],
    neg_log_loss: ['log_loss', negated],
  },
  regression: {
    r2: ['r2', same],
    neg_mean_absolute_error: ['mae', negated],
    neg_root_mean_squared_error: ['rmse', negated],
    neg_mean_squared_error: ['rmse', (rmse) => -(rmse ** 2)],
  },
};

export function scorerNames(task: Task): string[] {
  return Object.keys(SCORERS[task]);
}

/** A scorer's verdict on rows `from … to - 1`. With no name, accuracy or R². */
export function scoreRows(name: string | null, objective: Objective, scored: Scored, from: number, to: number): number {
  const { classes } = objective;
  const [metric, orient] = classes ? SCORERS.classification[name ?? 'accuracy'] : SCORERS.regression[name ?? 'r2'];
  const outputs = outputsOf(objective);
  const scores = new Float64Array((to - from) * outputs).map(
    (_, at) => scored.scores[(at % outputs) * scored.stride + from + Math.floor(at / outputs)],
  );
  const target = {
    classes: Array.from({ length: classes }, (_, k) => String(k)),
    positive: classes === 2 ? 1 : undefined,
  };
  const prediction = predictFromScores(linkOf(objective), scores, outputs);
  const value = scorePrediction(
    { y: scored.y.subarray(from, to), weights: scored.weights?.subarray(from, to) },
    prediction,
    target,
    [metric],
  )[metric];
  if (value === undefined) {
    throw new InputError(
      `${metric} cannot be measured on the rows set aside for early stopping; set scoring to "loss".`,
    );
  }
  return orient(value);
}

/** Whether none of the last `patience` scores beats the one before them by `tolerance`. */
export function hasStalled(scores: readonly number[], patience: number, tolerance: number): boolean {
  if (scores.length <= patience) return false;
  const bar = scores[scores.length - patience - 1] + tolerance;
  return !scores.slice(-patience).some((score) => score > bar);
}
