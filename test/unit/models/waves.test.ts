import { expect, test } from 'vitest';
import { runOnColumns, runOnRowBlocks } from '../../../core/learn/models/waves';
import { concatenate } from '../../../core/foundation/numeric/vectors';
import { defineJob } from '../../../core/foundation/threads/job';
import { pretendThreads } from '../../support/threads';
import { randomTable } from './random-tables';

const { x } = randomTable({ rows: 500_003, features: 11 });

/** Notes how many cells a thread that joins has to copy. */
function cloningThreads() {
  const { count, open } = pretendThreads(2);
  return {
    count,
    copiedCells: 0,
    open(job, state) {
      const copied = (state.x ?? state).columns.filter(({ buffer }) => !(buffer instanceof SharedArrayBuffer));
      this.copiedCells += copied.reduce((cells, column) => cells + column.length, 0);
      return open(job, state);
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
  const sums = concatenate(runOnRowBlocks(threads, job, { x }, blockRows), x.rows);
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
