import { describe, expect, test } from 'vitest';
import { metricsFor } from '../../core/learn/evaluation/metrics/registry';
import { confusionMatrix } from '../../core/learn/evaluation/confusion';
import { pairedDifferences } from '../../core/views/report/bootstrap';
import { classReport, thresholdTable } from '../../core/views/report/class-report';
import { curvesOf } from '../../core/views/report/curves';
import { expectClose } from '../support/models';
import { ask, useFolder } from '../unit/report/support';
import { readFixture } from './harness';

const { sklearn, cases } = readFixture('report');
const casesOf = (check: string) => cases.filter((item) => item.check === check);
const typed = ({ values, probabilities }) => ({
  values: Float64Array.from(values),
  probabilities: probabilities && Float64Array.from(probabilities),
});

function expectReport(y, values, expected) {
  const { classes, macro, weighted } = classReport(confusionMatrix(y, values, expected.classes.length));
  const line = ({ precision, recall, f1 }) => [precision, recall, f1];
  expectClose(
    classes.flatMap((each) => [...line(each), each.support]),
    expected.classes.flat(),
    1e-10,
  );
  expectClose([...line(macro), ...line(weighted)], [...expected.macro, ...expected.weighted], 1e-10);
}

function distanceToLine([x, y], line) {
  const toSegment = ([x0, y0], [x1, y1]) => {
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
    const share = Math.max(0, Math.min(1, along));
    return Math.hypot(x - x0 - share * (x1 - x0), y - y0 - share * (y1 - y0));
  };
  return Math.min(...line.slice(1).map((point, index) => toSegment(line[index], point)));
}

describe(`the report against scikit-learn ${sklearn}`, () => {
  test.each(casesOf('curves'))('curves, calibration and class table on $name', (item) => {
    const found = curvesOf(Float64Array.from(item.y), typed(item.prediction), item.classes.length);
    item.classes.forEach((expected, k) => {
      const own = found.classes[k]!;
      expectClose([own.roc_auc, own.average_precision], [expected.roc_auc, expected.average_precision], 1e-10);
      expectClose(
        own.calibration.map((bin) => bin.observed),
        expected.observed,
        1e-10,
      );
      expectClose(
        own.calibration.map((bin) => bin.predicted),
        expected.predicted,
        1e-10,
      );
      for (const kind of ['roc', 'precisionRecall']) {
        // Every point drawn is one of scikit-learn's, and none of theirs is visibly off the line.
        for (const point of own[kind]) {
          expect(Math.min(...expected[kind].map(([x, y]) => Math.hypot(x - point[0], y - point[1])))).toBeLessThan(
            2e-6,
          );
        }
        for (const point of expected[kind]) expect(distanceToLine(point, own[kind])).toBeLessThan(0.004);
      }
    });
    if (item.macro_roc) {
      expect(found.average!.roc_auc).toBeCloseTo(item.macro_auc, 10);
      expectClose(
        found.average!.roc.slice(1).map(([, height]) => height),
        item.macro_roc,
        1e-4,
      );
    }
    expectReport(item.y, item.prediction.values, item.report);
  });

  test('averages when one class never occurs and another is never predicted', () => {
    const [{ y, values, report }] = casesOf('absent');
    expectReport(y, values, report);
  });

  test.each(casesOf('thresholds'))('the matrix at every threshold for positive class $positive', (item) => {
    const table = thresholdTable(Float64Array.from(item.y), Float64Array.from(item.probabilities), item.positive);
    expect(table.map(({ confusion }) => confusion)).toEqual(item.table);
  });

  test.each(casesOf('bootstrap'))('the paired bootstrap of every metric on $name data', (item) => {
    const count = (item.candidate.probabilities?.length ?? 0) / item.y.length;
    const found = pairedDifferences({
      y: Float64Array.from(item.y),
      candidate: typed(item.candidate),
      reference: typed(item.reference),
      target: {
        classes: Array.from({ length: count }, (_, k) => `class ${k}`),
        positive: count === 2 ? 1 : undefined,
      },
      metrics: metricsFor(count ? 'classification' : 'regression'),
    });
    expect(found.map(({ metric }) => metric)).toEqual(Object.keys(item.expected));
    for (const { metric, difference, interval } of found)
      expectClose([difference, ...interval], item.expected[metric], 1e-9, metric);
  });

  const folder = useFolder();
  const runOf = (item, data = {}) => {
    const isClasses = item.name === 'classification';
    folder.write(`${item.name}.csv`, item.csv);
    return folder.run({
      data: { path: `${item.name}.csv`, target: 'y', ...data },
      steps: [{ type: 'OneHotEncoder', params: { drop: 'first' } }],
      models: [{ name: 'model', type: isClasses ? 'LogisticRegression' : 'LinearRegression' }],
      metrics: [isClasses ? 'roc_auc' : 'rmse'],
    });
  };
  const [classification, regression] = casesOf('run');
  const model = 'model';

  test.each(casesOf('run'))('importance by original column, and coefficients, for $name', async (item) => {
    const run = await runOf(item);
    const { columns } = await ask(run, { kind: 'importance', model });
    expect(columns.map(({ name }) => name).sort()).toEqual(['a', 'b', 'kind', 'noise']);
    for (const { name, mean, std } of columns) expectClose([mean, std], item.importance[name], 1e-8, name);
    const { features, sets } = await ask(run, { kind: 'coefficients', model });
    expectClose(
      [...sets[0].weights, sets[0].intercept],
      [...features.map((name) => item.coefficients[name]), item.intercept],
      1e-5,
    );
  });

  test('coefficients point towards the positive class when it is the first', async () => {
    const { features, sets } = await ask(await runOf(classification, { positive: 'no' }), {
      kind: 'coefficients',
      model,
    });
    expect(sets[0].class).toBe(0);
    expectClose(
      sets[0].weights,
      features.map((name) => -classification.coefficients[name]),
      1e-5,
    );
  });

  test('a threshold is tried on cross_val_predict’s probabilities, and a cell lists its lines', async () => {
    const run = await runOf(classification);
    expect((await ask(run, { kind: 'thresholds', model }))[30].confusion).toEqual(classification['out_of_fold_at_0.3']);
    const query = { kind: 'rows', model, part: 'outOfFold', cell: { actual: 0, predicted: 1 }, threshold: 0.3 };
    const pages = await Promise.all([0, 1, 2].map((page) => ask(run, { ...query, page })));
    expect(pages.flatMap(({ rows }) => rows.map(({ line }) => line))).toEqual(classification.false_alarm_lines);
  });

  test('residuals and the largest errors', async () => {
    const run = await runOf(regression);
    const { mean, std } = await ask(run, { kind: 'residuals', model });
    expectClose([mean, std], regression.residuals, 1e-9);
    const { rows } = await ask(run, { kind: 'rows', model, part: 'test', page: 0 });
    expect(rows.map(({ line }) => line)).toEqual(regression.largest_error_lines);
  });
});
