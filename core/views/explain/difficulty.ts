// How large an error to expect for a row, learned from the out-of-fold residuals by small boosted trees.
import type { Params } from '../../foundation/base/params';
import { mean, standardDeviation } from '../../foundation/numeric/summary';
import { addScaled } from '../../foundation/numeric/vectors';
import { ONE_THREAD, type Threads } from '../../foundation/threads/job';
import { defineRoutine } from '../../foundation/threads/routine';
import { rowsWhere } from '../../learn/evaluation/strata';
import { HistGradientBoostingRegressor } from '../../learn/models/boosting/hist-gradient-boosting';
import { fitModel } from '../../learn/models/fit';
import { predictModel, type FittedModel } from '../../learn/models/fitted-model';
import { takeColumns, takeMatrixRows } from '../../learn/models/matrix';
import type { Matrix, ModelDefinition } from '../../learn/models/model';
import { takeNumbers } from '../../table/table';

export interface Difficulty {
  /** Each was fitted without one part of the rows. With none, every row is as hard as any other. */
  readonly models: readonly FittedModel[];
  /** How many of the matrix's columns they take, from the first, which is the prediction. */
  readonly width: number;
  /** Each residual over the difficulty that it was given by a model that had not seen it, in rising order. */
  readonly scores: Float64Array;
}

/** Each part costs a fit. With three, each model still sees two thirds of the rows. */
const PARTS = 3;
/** Fewer residuals would teach the trees only noise, so every row then gets the same width. */
const FEWEST_ROWS = 100;
/** Of the mean error. It keeps a stretch of perfect predictions from promising an interval of no width. */
const FLOOR = 0.02;
/** One wild error should not teach the trees that its neighbours are wild too. */
const CAP_QUANTILE = 0.99;

export const BOOSTER = HistGradientBoostingRegressor as ModelDefinition;

const firstColumns = (x: Matrix, width: number): Matrix => takeColumns(x, [...x.columns.keys()].slice(0, width));

/** Tries no model, the prediction alone and every column, and takes each that makes held-out errors likelier by a standard error. */
function fitDifficulty(
  { x, residuals }: { x: Matrix; residuals: Float64Array },
  params: Params,
  threads: Threads,
): Difficulty {
  const { rows } = x;
  const absolute = residuals.map(Math.abs);
  const cap = absolute.toSorted()[Math.floor(CAP_QUANTILE * (rows - 1))];
  const unit = mean(absolute.map((size) => Math.min(size, cap)));
  if (rows < FEWEST_ROWS || !(unit > 0)) return { models: [], width: 0, scores: residuals.toSorted() };
  const sizes = absolute.map((size) => Math.min(size, cap) / unit + FLOOR);

  const crossFit = (width: number) => {
    const expected = new Float64Array(rows);
    const models = Array.from({ length: PARTS }, (_, part) => {
      const [seen, held] = [false, true].map((isHeld) => rowsWhere(rows, (row) => (row % PARTS === part) === isHeld));
      const within = (some: Int32Array): Matrix => takeMatrixRows(firstColumns(x, width), some);
      const training = { x: within(seen), y: takeNumbers(sizes, seen), classes: [] };
      const model = fitModel(BOOSTER, params, training, { threads, warn() {} });
      predictModel(model, within(held), threads).values.forEach((size, at) => (expected[held[at]] = size));
      return model;
    });
    return { models, width, expected };
  };
  const even = { models: [], width: 0, expected: new Float64Array(rows).fill(mean(sizes)) };
  // The negative log-likelihood of each error, if errors are exponential with the expected size.
  const surprises = ({ expected }: { expected: Float64Array }): Float64Array =>
    expected.map((size, row) => Math.log(size) + sizes[row] / size);
  const isClearlyBetter = (own: Float64Array, simpler: Float64Array): boolean => {
    const gains = simpler.map((surprise, row) => surprise - own[row]);
    return mean(gains) > standardDeviation(gains) / Math.sqrt(rows);
  };
  const candidates = [even, ...[...new Set([1, x.columns.length])].map(crossFit)];
  const { models, width, expected } = candidates.reduce((a, b) =>
    isClearlyBetter(surprises(b), surprises(a)) ? b : a,
  );
  return { models, width, scores: residuals.map((residual, row) => residual / (width ? expected[row] : 1)).sort() };
}

export const FIT_DIFFICULTY = defineRoutine('explain.difficulty', fitDifficulty);

export function difficultyOf({ models, width }: Difficulty, x: Matrix): Float64Array {
  const total = new Float64Array(x.rows).fill(models.length ? 0 : 1);
  for (const model of x.rows ? models : [])
    addScaled(total, 1 / models.length, predictModel(model, firstColumns(x, width), ONE_THREAD).values);
  return total;
}
