import { InputError } from '../../foundation/base/errors';
import { countOf, quote } from '../../foundation/base/text';
import {
  foldRows,
  groupFolds,
  plainFolds,
  stratifiedFolds,
  stratifiedGroupFolds,
  timeFolds,
  type Fold,
  type FoldAssignment,
} from '../../learn/evaluation/folds';
import { commonRows, countCodes, rowsByCode } from '../../learn/evaluation/strata';
import { RandomState } from '../../foundation/numeric/random';
import { sharedCopy } from '../../foundation/threads/shared';
import type { CvSpec } from '../pipeline/pipeline';
import type { Validation } from '../record/record';
import type { DatasetPart } from './part';
import { planLeaveOneOut, planShuffleSplits } from './resampling';

export interface FoldPlan extends Validation {
  /** One for each repeat, over the training rows. Empty where there are `splits`. */
  readonly assignments: readonly FoldAssignment[];
  /** Folds that may hold out a row many times or never: shuffle splits, and those by both group and time. */
  readonly splits?: readonly Fold[];
}

/** Positions among the training rows. `index` runs through the folds of each repeat in turn. */
export function foldAt({ kind, folds, assignments, splits }: FoldPlan, index: number): Fold {
  return splits?.[index] ?? foldRows(assignments[Math.floor(index / folds)], index % folds, kind === 'time');
}

export function planFolds({ y, groups, times }: DatasetPart, classes: readonly string[], cv: CvSpec): FoldPlan {
  const { folds, repeats } = cv;
  const stratifies = classes.length > 0 && cv.stratify !== false;
  if (cv.kind === 'leave-one-out') return planLeaveOneOut(y.length, groups);
  if (cv.kind === 'shuffle-split') return planShuffleSplits(y, groups, stratifies && !groups ? classes : [], cv);

  const demand = (available: number, what: string, needed = folds): void => {
    if (available >= needed) return;
    const most = available - (needed - folds);
    const remedy = most >= 2 ? `set "folds" to ${most} or add rows` : 'add rows, or set "cv" to false';
    throw new InputError(`${what}, too few for ${folds} folds; ${remedy}.`, undefined, ['cv', 'folds']);
  };
  const random = cv.shuffle || repeats > 1 ? new RandomState(cv.seed) : undefined;
  const plan = (kind: Validation['kind'], assign: () => FoldAssignment): FoldPlan => ({
    kind,
    folds,
    repeats,
    assignments: Array.from({ length: repeats }, () => sharedCopy(Int32Array, assign())),
  });

  // In time order, the earliest stretch is only ever fitted on.
  demand(y.length, `The split leaves ${countOf(y.length, 'training row')}`, times ? folds + 1 : folds);
  if (times && groups) return { kind: 'time', folds, repeats, assignments: [], splits: laterNewGroups(groups, folds) };
  if (times) return plan('time', () => timeFolds(y.length, folds));
  if (stratifies) {
    // A rarer class may be absent from some folds, but every fold needs two classes.
    const counts = countCodes(y, classes.length);
    const second = counts.toSorted().at(-2)!;
    demand(second, `The class ${quote(classes[counts.indexOf(second)])} has ${countOf(second, 'training row')}`);
  }
  if (!groups) {
    return stratifies
      ? plan('stratified', () => stratifiedFolds(y, folds, random))
      : plan('plain', () => plainFolds(y.length, folds, random));
  }
  const groupCount = rowsByCode(groups).length;
  demand(groupCount, `The training rows have ${countOf(groupCount, 'group')}`);
  const grouped = plan('group', () =>
    stratifies ? stratifiedGroupFolds(y, groups, folds, random) : groupFolds(groups, folds, random),
  );
  const filled = Math.min(...grouped.assignments.map((assignment) => rowsByCode(assignment).length));
  demand(filled, `The groups are so uneven that they fill ${countOf(filled, 'fold')}`);
  return grouped;
}

/** Each fold of `TimeSeriesSplit`, narrowed on both sides to the same fold of `GroupKFold`. */
function laterNewGroups(groups: Int32Array, folds: number): Fold[] {
  const [byTime, byGroup] = [timeFolds(groups.length, folds), groupFolds(groups, folds)];
  return Array.from({ length: folds }, (_, fold) => {
    const [inTime, apart] = [foldRows(byTime, fold, true), foldRows(byGroup, fold)];
    const [train, held] = [commonRows(inTime.train, apart.train), commonRows(inTime.held, apart.held)];
    if (train.length > 0 && held.length > 0) return { train, held };
    throw new InputError(
      `The rows cannot fill ${folds} folds that are both later and of new groups; lower "folds", or remove "group" or "order" from "split".`,
      undefined,
      ['cv', 'folds'],
    );
  });
}
