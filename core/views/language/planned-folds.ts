import { LIMITS } from '../../foundation/base/limits';
import { type FoldPlan, planFolds } from '../../experiment/dataset/fold-plan';
import { orderColumnsOf } from '../../experiment/pipeline/validation-spec';
import type { PartialPipeline } from './partial-pipeline';
import { ignoreMistake, type Sample } from './sample';

/** The folds that a run would make. Undefined without the whole table, or if it cannot be cut so. */
export function plannedFolds({ split, cv }: PartialPipeline, sample: Sample | undefined): FoldPlan | undefined {
  if (!cv || !sample?.dataset || sample.isHead) return undefined;
  const { file, dataset } = sample;
  const namesOnlyColumns = [split.group, ...orderColumnsOf(split)].every(
    (name) => name === undefined || file.table.columns.some((column) => column.name === name),
  );
  if (!namesOnlyColumns || cv.folds * cv.repeats > LIMITS.folds) return undefined;
  try {
    return planFolds(dataset.train, dataset.classes, cv);
  } catch (error) {
    return ignoreMistake(error);
  }
}
