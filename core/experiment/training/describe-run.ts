import { countCodes } from '../../learn/evaluation/strata';
import type { Dataset } from '../dataset/dataset';
import { outOfFoldPart } from '../dataset/held-rows';
import type { Part } from '../dataset/part';
import { sampleOf } from '../dataset/sample-rows';
import type { Pipeline } from '../pipeline/pipeline';
import type { RowSet, RunRows } from '../record/run';
import { describeData, describeRows } from './describe-data';

/** Where there are no test rows, the out-of-fold rows are what a run is judged on. */
function asJudged(dataset: Dataset): Dataset {
  return dataset.test.rows.length ? dataset : { ...dataset, test: outOfFoldPart(dataset) };
}

/** The part of a run's record that is known before any training. */
export function describeSetup(pipeline: Pipeline, dataset: Dataset): ReturnType<typeof describeData> {
  const judged = asJudged(dataset);
  const described = describeData(pipeline, judged);
  const { assignments, splits, ...validation } = dataset.folds ?? {};
  const setup = { ...described, validation: described.validation && { ...described.validation, ...validation } };
  if (judged === dataset) return setup;
  const { rows, class_counts: counts } = described;
  return {
    ...setup,
    rows: { train: rows.train, test: 0, out_of_fold: rows.test },
    ...(counts && {
      class_counts: { ...counts, test: [...countCodes([], dataset.classes.length)], out_of_fold: counts.test },
    }),
  };
}

export function rowsOfRun(pipeline: Pipeline, dataset: Dataset): RunRows {
  const judged = asJudged(dataset);
  const rows = describeRows(pipeline, judged);
  const keyed = (set: RowSet, { groups, times }: Part): RowSet => ({ ...set, groups, times });
  return {
    ...rows,
    train: keyed(rows.train, judged.train),
    test: keyed(rows.test, judged.test),
    sample: sampleOf(dataset),
  };
}
