// The ways to forecast by repeating an earlier value of the target.
//
// Each knows what the models know. That is the target in the rows being fitted, so it repeats those values across the
// whole stretch that is held out. Only where a column tells the models each row's previous value is it told that too.
import { quote } from '../../foundation/base/text';
import { concatenate } from '../../foundation/numeric/vectors';
import type { Fold } from '../../learn/evaluation/folds';
import type { Prediction } from '../../learn/evaluation/prediction';
import { concatenateRows, rowsByCode, rowsWhere } from '../../learn/evaluation/strata';
import { fromProbabilities } from '../../learn/models/prediction';
import { asCoded, findColumn, isCoded, takeIntegers } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import { spaced } from '../guide/measures/samples';
import type { Pipeline } from '../pipeline/pipeline';
import { orderColumnsOf } from '../pipeline/validation-spec';
import { MOST_PHASES, seasonsOf } from './seasons';

/** Predicts a fold's held rows. Positions run through the training rows and then the test rows, all in time order. */
export type Forecast = (fold: Fold) => Prediction;

export interface Repeater {
  readonly name: string;
  readonly phrase: string;
  readonly description: string;
  readonly forecast: Forecast;
}

const LAST_VALUE = { name: 'Last value', phrase: 'repeating the last value' };
const LAST_SEASON = { name: 'Last season', phrase: 'repeating the last season' };
const KNOWN =
  'Like the models, it knows the target only in the rows being fitted, and learns nothing from held-out rows.';

/** A column holds the previous value if it does so in this share of these many rows. A missing period breaks a few. */
const LAG = { share: 0.9, rows: 200 };

/** Rows a season apart must differ by less than this share of what nearer rows do. With no season it is 1 or more. */
const SEASONAL_GAP = 0.9;

/** The last value comes first. Both parts of the dataset must have times. */
export function repeatersOf({ split, data }: Pipeline, dataset: Dataset): Repeater[] {
  const { train, test, classes } = dataset;
  const { table } = train.source;
  const rows = concatenateRows([train.rows, test.rows]);
  const times = concatenate([train.times!, test.times!]);
  const everyone = new Int32Array(rows.length);
  const codes = split.entity === undefined ? undefined : asCoded(findColumn(table, split.entity)!).codes;
  const entities = codes ? takeIntegers(codes, rows).map((code) => code + 1) : everyone;
  const from = (...keys: Int32Array[]): Forecast => repeating(keys, times, train.y, classes.length);
  const value = `the last known value${split.entity === undefined ? '' : ` of the same ${quote(split.entity)}`}`;
  const last = { ...LAST_VALUE, description: `It repeats ${value}. ${KNOWN}`, forecast: from(entities, everyone) };

  const clocks = orderColumnsOf(split);
  const areDates = clocks.length === 1 && findColumn(table, clocks[0])!.type === 'date';
  const seasonal = seasonsOf(times.toSorted(), areDates).flatMap(({ length, phaseOf }): Repeater[] => {
    const cells = new Map<number, number>();
    const keys = entities.map((entity, at) => {
      const cell = entity * MOST_PHASES + phaseOf(times[at]);
      if (!cells.has(cell)) cells.set(cell, cells.size);
      return cells.get(cell)!;
    });
    if (!recurs(dataset, keys, entities)) return [];
    const description = `It repeats ${value} for the same point of a season, which lasts ${length}. ${KNOWN}`;
    return [{ ...LAST_SEASON, description, forecast: from(keys, entities, everyone) }];
  });

  const previous = previousOf(entities);
  const lag = classes.length ? undefined : findLag(dataset, data.target, previous);
  if (!lag) return [last, ...seasonal];
  const y = concatenate([train.y, test.y]);
  const told: Repeater = {
    ...LAST_VALUE,
    description: `It repeats the value just before each row, which ${quote(lag.name)} tells the models too.`,
    forecast(fold) {
      const isTold = (at: number): boolean => previous[at] >= 0 && !Number.isNaN(lag.values[rows[at]]);
      const { values } = last.forecast(fold);
      return { values: values.map((own, i) => (isTold(fold.held[i]) ? y[previous[fold.held[i]]] : own)) };
    },
  };
  return [last, told, ...seasonal];
}

/**
 * Whether the training rows have this season: each is more like the row a season before it than like those in between.
 * Scores alone cannot tell, since on a random walk one of several false seasons will win a few folds by luck.
 */
function recurs({ train: { y }, classes }: Dataset, keys: Int32Array, entities: Int32Array): boolean {
  const gap = (a: number, b: number): number => (classes.length ? Number(y[a] !== y[b]) : Math.abs(y[a] - y[b]));
  let [seasonal, nearer] = [0, 0];
  for (const series of rowsByCode(entities.subarray(0, y.length))) {
    previousOf(takeIntegers(keys, series)).forEach((before, at) => {
      const between = at - before - 1;
      if (before < 0 || between === 0) return;
      seasonal += gap(series[at], series[before]);
      nearer += gap(series[at], series[before + 1 + (at % between)]);
    });
  }
  return seasonal < SEASONAL_GAP * nearer;
}

/** The position of the last earlier row with the same key, or -1. */
function previousOf(keys: Int32Array): Int32Array {
  const latest = new Map<number, number>();
  return keys.map((key, at) => {
    const before = latest.get(key) ?? -1;
    latest.set(key, at);
    return before;
  });
}

/** The feature that holds each row's previous target. Rows where the target stood still would fit any copy of it too. */
function findLag({ train: { rows, y, features, source } }: Dataset, target: string, previous: Int32Array) {
  const truth = findColumn(source.table, target)!;
  const moved = spaced(
    rowsWhere(rows.length, (at) => previous[at] >= 0 && y[at] !== y[previous[at]]),
    LAG.rows,
  );
  if (isCoded(truth)) return undefined;
  return features.columns
    .flatMap((column) => (isCoded(column) ? [] : column))
    .find(({ values }) => {
      const agreeing = moved.filter((at) => values[rows[at]] === truth.values[rows[previous[at]]]);
      return agreeing.length > LAG.share * moved.length;
    });
}

/**
 * Gives each held row the latest fitted target that shares its key, by the first of `keys` that has one: a shop's last
 * December, or else its last month, or else that of all shops. Rows of one moment are averaged.
 */
function repeating(keys: readonly Int32Array[], times: Float64Array, y: Float64Array, classes: number): Forecast {
  const width = Math.max(1, classes);
  return ({ train, held }) => {
    const memories = keys.map((keyOf) => {
      const size = keyOf.reduce((most, key) => Math.max(most, key + 1), 0);
      const [latest, counts, totals] = [size, size, size * width].map((length) => new Float64Array(length));
      for (const row of train.toReversed()) {
        const key = keyOf[row];
        if (counts[key] > 0 && times[row] < latest[key]) continue;
        latest[key] = times[row];
        counts[key]++;
        if (classes) totals[key * width + y[row]]++;
        else totals[key] += y[row];
      }
      return { keyOf, counts, totals };
    });
    const values = new Float64Array(held.length * width);
    held.forEach((row, at) => {
      const { keyOf, counts, totals } = memories.find((memory) => memory.counts[memory.keyOf[row]] > 0)!;
      for (let k = 0; k < width; k++) values[at * width + k] = totals[keyOf[row] * width + k] / counts[keyOf[row]];
    });
    return classes ? fromProbabilities(values, classes) : { values };
  };
}
