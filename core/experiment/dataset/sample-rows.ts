import { RandomState } from '../../foundation/numeric/random';
import { sum } from '../../foundation/numeric/summary';
import { isCoded, MISSING_CODE, takeRows, type Column, type Table } from '../../table/table';
import { BACKGROUND_ROWS, type RowSample } from '../record/row-sample';
import type { DatasetPart } from './part';

/** They are stored with every run, so a wide table keeps fewer. */
const MOST_PROBES = 500;
const MOST_PROBE_CELLS = 200_000;
/** Sorting more rows than this would cost time and improve nothing. */
const MOST_CONSIDERED = 20_000;

type Rows = Pick<DatasetPart, 'features' | 'rows' | 'y' | 'weights'>;

export function sampleOf({ train, test }: { readonly train: Rows; readonly test: Rows }): RowSample {
  const probesAreHeldOut = test.rows.length >= BACKGROUND_ROWS;
  const fitting = Math.floor(MOST_PROBE_CELLS / Math.max(1, train.features.columns.length));
  return {
    background: draw(train, BACKGROUND_ROWS),
    probes: draw(probesAreHeldOut ? test : train, Math.max(BACKGROUND_ROWS, Math.min(MOST_PROBES, fitting))),
    probesAreHeldOut,
  };
}

/** The positions of every nth of `count` items, with the least n that leaves no more than `most`. */
export function everyNth(count: number, most: number): Int32Array {
  const stride = Math.max(1, Math.ceil(count / most));
  return new Int32Array(Math.ceil(count / stride)).map((_, at) => at * stride);
}

/**
 * A systematic sample along the sorted target, in proportion to the weights, so that even a hundred rows have the
 * table's mix of outcomes. It is shuffled, so that its first rows are a sample too.
 */
function draw({ features, rows, y, weights }: Rows, most: number): Table {
  const random = new RandomState(0);
  let chosen = random.permutation(rows.length).subarray(0, MOST_CONSIDERED);
  if (weights || rows.length > most) {
    const order = chosen.sort((a, b) => y[a] - y[b]);
    const weightAt = (place: number): number => weights?.[order[place]] ?? 1;
    const stride = sum(Float64Array.from(order.keys(), weightAt)) / most;
    let [place, passed] = [0, weightAt(0)];
    chosen = new Int32Array(most).map((_, index) => {
      while (passed < (index + 0.5) * stride && place + 1 < order.length) passed += weightAt(++place);
      return order[place];
    });
    random.shuffle(chosen);
  }
  const taken = takeRows(
    features,
    chosen.map((position) => rows[position]),
  );
  return { rows: taken.rows, columns: taken.columns.map(withOwnLevels) };
}

/** Drops the levels that these rows lack, which for free text are nearly the whole column. */
function withOwnLevels(column: Column): Column {
  if (!isCoded(column)) return column;
  const present = Int32Array.from(new Set(column.codes))
    .filter((code) => code !== MISSING_CODE)
    .sort();
  const codeOf = new Map(Array.from(present, (code, position) => [code, position]));
  return {
    name: column.name,
    type: column.type,
    codes: column.codes.map((code) => codeOf.get(code) ?? MISSING_CODE),
    levels: Array.from(present, (code) => column.levels[code]),
  };
}
