// The kinds of cross-validation that do not cut the rows into a few folds.
import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { countOf, formatCount, quote } from '../../foundation/base/text';
import { indexRange, RandomState } from '../../foundation/numeric/random';
import { sharedCopy } from '../../foundation/threads/shared';
import { groupSplit, shuffleSplit, stratifiedSplit, type Split } from '../../learn/evaluation/splits';
import { countCodes, rowsByCode } from '../../learn/evaluation/strata';
import type { CvSpec } from '../pipeline/pipeline';
import { checkedSizes, sizeSetting } from './partition';

/** `LeaveOneOut`, or `LeaveOneGroupOut`. */
export function planLeaveOneOut(count: number, groups: ArrayLike<number> | undefined) {
  const members = rowsByCode(groups ?? indexRange(count));
  const found = countOf(members.length, groups ? 'group' : 'training row');
  const refuse = (reason: string): InputError => new InputError(reason, undefined, ['cv', 'kind']);
  if (members.length < 2) throw refuse(`Leaving out one of ${found} leaves nothing to train on; add rows.`);
  if (members.length > LIMITS.folds)
    throw refuse(
      `Leaving out each of ${found} makes too many folds, as the limit is ${formatCount(LIMITS.folds)}; remove "kind".`,
    );
  const assignment = new Int32Array(count);
  members.forEach((rows, fold) => rows.forEach((row) => (assignment[row] = fold)));
  return {
    kind: 'leave-one-out' as const,
    folds: members.length,
    repeats: 1,
    ...(groups && { grouped: true as const }),
    assignments: [sharedCopy(Int32Array, assignment)],
  };
}

/** `ShuffleSplit`; `GroupShuffleSplit` with `groups`; `StratifiedShuffleSplit` with `strata`, the classes of `y`. */
export function planShuffleSplits(
  y: Float64Array,
  groups: ArrayLike<number> | undefined,
  strata: readonly string[],
  cv: CvSpec,
) {
  if (cv.folds * y.length > LIMITS.cells)
    throw new InputError(
      `${formatCount(cv.folds)} splits of ${countOf(y.length, 'row')} are too many to hold; lower "folds".`,
      undefined,
      ['cv', 'folds'],
    );
  const members = groups && rowsByCode(groups);
  const asked = cv.test_size === undefined && cv.train_size === undefined ? { test_size: members ? 0.2 : 0.1 } : cv;
  const sizes = checkedSizes(members?.length ?? y.length, members ? 'group' : 'row', asked, 'cv');
  const lone = strata.length ? countCodes(y, strata.length).indexOf(1) : -1;
  if (lone >= 0)
    throw new InputError(
      `The class ${quote(strata[lone])} has 1 training row, too few to stratify; set "stratify" to false, or add rows.`,
      undefined,
      ['cv', 'kind'],
    );
  if (Math.min(sizes.train, sizes.test) < strata.length)
    throw new InputError(
      `Splits of ${formatCount(sizes.train)} and ${countOf(sizes.test, 'row')} cannot each hold all ${formatCount(strata.length)} classes; change the sizes, or set "stratify" to false.`,
      undefined,
      sizeSetting(asked, 'cv'),
    );

  const random = new RandomState(cv.seed);
  const draw = (): Split => {
    if (members) return groupSplit(members, sizes, random);
    return strata.length ? stratifiedSplit(y, sizes, random) : shuffleSplit(y.length, sizes, random);
  };
  const splits = Array.from({ length: cv.folds }, () => {
    const { train, test } = draw();
    return { train: sharedCopy(Int32Array, train), held: sharedCopy(Int32Array, test) };
  });
  return {
    kind: 'shuffle' as const,
    folds: cv.folds,
    repeats: 1,
    ...(members && { grouped: true as const }),
    sizes,
    assignments: [],
    splits,
  };
}
