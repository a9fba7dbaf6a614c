import { describe, expect, test } from 'vitest';
import { CancelledError } from '../../../core/foundation/base/errors';
import { reportContents } from '../../../core/views/export/html/contents';
import { reportPage } from '../../../core/views/export/html/page';
import { RandomState } from '../../../core/foundation/numeric/random';
import { pairedDifferences } from '../../../core/views/report/bootstrap';
import { curvesOf } from '../../../core/views/report/curves';
import { residualPlot } from '../../../core/views/report/residuals';
import { ask, twoClassCsv, useFolder } from './support';

const folder = useFolder();
const model = 'GaussianNB';
const runOn = (path: string, more = {}) =>
  folder.run({ data: { path, target: 'y' }, models: [{ type: model }], ...more });

describe('large test sets', () => {
  const rows = 200_000;
  const random = new RandomState(0);
  const numbers = (draw) => Float64Array.from({ length: rows }, draw);
  const y = numbers((_, row) => row % 2);

  test('curves are thinned to a few hundred points that keep the known shape', () => {
    // The square root of a uniform score puts the true-positive rate at 1 - (1 - x)², with an area of 2/3.
    const decision = y.map((label) => (label ? Math.sqrt(random.uniform()) : random.uniform()));
    const { roc, precisionRecall, roc_auc, calibration } = curvesOf(y, { values: y, decision }, 2).classes[1]!;
    expect(Math.max(roc.length, precisionRecall.length)).toBeLessThan(700);
    for (const [x, height] of roc) expect(Math.abs(height - (1 - (1 - x) ** 2))).toBeLessThan(0.01);
    expect(roc_auc).toBeCloseTo(2 / 3, 2);
    expect(calibration).toEqual([]);
  });

  test('fewer resamples still give the textbook interval for a difference of accuracies', () => {
    const guess = (accuracy) => ({ values: y.map((label) => (random.uniform() < accuracy ? label : 1 - label)) });
    const target = { classes: ['a', 'b'], positive: 1 };
    const [{ interval, resamples }] = pairedDifferences({
      y,
      candidate: guess(0.8),
      reference: guess(0.7),
      target,
      metrics: ['accuracy'],
    });
    const margin = 1.96 * Math.sqrt((0.8 * 0.2 + 0.7 * 0.3) / rows);
    expect(resamples).toBeLessThan(1000);
    expect(Math.abs((interval[1] - interval[0]) / 2 / margin - 1)).toBeLessThan(0.15);
  });

  test('the scatter is a sample while the histogram counts every row', () => {
    const { points, histogram } = residualPlot({
      y,
      lines: new Int32Array(rows),
      prediction: { values: numbers(() => random.uniform()) },
    });
    expect(points).toHaveLength(2000);
    expect(histogram.filter(({ to }) => to <= 0).reduce((total, bin) => total + bin.rows, 0)).toBe(rows / 2);
    expect(histogram.reduce((total, bin) => total + bin.rows, 0)).toBe(rows);
  });
});

test('a class that the rows lack has no curve, and the average leaves it out', () => {
  const y = Float64Array.of(0, 1);
  const { classes, average } = curvesOf(
    y,
    { values: y, probabilities: Float64Array.of(0.8, 0.1, 0.1, 0.1, 0.8, 0.1) },
    3,
  );
  expect([classes[2], average!.roc_auc]).toEqual([null, 1]);
});

test('there is no threshold table without out-of-fold predictions or without probabilities', async () => {
  folder.write('a.csv', twoClassCsv(100));
  expect(await ask(await runOn('a.csv', { cv: false }), { kind: 'thresholds', model })).toBeNull();
  expect(
    await ask(await runOn('a.csv', { models: [{ type: 'SVC' }] }), { kind: 'thresholds', model: 'SVC' }),
  ).toBeNull();
});

test('cells come from the file that the rows are in', async () => {
  folder.write('train.csv', twoClassCsv(100));
  folder.write('test.csv', 'y,noise,b,a\nno,3,2,1\n\nyes,6,5,4\n');
  const run = await runOn('train.csv', { split: { path: 'test.csv' } });
  const cells = await ask(run, { kind: 'cells', part: 'test', lines: [4, 2] });
  expect(cells.map(({ name, values }) => [name, ...values])).toEqual([
    ['a', '4', '1'],
    ['b', '5', '2'],
    ['noise', '6', '3'],
  ]);
});

test('importance reports progress, can be cancelled, and refuses changed data', async () => {
  folder.write('b.csv', twoClassCsv(100));
  const run = await runOn('b.csv');
  const cancellation = new AbortController();
  const progress = () => cancellation.abort();
  await expect(ask(run, { kind: 'importance', model }, { signal: cancellation.signal, progress })).rejects.toThrow(
    CancelledError,
  );
  folder.write('b.csv', twoClassCsv(101));
  await expect(ask(run, { kind: 'importance', model })).rejects.toThrow('b.csv has changed since this run');
});

test('an exported page holds labels as inert JSON, and no row of the data or path of the machine', async () => {
  const labels = ['</script><!--<img src=x onerror=alert(1)>', '__proto__'];
  folder.write('c.csv', twoClassCsv(100, labels));
  const run = await runOn('c.csv');
  const contents = await reportContents(run, undefined);
  const page = reportPage(
    { ...contents, record: { ...contents.record, pipeline: '</title><b>' } },
    { script: '"</script>"', style: '' },
  );
  expect(page.match(/<\/script|<\/title|<img|<b>|<!--/g)).toEqual(['</title', '</script', '</script']);
  const { record, answers } = JSON.parse(/id="report-data">(.*?)<\/script>/.exec(page)![1]);
  expect(record.classes).toEqual(labels);
  expect(answers.map(([{ kind }]) => kind)).not.toContain('cells');
  expect(page).not.toContain('mlpipe-report-');
  await expect(reportContents(run, 'Gaussian')).rejects.toThrow(/did you mean "GaussianNB"/);
});
