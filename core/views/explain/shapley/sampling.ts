// Shapley values of any model, by sampling (Štrumbelj and Kononenko). A path turns a background row into the explained
// one, a column at a time in a random order, and credits each column with the step that it makes, so the credits always
// add up. Each order is also taken backwards, which is exact for a model whose columns act alone or in pairs.
import { estimatorsOf, type TrainedModel } from '../../../experiment/record/run';
import { RandomState } from '../../../foundation/numeric/random';
import type { Threads } from '../../../foundation/threads/job';
import type { Table } from '../../../table/table';
import { differ, mixRows, stackTables } from '../made-up-rows';
import { originsOf } from '../origins';
import { batchRows, modelledOutput, predictWith, type Subject } from '../subject';
import type { Attribution } from './attribution';

/** About how many predictions one row is given. A wide table needs more, as each background row gets a pair of paths. */
const PREDICTIONS = 4000;

interface Path {
  readonly from: number;
  readonly order: readonly number[];
  /** Its part in its background row's average. */
  readonly share: number;
}

/** `background` is what the model gives for those rows. */
export function sampled(subject: Subject, trained: TrainedModel, k: number, background: Float64Array): Attribution {
  const usual = subject.sample.background;
  const names = usual.columns.map(({ name }) => name);
  const players = [...new Set(estimatorsOf(trained).flatMap((estimator) => originsOf(estimator, names).flat()))];
  const predict = async (rows: Table, threads: Threads): Promise<Float64Array> =>
    rows.rows ? modelledOutput(subject, await predictWith(subject, rows, threads, trained), k) : new Float64Array();
  return {
    method: players.length <= 2 ? 'exact' : 'sampled',
    background,
    async open(rows, threads) {
      const values = await predict(rows, threads);
      const both = stackTables(usual, rows);
      const add = async (row: number, weights: Float64Array, into: Float64Array): Promise<void> => {
        const to = usual.rows + row;
        for (const paths of inBatches(pathsTo(both, to, usual.rows, players), batchRows(subject))) {
          const between = await predict(rowsAlong(paths, both, to), threads);
          let next = 0;
          for (const { from, order, share } of paths) {
            let before = background[from];
            order.forEach((column, step) => {
              const after = step === order.length - 1 ? values[row] : between[next++];
              into[column] += weights[from] * share * (after - before);
              before = after;
            });
          }
        }
      };
      return { values, add };
    },
  };
}

/** Seeded afresh, so that a row gets the same answer wherever it stands. Columns in which two rows agree make no step. */
function pathsTo(both: Table, to: number, backgroundRows: number, players: readonly number[]): Path[] {
  const random = new RandomState(0);
  return Array.from({ length: backgroundRows }, (_, from) => {
    const changed = players.filter((column) => differ(both.columns[column], from, to));
    const { length } = changed;
    const affordable = Math.floor(PREDICTIONS / (2 * backgroundRows * (length - 1)));
    const pairs = length <= 2 ? Math.sign(length) : Math.max(1, Math.min(length, affordable));
    random.shuffle(changed);
    // Turns of one order give each column an even spread of places, which fresh orders would leave to luck.
    return Array.from({ length: pairs }, (_, pair) => {
      const turn = Math.floor((pair * length) / pairs);
      const order = [...changed.slice(turn), ...changed.slice(0, turn)];
      return [order, order.toReversed()].map((each) => ({ from, order: each, share: 0.5 / pairs }));
    });
  }).flat(2);
}

function* inBatches(paths: readonly Path[], mostRows: number): Generator<Path[]> {
  let [batch, rows] = [[] as Path[], 0];
  for (const path of paths) {
    batch.push(path);
    if ((rows += path.order.length) < mostRows) continue;
    yield batch;
    [batch, rows] = [[], 0];
  }
  yield batch;
}

/** The rows on each path, without its two ends. */
function rowsAlong(paths: readonly Path[], both: Table, to: number): Table {
  const count = paths.reduce((total, { order }) => total + order.length - 1, 0);
  const sources = both.columns.map(() => new Int32Array(count));
  let start = 0;
  for (const { from, order } of paths) {
    const end = start + order.length - 1;
    for (const source of sources) source.fill(from, start, end);
    order.forEach((column, step) => sources[column].fill(to, start + step, end));
    start = end;
  }
  return mixRows(both, sources);
}
