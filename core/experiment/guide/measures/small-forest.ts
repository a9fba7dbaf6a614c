// A small forest on a sample of the training rows, which answers "what if?" about the table in a moment.
import { setImmediate } from 'node:timers/promises';
import { RandomState } from '../../../foundation/numeric/random';
import { sum } from '../../../foundation/numeric/summary';
import { ONE_THREAD } from '../../../foundation/threads/job';
import { foldRows, groupFolds, plainFolds, type Fold } from '../../../learn/evaluation/folds';
import { METRICS } from '../../../learn/evaluation/metrics/registry';
import { joinPredictions, type Prediction, takePrediction } from '../../../learn/evaluation/prediction';
import { scorePrediction } from '../../../learn/evaluation/score';
import { concatenateRows, countCodes } from '../../../learn/evaluation/strata';
import { extentOfValues } from '../../../foundation/numeric/magnitude';
import { blursInSinglePrecision } from '../../../learn/models/column-sizes';
import { fitModel } from '../../../learn/models/fit';
import { predictModel, type FittedModel } from '../../../learn/models/fitted-model';
import type { Matrix } from '../../../learn/models/model';
import { estimatorOfType } from '../../../learn/models/registry';
import { isCoded, takeIntegers, takeNumbers, type Column } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { resolveParams } from '../../pipeline/params';
import { soloSkills } from './solo-skill';

/** These sizes keep a fit to milliseconds, at the price of scores that are good to two digits at best. */
export const FOREST_ROWS = 1500;
const MOST_COLUMNS = 24;
const TREES = 16;
const FOLDS = 3;
/** Rarer classes than these count as one, since each class costs time. */
const MOST_CLASSES = 8;
/** In time order, the last three fifths are each predicted from what came before. */
const PERIODS = 5;

export type ForestMetric = 'roc_auc' | 'r2';

export interface ForestScore {
  /** On the forest's metric. */
  readonly score: number;
  /** 0 is guessing and 1 is perfect. */
  readonly skill: number;
  /** The squared error of each row that was scored: of its value, or of its class probabilities. */
  readonly losses: Float64Array;
  /** Each row's truth less its prediction: of its value, or of being in the commonest class. */
  readonly errors: Float64Array;
}

export class SmallForest {
  readonly metric: ForestMetric;
  private readonly size: number;
  /** Rows of the file. */
  private readonly rows: Int32Array;
  private readonly y: Float64Array;
  private readonly classes: readonly string[];

  /** `positions` are among the training rows. Folds and `held` rows are in turn positions among those. */
  constructor(
    private readonly dataset: Dataset,
    positions: Int32Array,
  ) {
    const y = takeNumbers(dataset.train.y, positions);
    const counts = countCodes(dataset.classes.length ? y : [], dataset.classes.length);
    const bySize = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
    this.classes = bySize.slice(0, MOST_CLASSES).map(String);
    this.y = this.classes.length ? y.map((k) => Math.min(bySize.indexOf(k), MOST_CLASSES - 1)) : withoutExtremes(y);
    this.metric = this.classes.length ? 'roc_auc' : 'r2';
    this.rows = takeIntegers(dataset.train.rows, positions);
    this.size = positions.length;
  }

  shuffledFolds(): Fold[] {
    return foldsOf(plainFolds(this.size, FOLDS, new RandomState(0)));
  }

  /** `groups` has a code for each of the forest's rows. */
  groupedFolds(groups: ArrayLike<number>): Fold[] {
    return foldsOf(groupFolds(groups, FOLDS));
  }

  /** For a forest whose rows are in time order. */
  forwardFolds(): Fold[] {
    const periods = plainFolds(this.size, PERIODS);
    return Array.from({ length: FOLDS }, (_, fold) => foldRows(periods, PERIODS - FOLDS + fold, true));
  }

  /** Cross-validates on these columns. `scored` narrows the rows that count, which are otherwise all that are held out. */
  async validate(columns: readonly Column[], folds: readonly Fold[], scored?: Int32Array): Promise<ForestScore> {
    const chosen = this.strongest(columns);
    const parts: Prediction[] = [];
    for (const { train, held } of folds) {
      // A fit takes milliseconds, and between fits this thread hands out tasks and hears a cancellation.
      await setImmediate();
      parts.push(predictModel(this.fit(chosen, train), this.matrixOf(chosen, held), ONE_THREAD));
    }
    const held = concatenateRows(folds.map((fold) => fold.held));
    const places = new Int32Array(this.size);
    held.forEach((row, place) => (places[row] = place));
    const rows = scored ?? held.toSorted();
    return this.judge(rows, takePrediction(joinPredictions(parts), takeIntegers(places, rows)));
  }

