// How far the prediction moves when one column takes another row's value. It needs no labels, counts a column's
// interactions with the others, and is in the prediction's own unit.
import type { Threads } from '../../foundation/threads/job';
import { differ, mixRows } from './made-up-rows';
import { outputOf, predictWith, scaleOf, type Scale, type Subject } from './subject';
import type { Table } from '../../table/table';

/** Over all the columns. Swaps that change nothing are not predicted. */
const SWAPS = 10_000;
/** For one column: enough to rank it in a wide table, and no more than it needs in a narrow one. */
const FEWEST_SWAPS = 100;
const MOST_SWAPS = 1000;

export function swapsPerColumn({ used }: Subject): number {
  return Math.max(FEWEST_SWAPS, Math.min(MOST_SWAPS, Math.floor(SWAPS / used.length)));
}

/** One array for a regression or two classes, otherwise one for each class. */
async function outputsOf(subject: Subject, rows: Table, threads: Threads) {
  const prediction = await predictWith(subject, rows, threads);
  const count = subject.classes > 2 ? subject.classes : 1;
  return {
    scale: scaleOf(subject, prediction),
    outputs: Array.from({ length: count }, (_, k) => outputOf(subject, prediction, k)),
  };
}

/** The mean absolute change for each of these columns. Among many classes, it is the probability that changes hands. */
export async function movementsOf(
  subject: Subject,
  columns: readonly number[],
  threads: Threads,
): Promise<{ scale: Scale; movements: number[] }> {
  const { probes } = subject.sample;
  const count = swapsPerColumn(subject);
  // The probes are in random order, so a row's next neighbours are as good as any.
  const swaps = columns.flatMap((column, at) =>
    Array.from({ length: count }, (_, swap) => {
      const row = swap % probes.rows;
      return { at, column, row, donor: (row + 1 + Math.floor(swap / probes.rows)) % probes.rows };
    }).filter(({ row, donor }) => differ(probes.columns[column], row, donor)),
  );
  // The rows as they are come first.
  const intact = Math.min(count, probes.rows);
  const rows = new Int32Array(intact + swaps.length).map((_, at) => (at < intact ? at : swaps[at - intact].row));
  const sources = probes.columns.map((_, column) => (columns.includes(column) ? rows.slice() : rows));
  swaps.forEach(({ column, donor }, swap) => (sources[column][intact + swap] = donor));

  const { scale, outputs } = await outputsOf(subject, mixRows(probes, sources), threads);
  const divisor = count * (outputs.length === 1 ? 1 : scale === 'score' ? outputs.length : 2);
  const movements = columns.map(() => 0);
  for (const output of outputs)
    swaps.forEach(({ at, row }, swap) => (movements[at] += Math.abs(output[intact + swap] - output[row]) / divisor));
  return { scale, movements };
}
