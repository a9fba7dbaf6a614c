import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/models';
import { project } from '../support/project';
import { readFixture } from './harness';

const TOLERANCE = 1e-6;
const {
  sklearn,
  cases: [{ files }, ...cases],
} = readFixture('experiments');

describe(`whole experiments against scikit-learn ${sklearn}`, () => {
  test.each(cases)('$name', async (expected) => {
    const { record } = await project({ ...files, 'a.mlpipe.json': expected.pipeline }).run();
    const [model] = record.models;
    expect(model.error).toBeUndefined();
    expect(record.rows).toEqual(expected.rows);
    expect(model.best_index ?? 0).toBe(expected.best_index);
    expect(model.confusion ?? null).toEqual(expected.confusion);
    for (const metric of expected.pipeline.metrics) {
      for (const part of ['train', 'test'])
        expectClose([model[part][metric]], [expected[part][metric]], TOLERANCE, `${part} ${metric}`);
      for (const part of ['cv', 'cv_at_threshold'].filter((key) => expected[key])) {
        expectClose(
          [model[part][metric].mean, model[part][metric].std],
          expected[part][metric],
          TOLERANCE,
          `${part} ${metric}`,
        );
      }
      if (model.search.length)
        expectClose(
          model.search.map(({ mean }) => mean[metric]),
          expected.search[metric],
          TOLERANCE,
          `search ${metric}`,
        );
    }
  });
});
