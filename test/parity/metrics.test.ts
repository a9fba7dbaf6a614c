import { describe, expect, test } from 'vitest';
import { METRIC_NAMES, metricsFor } from '../../core/learn/evaluation/metrics/registry';
import { METRIC_SPELLINGS } from '../../core/learn/evaluation/metrics/scorer-names';
import { scorePrediction } from '../../core/learn/evaluation/score';
import { expectClose } from '../support/models';
import { readFixture } from './harness';

const { sklearn, cases } = readFixture('metrics');
const numbers = (values) => (values ? Float64Array.from(values) : undefined);

describe(`scorers against scikit-learn ${sklearn}`, () => {
  test.each(cases)('$name', ({ classes, y, weights, values, probabilities, scores }) => {
    const target = { classes: [...'abcd'].slice(0, classes), positive: classes === 2 ? 1 : undefined };
    const prediction = { values: numbers(values), probabilities: numbers(probabilities) };
    for (const [scorer, expected] of Object.entries(scores)) {
      const name = METRIC_SPELLINGS.get(scorer);
      const ours = scorePrediction({ y: numbers(y), weights: numbers(weights) }, prediction, target, [name])[name];
      if (expected === null) expect(ours, scorer).toBeUndefined();
      else expectClose([scorer.startsWith('neg_') ? -ours : ours], [expected], 1e-9, scorer);
    }
  });

  test('every metric beyond the standard ones has a case', () => {
    const measured = cases.flatMap(({ scores }) => Object.keys(scores).filter((scorer) => scores[scorer] !== null));
    const covered = [...measured.map((scorer) => METRIC_SPELLINGS.get(scorer)), ...metricsFor('classification'), 'r2'];
    expect(METRIC_NAMES.filter((name) => !covered.includes(name))).toEqual([]);
  });
});
