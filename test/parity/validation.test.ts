import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/models';
import { project } from '../support/project';
import { readFixture } from './harness';

const TOLERANCE = 1e-6;
const [{ files }] = readFixture('experiments').cases;
const { sklearn, cases } = readFixture('validation');

describe(`cross-validation on a whole table against scikit-learn ${sklearn}`, () => {
  test.each(cases)('$name', async (expected) => {
    const run = await project({ ...files, 'a.mlpipe.json': expected.pipeline }).run();
    const [model] = run.record.models;
    const [leading] = expected.pipeline.metrics;
    expect(model.error).toBeUndefined();
    expect(run.record.rows).toEqual(expected.rows);
    expect(model.test).toEqual({});
    expect(model.best_index ?? 0).toBe(expected.best_index);
    expect(model.confusion ?? null).toEqual(expected.confusion);
    for (const metric of expected.pipeline.metrics)
      expectClose(model.cv[metric].folds, expected.folds[metric], TOLERANCE, metric);
    expectClose([model.out_of_fold[leading]], [expected.out_of_fold], TOLERANCE, 'out of fold');
    const means = model.search.map(({ mean }) => mean[leading]);
    if (means.length) expectClose(means, expected.search, TOLERANCE, 'search');

    // The report's queries take these for the test rows.
    const [{ test: rows }, { test: predicted }] = [await run.rows(), await run.predictions(model.name)];
    const each = [...rows.y].map((y, at) =>
      leading === 'mae' ? Math.abs(y - predicted.values[at]) : +(y === predicted.values[at]),
    );
    expect(each.reduce((a, b) => a + b) / each.length).toBeCloseTo(expected.out_of_fold, 6);
  });
});
