// What is explained: a trained model, seen as a function from the table's own columns to one number a row.
import type { TargetTransform } from '../../experiment/pipeline/pipeline';
import type { RowSample } from '../../experiment/record/row-sample';
import { estimatorsOf, type ModelAtWork } from '../../experiment/record/run';
import { predictTrained } from '../../experiment/training/trained';
import { TRANSFORMS } from '../../foundation/base/target-transforms';
import type { Threads } from '../../foundation/threads/job';
import { type Prediction, classScores } from '../../learn/evaluation/prediction';
import { modelOfType } from '../../learn/models/registry';
import { stepContext } from '../../learn/steps/context';
import type { Table } from '../../table/table';

/** Plain data. A thread gets it once, and keeps what it works out about it. */
export interface Subject extends ModelAtWork {
  /** 0 for regression. */
  readonly classes: number;
  readonly transform?: TargetTransform;
  readonly sample: RowSample;
  /** The columns that reach the model. */
  readonly used: readonly string[];
}

/** `value` is the target's own unit, `score` a decision function, and `vote` 1 where the class is predicted, else 0. */
export type Scale = 'value' | 'probability' | 'score' | 'vote' | 'log-odds' | TargetTransform;

export function predictWith(subject: Subject, rows: Table, threads: Threads, trained = subject.trained) {
  return predictTrained(trained, rows, stepContext(subject, threads));
}

export function scaleOf({ classes }: Subject, { probabilities, decision }: Prediction): Scale {
  return classes === 0 ? 'value' : probabilities ? 'probability' : decision ? 'score' : 'vote';
}

/** Class `k`'s number for each row, or for a regression the value as it was modelled. */
export function modelledOutput({ classes }: Subject, prediction: Prediction, k: number): Float64Array {
  if (classes === 0) return prediction.values;
  return classScores(prediction, k) ?? prediction.values.map((label) => Number(label === k));
}

/** The same on the scale that `scaleOf` names. */
export function outputOf(subject: Subject, prediction: Prediction, k: number): Float64Array {
  const output = modelledOutput(subject, prediction, k);
  const { transform } = subject;
  return transform ? output.map((value) => TRANSFORMS[transform].inverse(value)) : output;
}

const BATCH_CELLS = 2 ** 22;
const BATCH_ROWS = 8192;

/** How many made-up rows to predict in one call: enough to repay loading the model, and few enough to hold encoded. */
export function batchRows({ trained, sample }: Subject): number {
  const widths = estimatorsOf(trained).map(({ features, model }) =>
    modelOfType(model.type).traits.sparse ? 0 : features.length,
  );
  return Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / Math.max(1, ...widths, sample.background.columns.length)));
}
