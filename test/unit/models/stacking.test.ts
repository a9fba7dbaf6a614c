import { expect, test } from 'vitest';
import { experiment, ordinaryTable } from '../../support/project';

const stackEndingIn = (params) =>
  experiment(ordinaryTable(120), {
    cv: { folds: 2 },
    models: [
      { name: 'line', type: 'LogisticRegression' },
      { name: 'bells', type: 'GaussianNB' },
      {
        name: 'stack',
        type: 'StackingClassifier',
        params: { estimators: ['line', 'bells'], final_estimator: { type: 'SGDClassifier', params } },
        threshold: 0.3,
      },
    ],
  }).run();

test('a stack takes a threshold when its last model’s parameters give it probabilities', async () => {
  const { test: predicted } = await (await stackEndingIn({ loss: 'log_loss' })).predictions('stack');
  expect([...predicted.values]).toEqual(
    Array.from(predicted.values, (_, row) => +(predicted.probabilities[2 * row + 1] > 0.3)),
  );
  await expect(stackEndingIn({ loss: 'hinge' })).rejects.toThrow('A threshold needs probabilities');
});