  /** The columns, starting with the one whose shuffling costs the most. */
  async byImportance(columns: readonly Column[], { train, held }: Fold): Promise<Column[]> {
    await setImmediate();
    const chosen = this.strongest(columns);
    const fitted = this.fit(chosen, train);
    const x = this.matrixOf(chosen, held);
    const order = new RandomState(0).permutation(held.length);
    const costs = x.columns.map((values, index) => {
      const shuffled = { ...x, columns: x.columns.with(index, takeNumbers(values, order)) };
      return sum(this.judge(held, predictModel(fitted, shuffled, ONE_THREAD)).losses);
    });
    return [...chosen.keys()].sort((a, b) => costs[b] - costs[a]).map((index) => chosen[index]);
  }

  private strongest(columns: readonly Column[]): readonly Column[] {
    if (columns.length <= MOST_COLUMNS) return columns;
    const skillOf = soloSkills(this.dataset);
    return columns.toSorted((a, b) => skillOf(b) - skillOf(a)).slice(0, MOST_COLUMNS);
  }

  private fit(columns: readonly Column[], train: Int32Array): FittedModel {
    const y = takeNumbers(this.y, train);
    const kind = this.classes.length ? 'Classifier' : 'Regressor';
    const canLearn = columns.length > 0 && y.some((value) => value !== y[0]);
    const model = estimatorOfType(`${canLearn ? 'RandomForest' : 'Dummy'}${kind}`);
    const given = canLearn ? { n_estimators: TREES, max_features: Math.ceil(columns.length ** 0.65) } : {};
    const training = { x: this.matrixOf(columns, train), y, classes: this.classes };
    return fitModel(model, resolveParams(model, given, [], []), training, { threads: ONE_THREAD, warn() {} });
  }

  private matrixOf(columns: readonly Column[], positions: Int32Array): Matrix {
    const rows = takeIntegers(this.rows, positions);
    return {
      rows: rows.length,
      names: columns.map(({ name }) => name),
      columns: columns.map((c) => cellsForTrees(c, rows)),
    };
  }

  private judge(rows: Int32Array, prediction: Prediction): ForestScore {
    const { classes, metric } = this;
    const y = takeNumbers(this.y, rows);
    const target = { classes, positive: classes.length === 2 ? 1 : undefined };
    const score = scorePrediction({ y }, prediction, target, [metric])[metric] ?? NaN;
    const losses = y.map((truth, row) =>
      classes.length
        ? classes.reduce(
            (total, _, k) => total + (prediction.probabilities![row * classes.length + k] - Number(k === truth)) ** 2,
            0,
          )
        : (prediction.values[row] - truth) ** 2,
    );
    const errors = y.map((truth, row) =>
      classes.length
        ? Number(truth === 0) - prediction.probabilities![row * classes.length]
        : truth - prediction.values[row],
    );
    return { score, skill: classes.length ? 2 * score - 1 : score, losses, errors };
  }
}

/** `ROC AUC 0.97`. A forest is too rough for more digits. */
export function formatForestScore(score: number, metric?: ForestMetric): string {
  const text = score.toFixed(2).replace(/^-(?=0\.00)/, '');
  return metric ? `${METRICS[metric].label} ${text}` : text;
}

/** Trees take numbers in single precision, and labels as their codes. */
function cellsForTrees(column: Column, rows: Int32Array): Float64Array {
  if (isCoded(column)) return Float64Array.from(takeIntegers(column.codes, rows));
  if (!forTrees.has(column)) forTrees.set(column, withinSinglePrecision(column.values));
  return takeNumbers(forTrees.get(column)!, rows).map((value) => (Number.isFinite(Math.fround(value)) ? value : NaN));
}

const forTrees = new WeakMap<Column, Float64Array>();

/** Moves a column that single precision would blur to between 0 and 1. */
function withinSinglePrecision(values: Float64Array): Float64Array {
  if (!blursInSinglePrecision(values)) return values;
  const { min, max } = extentOfValues(values.filter(Number.isFinite));
  return values.map((value) => (value - min) / (max - min));
}

/** Clips the outermost half percent at each end, so that one absurd value does not decide every score. */
function withoutExtremes(y: Float64Array): Float64Array {
  const sorted = y.toSorted();
  const edge = Math.floor(y.length / 200);
  return y.map((value) => Math.max(sorted[edge], Math.min(sorted[y.length - 1 - edge], value)));
}

function foldsOf(assignment: Int32Array): Fold[] {
  const folds = Array.from({ length: FOLDS }, (_, fold) => foldRows(assignment, fold));
  return folds.filter(({ train, held }) => train.length > 0 && held.length > 0);
}
