import { expect, test } from 'vitest';
import { formatDifference, runLetter } from '../../../core/learn/evaluation/metrics/differences';
import { FROM_REPORT } from '../../../webview/report/messages';
import { bestAlong, dimensionsOf, wantsLogScale } from '../../../webview/report/search-layout';
import { toCsv } from '../../../webview/shared/csv';
import { formatShare, shorten } from '../../../webview/shared/format';
import { derived, Signal, watch } from '../../../webview/shared/signals';

test('a saved CSV keeps formulas as text and numbers as numbers', () => {
  const csv = toCsv({
    columns: ['=1+1', '@x'],
    rows: [
      ['-1', -2.5],
      ['+cmd', 'a,"b"'],
      ['-1+1\n', null],
    ],
  });
  expect(csv).toBe(`"'=1+1","'@x"\n-1,-2.5\n"'+cmd","a,""b"""\n"'-1+1\n",\n`);
});

test('numbers and labels are shortened without misleading', () => {
  expect([0, 0.0001, 0.5, 0.9999, 1].map((share) => formatShare(share))).toEqual([
    '0%',
    '<0.1%',
    '50%',
    '>99.9%',
    '100%',
  ]);
  expect([formatDifference(0.0003, 0.9), formatDifference(-1234.56, 25000), formatDifference(-1e-15, 1)]).toEqual([
    '+0.0003',
    '-1,235',
    '0.0000',
  ]);
  expect(shorten('species number 17', 12)).toBe('species…r 17');
  expect([0, 25, 26, 702].map(runLetter)).toEqual(['A', 'Z', 'AA', 'AAA']);
});

test('a heatmap cell holds the best candidate over the other parameters, and a failed one only if all failed', () => {
  const candidate = (C, kernel, rmse?) => ({ params: { C, kernel, tol: 1 }, mean: { rmse }, std: {} });
  const candidates = [
    candidate(10, 'rbf'),
    candidate(10, 'poly', 3),
    candidate(1, 'rbf', 2),
    candidate(1, 'poly', 2),
    candidate(0.1, 'rbf'),
  ];
  const dimensions = dimensionsOf(candidates);
  expect(dimensions.map(({ name, values }) => [name, values])).toEqual([
    ['C', [0.1, 1, 10]],
    ['kernel', ['rbf', 'poly']],
  ]);
  expect(dimensions.map(wantsLogScale)).toEqual([true, false]);
  expect(bestAlong(candidates, [dimensions[0]], 'rmse').map((best) => candidates.indexOf(best))).toEqual([1, 2, 4]);
});

test('a watcher runs once for several changes, not for an equal part, and not once its parent has replaced it', async () => {
  const record = new Signal({ name: 'a', seconds: 1 });
  const name = derived(() => ({ name: record.get().name }));
  const seen: string[] = [];
  watch(() => {
    const outer = name().name;
    seen.push(outer);
    watch(() => seen.push(`${outer}${record.get().seconds}`));
  });
  for (const batch of [
    [
      { name: 'a', seconds: 2 },
      { name: 'a', seconds: 3 },
    ],
    [{ name: 'b', seconds: 4 }],
  ]) {
    batch.forEach(record.set);
    await Promise.resolve();
  }
  expect(seen).toEqual(['a', 'a1', 'a3', 'b', 'b4']);
});

test('the host drops malformed messages, and anything extra in a good one', () => {
  const malformed = [
    null,
    { kind: 'eval' },
    { kind: 'fix', finding: -1, fix: 0 },
    { kind: 'useThreshold', model: 'a', threshold: 2 },
    { kind: 'ask', id: 1, query: { kind: 'constructor' } },
  ];
  expect(malformed.filter((message) => FROM_REPORT.safeParse(message).success)).toEqual([]);
  expect(FROM_REPORT.parse({ kind: 'openLine', part: 'test', line: 2, file: 'other' })).toEqual({
    kind: 'openLine',
    part: 'test',
    line: 2,
  });
});
