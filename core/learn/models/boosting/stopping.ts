import { InputError } from '../../../foundation/base/errors';
import { predictFromScores } from '../prediction';
import { scorerNamed } from '../scorers';
import { linkOf, type Objective, outputsOf, type Scored } from './losses';

export const STOPPING_SCORERS = {
  classification: [
    'accuracy',
    'balanced_accuracy',
    'precision',
    'recall',
    'f1',
    'roc_auc',
    'average_precision',
    'neg_log_loss',
  ],
  regression: ['r2', 'neg_mean_absolute_error', 'neg_root_mean_squared_error', 'neg_mean_squared_error'],
};

/** A scorer's verdict on rows `from … to - 1`. With no name, accuracy or R². */
export function scoreRows(name: string | null, objective: Objective, scored: Scored, from: number, to: number): number {
  const { classes } = objective;
  const scorer = name ?? (classes ? 'accuracy' : 'r2');
  const outputs = outputsOf(objective);
  const scores = new Float64Array((to - from) * outputs).map(
    (_, at) => scored.scores[(at % outputs) * scored.stride + from + Math.floor(at / outputs)],
  );
  const truth = { y: scored.y.subarray(from, to), weights: scored.weights?.subarray(from, to) };
  const value = scorerNamed(scorer)(truth, predictFromScores(linkOf(objective), scores, outputs), classes);
  if (!Number.isNaN(value)) return value;
  throw new InputError(`${scorer} cannot be measured on the rows set aside for early stopping; set scoring to "loss".`);
}

/** Whether none of the last `patience` scores beats the one before them by `tolerance`. */
export function hasStalled(scores: readonly number[], patience: number, tolerance: number): boolean {
  if (scores.length <= patience) return false;
  const bar = scores[scores.length - patience - 1] + tolerance;
  return !scores.slice(-patience).some((score) => score > bar);
}
