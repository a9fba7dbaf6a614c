import { expect, test } from 'vitest';
import { joinBlocks, runOnColumns, runOnRowBlocks } from '../../../core/models/waves';
import { defineJob } from '../../../core/parallel/job';
import { randomTable } from './random-tables';

const { x } = randomTable({ rows: 500_003, features: 11 });

/** Works from a clone of the state, as a thread that joins does, and notes how much the clone had to copy. */
function cloningThreads() {
  return {
    count: 2,
    copiedCells: 0,
    open(job, state) {
      const clone = structuredClone(state);
      const copied = (clone.x ?? clone).columns.filter(({ buffer }) => !(buffer instanceof SharedArrayBuffer));
      this.copiedCells += copied.reduce((cells, column) => cells + column.length, 0);
      const doItem = job.start(clone);
      return { run: (count) => Array.from({ length: count }, (_, item) => doItem(item)), close() {} };
    },
  };
}

test('every row of a large matrix reaches another thread, without a copy of the whole', () => {
  const blockRows = 7000;
  const job = defineJob('test/rows', ({ x: { columns } }) => (block) => {
    const first = block * blockRows;
    return columns[0].slice(first, first + blockRows).map((value, row) => value + columns[10][first + row]);
  });
  const threads = cloningThreads();
  const sums = joinBlocks(runOnRowBlocks(threads, job, { x }, blockRows), x.rows);
  expect(sums).toHaveLength(x.rows);
  expect(sums.findIndex((sum, row) => sum !== x.columns[0][row] + x.columns[10][row])).toBe(-1);
  expect(threads.copiedCells).toBe(0);
});

test('so does every column, with its number', () => {
  const job = defineJob('test/columns', (wave) => (item) => [wave.first[0] + item, wave.columns[item].at(-1)]);
  const threads = cloningThreads();
  expect(runOnColumns(threads, job, {}, x)).toEqual(x.columns.map((column, at) => [at, column.at(-1)]));
  expect(threads.copiedCells).toBe(0);
});
