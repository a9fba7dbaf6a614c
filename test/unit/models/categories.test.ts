import { expect, test } from 'vitest';
import { SET_WORDS, treeAt, treeCount } from '../../../core/learn/models/trees/packed-trees';
import { RandomState } from '../../../core/foundation/numeric/random';
import { expectClose, fit, matrixFromColumns, trainingSet } from '../../support/models';
import { csv, experiment } from '../../support/project';
import { pretendThreads } from '../../support/threads';

const TYPE = 'HistGradientBoostingRegressor';

function shops(rows) {
  const random = new RandomState(1);
  const effects = Array.from({ length: 200 }, () => random.uniform());
  const shop = Array.from({ length: rows }, () => random.below(effects.length));
  return trainingSet(
    matrixFromColumns([shop]),
    shop.map((code) => effects[code]),
  );
}

test('a tree too large for the byte sweep learns each of 200 categories, on any number of threads', () => {
  const training = shops(20_000);
  const params = {
    categorical_features: [0],
    max_iter: 1,
    learning_rate: 1,
    max_leaf_nodes: 250,
    early_stopping: false,
  };
  const { fitted, predict } = fit(TYPE, params, training);
  expectClose(predict(training.x).values, training.y, 1e-6);
  expect(fitted.trees.categorySets).toHaveLength(199 * SET_WORDS);
  expect(fit(TYPE, params, training, pretendThreads(3)).fitted).toEqual(fitted);
});

test.each([TYPE, 'GradientBoostingRegressor', 'DecisionTreeRegressor'])(
  '%s keeps what each split sent each way',
  (type) => {
    const { trees } = fit(type, { max_depth: 4 }, shops(500)).fitted;
    const { splits, childWeights } = treeAt(trees, treeCount(trees) - 1);
    expect(childWeights[0] + childWeights[1]).toBe(500);
    childWeights.forEach((weight, at) => {
      const child = splits[4 * (at >> 1) + 2 + (at & 1)];
      if (child >= 0) expect(childWeights[2 * child] + childWeights[2 * child + 1]).toBe(weight);
    });
  },
);

const towns = (count) =>
  csv(900, (draw, row) => ({ town: `t${row % count}`, y: ((row % count) % 3) + draw.uniform() / 10 }));

test('a saved model finds categories by their text, and takes an unseen one as missing', () => {
  const folder = experiment(towns(12), { models: [{ type: TYPE }] });
  folder.cli('run', 'a.mlpipe.json');
  folder.write('new.csv', 'town,n\nt8,1\nt3,1\nnew,1\n,1\n');
  const values = folder
    .cli('predict', 'latest', 'new.csv')
    .stdout.trim()
    .split('\n')
    .slice(1)
    .map((row) => Number(row.split(',')[2]));
  expectClose(values.slice(0, 2), [2.05, 0.05], 0.02);
  expect(values[2]).toBe(values[3]);
});

test.each([
  [{ max_bins: 10 }, /"town" has 12 categories, and max_bins allows 10/],
  [{ categorical_features: null }, /"town" holds categories; list it/],
  [{ categorical_features: ['towns'] }, /names "towns".*"town"/],
  [{ categorical_features: [1] }, /position 1/],
])('%j is refused', async (params, message) => {
  const { record } = await experiment(towns(12), { models: [{ type: TYPE, params }] }).run();
  expect(record.models[0].error).toMatch(message);
});
