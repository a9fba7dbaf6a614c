import { datasetOf } from '../../experiment/dataset/run-data';
import { featuresOf } from '../../experiment/dataset/part';
import type { Run } from '../../experiment/record/run';
import { RandomState } from '../../foundation/numeric/random';
import { withPool } from '../../foundation/threads/pool';
import { takeIntegers } from '../../table/table';
import type { Access } from './access';
import { FIND_SEGMENTS, type Segments } from './segment-search';
import { inOwnUnit } from './summary';

/** The search passes over the rows several times for each column, while someone waits. */
const MOST_ROWS = 20_000;
const MOST_CELLS = 2_000_000;

/** On the out-of-fold rows, which are more than the test rows and leave those unspent, or else on the test rows. */
export async function segmentsOf(run: Run, model: string, access: Access): Promise<Segments> {
  const { record } = run;
  const [{ test, outOfFold }, dataset] = await Promise.all([run.predictions(model), datasetOf(run, access)]);
  const part = outOfFold ? dataset.train : dataset.test;
  const { values } = outOfFold ?? test;
  const most = Math.min(MOST_ROWS, Math.ceil(MOST_CELLS / part.features.columns.length));
  const chosen = new RandomState(0).permutation(values.length).slice(0, most);
  const positions = outOfFold ? takeIntegers(outOfFold.rows, chosen) : chosen;
  const [truth, predicted] = [part.y, values].map((numbers) => inOwnUnit(record, numbers));
  const errors = Float64Array.from(chosen, (row, at) => {
    const miss = Math.abs(truth[positions[at]] - predicted[row]);
    return record.classes.length ? Math.sign(miss) : miss;
  });
  const table = featuresOf({ features: part.features, rows: takeIntegers(part.rows, positions) });
  const found = await withPool({ threads: 1, signal: access.signal }, (pool) =>
    pool.run(FIND_SEGMENTS, { table, errors }, undefined),
  );
  return { ...found, rows: chosen.length, areOutOfFold: outOfFold !== undefined };
}
