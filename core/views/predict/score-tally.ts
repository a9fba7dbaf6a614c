import { TRANSFORMS } from '../../foundation/base/target-transforms';
import type { Scores } from '../../learn/evaluation/metrics/registry';
import { countOf, quote, quoteList } from '../../foundation/base/text';
import { warning } from '../../table/notes';
import type { ReadNote } from '../../table/source';
import { asCoded, isCoded, type Column, takeNumbers } from '../../table/table';
import { confusionMatrix } from '../../learn/evaluation/confusion';
import { scoreInFull } from '../../learn/evaluation/score';
import { type Prediction, joinPredictions, takePrediction } from '../../learn/evaluation/prediction';
import { concatenate } from '../../foundation/numeric/vectors';
import type { RunRecord } from '../../experiment/record/record';

const LABELS_KEPT = 3;

/** How the predictions compare with the true values that the new data holds. */
export interface NewDataScores {
  readonly rows: number;
  /** On the transformed scale, where the run has a target transform. */
  readonly metrics: Scores;
  /** True class by predicted class. */
  readonly confusion?: readonly (readonly number[])[];
}

/** Gathers true and predicted values, batch by batch. */
export class ScoreTally {
  private readonly truths: Float64Array[] = [];
  private readonly predictions: Prediction[] = [];
  private readonly unknownLabels = new Set<string>();
  private unusable = 0;

  constructor(private readonly record: RunRecord) {}

  /** `prediction` is for `rows` of `target`. */
  add(target: Column, rows: Int32Array, prediction: Prediction): void {
    const truthAt = this.record.task === 'classification' ? this.classAt(target) : this.valueAt(target);
    const all = Float64Array.from(rows, truthAt);
    const known = rows.map((_, at) => at).filter((at) => !Number.isNaN(all[at]));
    if (known.length === 0) return;
    this.truths.push(takeNumbers(all, known));
    this.predictions.push(takePrediction(prediction, known));
  }

  scores(): NewDataScores | undefined {
    if (this.truths.length === 0) return undefined;
    const { classes, positive } = this.record;
    const y = concatenate(this.truths);
    const prediction = joinPredictions(this.predictions);
    const metrics = scoreInFull({ y }, prediction, {
      metrics: this.record.metrics,
      classes,
      positive: positive === undefined ? undefined : classes.indexOf(positive),
    });
    return {
      rows: y.length,
      metrics,
      ...(classes.length > 0 && { confusion: confusionMatrix(y, prediction.values, classes.length) }),
    };
  }

  notes(): ReadNote[] {
    if (this.unusable === 0) return [];
    const { data, classes, target_transform } = this.record;
    const why =
      classes.length > 0
        ? `is a label such as ${quoteList([...this.unknownLabels])}, and the model knows only ${quoteList(classes)}`
        : `has no ${target_transform}`;
    const message = `The scores leave out ${countOf(this.unusable, 'row')} where ${quote(data.target)} ${why}.`;
    return [warning('unscored-rows', message, { column: data.target })];
  }

  private classAt(target: Column): (row: number) => number {
    const { codes, levels } = asCoded(target);
    const indexOf = new Map(this.record.classes.map((label, index) => [label, index]));
    return (row) => {
      if (codes[row] < 0) return NaN;
      const index = indexOf.get(levels[codes[row]]);
      if (index !== undefined) return index;
      this.unusable++;
      if (this.unknownLabels.size < LABELS_KEPT) this.unknownLabels.add(levels[codes[row]]);
      return NaN;
    };
  }

  private valueAt(target: Column): (row: number) => number {
    const { target_transform } = this.record;
    const forward = target_transform ? TRANSFORMS[target_transform].forward : Number;
    return (row) => {
      if (isCoded(target) || Number.isNaN(target.values[row])) return NaN;
      const value = forward(target.values[row]);
      if (Number.isFinite(value)) return value;
      this.unusable++;
      return NaN;
    };
  }
}
