import { expect, test } from 'vitest';
import { parsePipeline } from '../../../core/experiment/pipeline/parse';
import { csv, experiment, pipeline } from '../../support/project';

const LINE = { name: 'Line', type: 'LogisticRegression' };
const stack = (final_estimator) => ({ type: 'StackingClassifier', params: { estimators: ['Line'], final_estimator } });

test.each([
  [{ type: 'VotingClassifier', params: { estimators: ['Line'], weights: 'tune' } }, /set "voting" to "soft"/],
  [
    { type: 'VotingClassifier', params: { estimators: ['Line'], voting: 'soft' }, grid: { weights: ['tune', null] } },
    /under "params"/,
  ],
  [stack({ type: 'Ridge' }), /cannot end in "Ridge"/],
  [stack({ type: 'LogisticRegression', params: { c: 1 } }), /no parameter "c"/],
  [{ type: 'CalibratedClassifierCV', params: { estimator: 'Lin' } }, /no model named "Lin"/],
])('%j is a mistake', (model, message) => {
  expect(parsePipeline({ text: JSON.stringify(pipeline({ models: [LINE, model] })) }).problems[0].message).toMatch(
    message,
  );
});

// A stack that ends in one nearest neighbour would score perfectly on any row that it had learned from.
test.each([
  ['folds', { cv: { folds: 3, repeats: 2 } }],
  ['splits that overlap', { cv: { kind: 'shuffle-split', folds: 6, test_size: 0.5 } }],
  ['time order', { split: { order: 'day' } }],
])('a combiner is never scored on rows that it learned from, in %s', async (_, settings) => {
  const noise = csv(300, (draw, day) => ({ day, a: draw.normal(), y: draw.normal() }));
  const models = [
    { name: 'Line', type: 'Ridge', params: { alpha: 0 } },
    {
      type: 'StackingRegressor',
      params: { estimators: ['Line'], final_estimator: { type: 'KNeighborsRegressor', params: { n_neighbors: 1 } } },
    },
  ];
  const { record } = await experiment(noise, { models, ...settings }).run();
  expect(Math.max(...record.models[1].cv.r2.folds)).toBeLessThan(0.1);
});
