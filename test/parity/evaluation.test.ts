import { describe, expect, test } from 'vitest';
import {
  foldRows,
  groupFolds,
  plainFolds,
  stratifiedFolds,
  stratifiedGroupFolds,
  timeFolds,
} from '../../core/learn/evaluation/folds';
import { scorePrediction } from '../../core/learn/evaluation/score';
import { groupSplit, shuffleSplit, splitSizes, stratifiedSplit, undersample } from '../../core/learn/evaluation/splits';
import { rowsByCode } from '../../core/learn/evaluation/strata';
import { shareInterval, studentQuantile } from '../../core/learn/evaluation/uncertainty';
import { RandomState } from '../../core/foundation/numeric/random';
import { gridCandidates, randomCandidates } from '../../core/experiment/pipeline/search-space';
import { expectClose } from '../support/models';
import { readFixture } from './harness';

const asLists = (parts) => Object.fromEntries(Object.entries(parts).map(([key, rows]) => [key, [...rows]]));
const toTwelveDigits = (value) =>
  JSON.parse(JSON.stringify(value, (_, item) => (typeof item === 'number' ? Number(item.toPrecision(12)) : item)));

const ASSIGNERS = {
  KFold: ({ y, folds }, random) => plainFolds(y.length, folds, random),
  StratifiedKFold: ({ y, folds }, random) => stratifiedFolds(y, folds, random),
  GroupKFold: ({ groups, folds }, random) => groupFolds(groups, folds, random),
  StratifiedGroupKFold: ({ y, groups, folds }, random) => stratifiedGroupFolds(y, groups, folds, random),
  TimeSeriesSplit: ({ y, folds }) => timeFolds(y.length, folds),
};

const CHECKS = {
  split({ y, seed, stratify, sizes, train, test }) {
    const counts = splitSizes(y.length, sizes);
    expect(asLists(stratify ? stratifiedSplit(y, counts, seed) : shuffleSplit(y.length, counts, seed))).toEqual({
      train,
      test,
    });
  },
  'group split'({ groups, seed, train, test }) {
    const members = rowsByCode(groups);
    expect(asLists(groupSplit(members, splitSizes(members.length, { test_size: 0.3 }), seed))).toEqual({ train, test });
  },
  undersample({ y, seed, rows }) {
    expect([...undersample(y, seed)]).toEqual(rows);
  },
  folds(given) {
    const { name, folds, seed, parts } = given;
    const random = seed === null ? undefined : new RandomState(seed);
    const repeats = Array.from({ length: parts.length / folds }, () => ASSIGNERS[name](given, random));
    const ours = parts.map((_, index) =>
      asLists(foldRows(repeats[Math.floor(index / folds)], index % folds, name === 'TimeSeriesSplit')),
    );
    expect(ours).toEqual(parts);
  },
  metrics({ classes, positive, y, values, probabilities, scores }) {
    const prediction = {
      values: Float64Array.from(values),
      probabilities: probabilities && Float64Array.from(probabilities),
    };
    const ours = scorePrediction({ y: Float64Array.from(y) }, prediction, {
      classes: Array.from({ length: classes }, (_, k) => `${k}`),
      positive: positive ?? undefined,
    });
    expect(Object.keys(ours)).toEqual(Object.keys(scores));
    expectClose(Object.values(ours), Object.values(scores), 1e-9);
  },
  candidates({ space, draws, seed, candidates }) {
    expect(toTwelveDigits(draws ? randomCandidates(space, draws, seed) : gridCandidates(space))).toEqual(candidates);
  },
  intervals({ student, wilson }) {
    expectClose(
      student.map(([degrees]) => studentQuantile(degrees)),
      student.map(([, quantile]) => quantile),
      2e-3,
    );
    for (const [hits, rows, ...bounds] of wilson) expectClose(shareInterval(hits / rows, rows), bounds, 1e-6);
  },
};

const { sklearn, cases } = readFixture('evaluation');
describe(`evaluation against scikit-learn ${sklearn}`, () => {
  cases.forEach((given, index) => test(`${index}: ${given.name ?? given.kind}`, () => CHECKS[given.kind](given)));
});
