import { describe, expect, test } from 'vitest';
import { COMBINERS } from '../../core/learn/models/registry';
import { expectClose } from '../support/models';
import { project } from '../support/project';
import { readFixture } from './harness';

const {
  sklearn,
  cases: [{ files }, ...cases],
} = readFixture('combined');

describe(`weights, categories, sparse columns and combiners against scikit-learn ${sklearn}`, () => {
  test.each(cases)('$name', async (expected) => {
    const { record } = await project({ ...files, 'a.mlpipe.json': expected.pipeline }).run();
    const model = record.models.at(-1);
    expect(model.error).toBeUndefined();
    for (const metric of expected.pipeline.metrics) {
      const ours = [model.cv[metric].mean, model.train[metric], model.test[metric]];
      expectClose(ours, [expected.cv[metric], expected.train[metric], expected.test[metric]], 1e-6, metric);
    }
  });

  test('every combiner has a case', () => {
    const written = JSON.stringify([cases, readFixture('stacking').cases]);
    expect(COMBINERS.filter(({ type }) => !written.includes(`"type":"${type}"`))).toEqual([]);
  });
});
