import { InputError } from '../../foundation/base/errors';
import { countOf, quote } from '../../foundation/base/text';
import type { SourceTable } from '../../table/source';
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
import { countCodes, rowsByCode } from '../../learn/evaluation/strata';
import { RandomState } from '../../foundation/numeric/random';
import { sharedCopy } from '../../foundation/threads/shared';
import type { CvSpec, SplitSpec } from '../pipeline/pipeline';
import type { Validation } from '../record/record';
import { splitKeys, type LabelledRows } from './partition';

export interface FoldPlan extends Validation {
  /** One for each repeat, over the training rows. */
  readonly assignments: readonly FoldAssignment[];
}

/** Positions among the training rows. `index` runs through the folds of each repeat in turn. */
export function foldAt({ kind, folds, assignments }: FoldPlan, index: number): Fold {
  return foldRows(assignments[Math.floor(index / folds)], index % folds, kind === 'time');
}

export function planFolds(
  source: SourceTable,
  train: LabelledRows,
  classes: readonly string[],
  split: SplitSpec,
  cv: CvSpec,
): FoldPlan {
  const { folds, repeats } = cv;
  const { y } = train;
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

  demand(
    y.length,
    `The split leaves ${countOf(y.length, 'training row')}`,
    split.order === undefined ? folds : folds + 1,
  );
  if (split.order !== undefined) return plan('time', () => timeFolds(y.length, folds));
  if (classes.length) {
    const counts = countCodes(y, classes.length);
    const fewest = Math.min(...counts.filter((count) => count > 0));
    demand(fewest, `The class ${quote(classes[counts.indexOf(fewest)])} has ${countOf(fewest, 'training row')}`);
  }
  if (split.group === undefined) {
    return classes.length
      ? plan('stratified', () => stratifiedFolds(y, folds, random))
      : plan('plain', () => plainFolds(y.length, folds, random));
  }
  const groups = splitKeys(source, split, 'group', train.rows);
  const groupCount = rowsByCode(groups).length;
  demand(groupCount, `The training rows have ${countOf(groupCount, 'group')}`);
  const grouped = plan('group', () =>
    classes.length ? stratifiedGroupFolds(y, groups, folds, random) : groupFolds(groups, folds, random),
  );
  const filled = Math.min(...grouped.assignments.map((assignment) => rowsByCode(assignment).length));
  demand(filled, `The groups are so uneven that they fill ${countOf(filled, 'fold')}`);
  return grouped;
}
