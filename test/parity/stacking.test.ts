import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/models';
import { project } from '../support/project';
import { readFixture } from './harness';

const {
  sklearn,
  cases: [{ files }, ...cases],
} = readFixture('stacking');

describe(`stacks, calibration and blends against scikit-learn ${sklearn}`, () => {
  test.each(cases)('$name', async (expected) => {
    const { record } = await project({ ...files, 'a.mlpipe.json': expected.pipeline }).run();
    const model = record.models.at(-1);
    const [metric] = record.metrics;
    expect(model.error).toBeUndefined();
    expectClose([model.test[metric]], [expected.test], 1e-5, metric);
    expect(model.best_params.weights).toEqual(expected.weights);
    if (expected.folds) expectClose(model.cv[metric].folds, expected.folds, 1e-6, 'folds');
  });
});
