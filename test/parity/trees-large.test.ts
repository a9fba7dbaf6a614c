import { describe, test } from 'vitest';
import { expectClose, fitAndPredict } from '../support/models';
import { treeTable } from '../support/tree-tables';
import { readFixture } from './harness';

const { sklearn, cases } = readFixture('trees-large');

describe(`tree models on generated tables against scikit-learn ${sklearn}`, () => {
  for (const { model, rows, target, missing, params, expected } of cases) {
    test(`${model} on ${rows} rows (${target}${missing ? ', missing values' : ''}) with ${JSON.stringify(params)}`, () => {
      const { train, held } = treeTable(rows, target, missing);
      const { probabilities, values } = fitAndPredict(model, params, train, held);
      expectClose(probabilities ?? values, expected, 1e-8);
    });
  }
});
