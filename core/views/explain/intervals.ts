// Normalised conformal intervals (Papadopoulos and others; Lei and others), calibrated on out-of-fold residuals. Each
// residual is divided by the error expected for its row, and the two tails of those scores set the interval's two ends.
import { DataGoneError, datasetOf } from '../../experiment/dataset/run-data';
import type { Dataset } from '../../experiment/dataset/dataset';
import { resolveParams } from '../../experiment/pipeline/params';
import type { Run } from '../../experiment/record/run';
import { InputError } from '../../foundation/base/errors';
import { formatShare } from '../../foundation/base/numbers';
import { TRANSFORMS } from '../../foundation/base/target-transforms';
import { countOf, quote } from '../../foundation/base/text';
import { RandomState } from '../../foundation/numeric/random';
import { withPool } from '../../foundation/threads/pool';
import type { Matrix } from '../../learn/models/model';
import { info } from '../../table/notes';
import type { ReadNote } from '../../table/source';
import {
  commonestLevels,
  findColumn,
  isCoded,
  takeColumn,
  takeIntegers,
  takeNumbers,
  type Column,
  type Table,
} from '../../table/table';
import type { Predictor } from '../predict/predictor';
import { BOOSTER, difficultyOf, FIT_DIFFICULTY, type Difficulty } from './difficulty';
import type { Access } from './access';

/** A column that the difficulty is learned from. A category that is not among `labels` counts as missing. */
interface Clue {
  readonly name: string;
  readonly labels?: readonly string[];
}

export interface Calibration {
  readonly difficulty: Difficulty;
  readonly clues: readonly Clue[];
  readonly transform: Run['record']['target_transform'];
  /** 0 where no training row's target is below it. */
  readonly least: number;
  /** Absent when the data file has changed or gone, and then `notes` says so. */
  readonly dataset?: Dataset;
  readonly notes: readonly ReadNote[];
}

/** These three bound the fit that runs before the first interval. So many rows leave 100 in each tail of a 99% interval. */
const MOST_ROWS = 20_000;
const MOST_CLUES = 100;
const MOST_LABELS = 30;

export function intervalLevel(given: string | number): number {
  const level = Number(given);
  if (level > 0 && level < 1) return level;
  throw new InputError(`An interval's level is a share between 0 and 1, such as 0.9, and not ${quote(String(given))}.`);
}

export async function calibrate(run: Run, { result, used }: Predictor, access: Access): Promise<Calibration> {
  const { task, data, target_transform: transform } = run.record;
  if (task !== 'regression')
    throw new InputError(`Intervals are for a number, and ${quote(data.target)} has classes; use the probabilities.`);
  const [{ train }, { outOfFold }] = await Promise.all([run.rows(), run.predictions(result.name)]);
  if (!outOfFold)
    throw new InputError('Intervals need out-of-fold predictions; turn "cv" on and run the pipeline again.');

  const notes: ReadNote[] = [];
  const dataset = await datasetOf(run, access).catch((error: unknown) => {
    if (!(error instanceof DataGoneError)) throw error;
    notes.push(info('plain-intervals', `${error.change}, so an interval's width follows the prediction alone.`));
    return undefined;
  });
  const chosen = new RandomState(0).permutation(outOfFold.rows.length).slice(0, MOST_ROWS);
  const rows = takeIntegers(outOfFold.rows, chosen);
  const predicted = takeNumbers(outOfFold.values, chosen);
  const names = used.filter(({ type }) => type !== 'text').slice(0, MOST_CLUES);
  const inFile = dataset && takeIntegers(dataset.train.rows, rows);
  const columns = inFile ? names.map(({ name }) => takeColumn(findColumn(dataset.train.features, name)!, inFile)) : [];
  const table = { rows: rows.length, columns };
  const clues = columns.map(clueOf);
  const input = {
    x: matrixOf(clues, table, predicted),
    residuals: predicted.map((value, at) => train.y[rows[at]] - value),
  };
  const difficulty = await withPool({ threads: 1, signal: access.signal }, (pool) =>
    pool.run(FIT_DIFFICULTY, input, boosterParams(rows.length)),
  );
  const restore = transform ? TRANSFORMS[transform].inverse : Number;
  const least = train.y.every((value) => restore(value) >= 0) ? 0 : -Infinity;
  return { difficulty, clues, transform, least, dataset, notes };
}

/** Small trees with large leaves, since the size of an error is a noisy thing to learn. */
function boosterParams(rows: number) {
  const given = {
    loss: 'gamma',
    max_iter: rows < 2000 ? 30 : 60,
    max_leaf_nodes: 4,
    min_samples_leaf: Math.max(15, Math.round(rows / 100)),
    early_stopping: false,
  };
  return resolveParams(BOOSTER, given, [], []);
}

function clueOf(column: Column): Clue {
  if (!isCoded(column)) return { name: column.name };
  const { codes: commonest } = commonestLevels(column, MOST_LABELS);
  return { name: column.name, labels: commonest.map((code) => column.levels[code]) };
}

function matrixOf(clues: readonly Clue[], table: Table, predicted: Float64Array): Matrix {
  const numbersOf = ({ name, labels = [] }: Clue): Float64Array => {
    const column = findColumn(table, name)!;
    if (!isCoded(column)) return column.values.map((value) => (Number.isFinite(value) ? value : NaN));
    const positions = new Map(labels.map((label, position) => [label, position]));
    return Float64Array.from(column.codes, (code) => positions.get(column.levels[code]) ?? NaN);
  };
  return {
    rows: predicted.length,
    columns: [predicted, ...clues.map(numbersOf)],
    names: ['', ...clues.map(({ name }) => name)],
    labels: [undefined, ...clues.map(({ labels }) => labels)],
  };
}

/** Takes rows with the model's columns, and their predictions in the target's unit. */
export type Bounds = (table: Table, values: Float64Array) => { low: Float64Array; high: Float64Array };

/** The ends take their ranks with the finite-sample correction, so that each tail holds at most its half of the misses. */
export function boundsAt({ difficulty, clues, transform, least }: Calibration, level: number): Bounds {
  const { scores } = difficulty;
  const outside = Math.floor(((scores.length + 1) * (1 - level)) / 2 + 1e-9);
  if (outside < 1) {
    const needed = countOf(Math.ceil(2 / (1 - level) - 1 - 1e-9), 'out-of-fold row');
    throw new InputError(
      `A ${formatShare(level, 3)} interval needs ${needed}, and there are ${scores.length}; ask for a lower level.`,
    );
  }
  const ends = [Math.min(0, scores[outside - 1]), Math.max(0, scores[scores.length - outside])];
  const { forward, inverse } = transform ? TRANSFORMS[transform] : { forward: Number, inverse: Number };
  return (table, values) => {
    const modelled = values.map((value) => forward(value));
    const sizes = difficultyOf(difficulty, matrixOf(clues, table, modelled));
    const [low, high] = ends.map((end) => modelled.map((value, row) => inverse(value + end * sizes[row])));
    return {
      low: low.map((end, row) => Math.min(values[row], Math.max(least, end))),
      high: high.map((end, row) => Math.max(values[row], least, end)),
    };
  };
}

/** The same predictor, which now also gives a range that holds `level` of the true values. */
export async function withIntervals(predictor: Predictor, run: Run, level: number, access: Access = {}) {
  const calibration = await calibrate(run, predictor, access);
  return { predictor: { ...predictor, bounds: boundsAt(calibration, level) } as Predictor, notes: calibration.notes };
}
