import { describe, expect, it } from 'vitest';
import { InputError } from '../../../core/foundation/base/errors';
import { couple } from '../../../core/learn/models/svm/platt';
import { classPairs } from '../../../core/learn/models/svm/fitted';
import { expectClose, fit, fitAndPredict, matrixFromColumns, predictInGroups, trainingSet } from '../../support/models';
import { pretendThreads } from '../../support/threads';
import { randomTable } from './random-tables';

const KINDS = [
  ['SVC', 2],
  ['SVC', 4],
  ['SVR', 0],
];

describe.each(KINDS)('%s with %i classes', (type, classes) => {
  const training = randomTable({ rows: 301, features: 5, classes });
  const { x } = randomTable({ rows: 61, features: 5, seed: 1 });

  it('predicts in a group exactly what it does alone', () => {
    const kernels = [{}, { gamma: 3 }, { kernel: 'linear' }, { kernel: 'poly', degree: 2 }, { kernel: 'sigmoid' }];
    const others = [{ C: 30 }, { C: 0.1 }, { C: 1e4, max_iter: 900 }, classes ? { probability: true } : { epsilon: 0 }];
    const candidates = others.flatMap((other) => kernels.map((kernel) => ({ ...kernel, ...other })));
    expect(predictInGroups(type, candidates, training, x)).toEqual(
      candidates.map((params) => fitAndPredict(type, params, training, x)),
    );
  });

  it.each([1e-9, 0.05])('gives the same with a cache of %f MB', (cache_size) => {
    const params = { C: 100, ...(classes && { probability: true }) };
    expect(fit(type, { ...params, cache_size }, training).fitted).toEqual(fit(type, params, training).fitted);
  });
});

describe('threads', () => {
  it.each([
    ['SVC', 2, 'svm-row'],
    ['SVC', 3, 'svm-training'],
    ['SVR', 0, 'svm-row'],
  ])('change nothing in %s with %i classes', (type, classes, job) => {
    const training = randomTable({ rows: 1101, features: 170, classes });
    const params = classes ? {} : { epsilon: 0.01 };
    const threads = pretendThreads(3);
    expect(fit(type, params, training, threads).predict(training.x)).toEqual(
      fitAndPredict(type, params, training, training.x),
    );
    expect([...threads.jobs]).toEqual([job, 'svm-scores']);
  });
});

it('scores every row of a table too long for one round', () => {
  const { model, fitted, predict } = fit('SVR', { kernel: 'linear' }, randomTable({ rows: 50, features: 1 }));
  const { weights, intercepts } = model.coefficients(fitted);
  const { x } = randomTable({ rows: 40_001, features: 1 });
  expectClose(
    predict(x).values,
    x.columns[0].map((value) => value * weights[0][0] + intercepts[0]),
    1e-12,
  );
});

it('never predicts a class of no weight', () => {
  const training = randomTable({ rows: 90, features: 2, classes: 3 });
  const { values } = fitAndPredict('SVC', { class_weight: { b: 0 } }, training, training.x);
  expect(new Set(values)).toEqual(new Set([0, 2]));
});

it('says how to mend a kernel that overflows', () => {
  const training = trainingSet(matrixFromColumns([[1e9, 2e9, -3e9, 4e9]]), [0, 1, 0, 1], ['a', 'b']);
  expect(() => fit('SVC', { kernel: 'poly', gamma: 1 }, training)).toThrow(InputError);
});

it('couples consistent pairwise probabilities back into those they came from', () => {
  const truth = [0.1, 0.6, 0.05, 0.25];
  const pairs = classPairs(4);
  const found = new Float64Array(4);
  couple(
    pairs,
    Float64Array.from(pairs, ([a, b]) => truth[b] / (truth[a] + truth[b])),
    found,
  );
  expectClose(found, truth, 1e-7);
});
