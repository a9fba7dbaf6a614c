import { checksumOf } from '../../foundation/files/checksum';
import { cellText, findColumn, takeIntegers } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import type { FoldPlan } from '../dataset/fold-plan';
import { outOfFoldPart } from '../dataset/held-rows';
import { profileInputs } from '../dataset/input-profile';
import type { DatasetPart } from '../dataset/part';
import { stampOf } from '../dataset/run-files';
import { countCodes } from '../../learn/evaluation/strata';
import { sampleOf } from '../dataset/sample-rows';
import { explainLeftOut } from '../guide/left-out';
import type { Pipeline } from '../pipeline/pipeline';
import type { RunRecord, Validation } from '../record/record';
import type { RowSet, RunRows } from '../record/run';

type DataFields = Pick<
  RunRecord,
  | 'task'
  | 'classes'
  | 'positive'
  | 'target_transform'
  | 'validation'
  | 'data'
  | 'rows'
  | 'class_counts'
  | 'test_rows_hash'
>;

/** The part of a run's record that is known before any training. */
export function describeData(pipeline: Pipeline, dataset: Dataset): DataFields {
  const { data, split } = pipeline;
  const { task, classes, positive, folds, usable, train, test } = dataset;
  const { table, format, notes } = train.source;
  const judged = judgedPart(dataset);
  const isOutOfFold = judged !== test;
  const count = (y: Float64Array): number[] => [...countCodes(y, classes.length)];
  const testNotes = test.source === train.source ? [] : test.source.notes.filter(({ level }) => level === 'warning');
  return {
    task,
    classes,
    ...(positive !== undefined && { positive: classes[positive] }),
    ...(data.target_transform && { target_transform: data.target_transform }),
    validation: folds && validationOf(folds),
    data: {
      ...stampOf(data.path, train.source),
      target: data.target,
      ...(data.id !== undefined && { id: data.id }),
      ...(data.weight !== undefined && { weight: data.weight }),
      rows: table.rows,
      format,
      notes: [...notes, ...testNotes.map((note) => ({ ...note, message: `In the test file: ${note.message}` }))],
      columns: table.columns.map(({ name, type }) => ({ name, type })),
      features: train.features.columns.map(({ name }) => name),
      left_out_columns: explainLeftOut(pipeline, dataset),
      left_out_rows: dataset.leftOutRows,
      ...(split.path !== undefined && { test_file: stampOf(split.path, test.source) }),
    },
    rows: { train: train.rows.length, test: test.rows.length, ...(isOutOfFold && { out_of_fold: judged.rows.length }) },
    ...(classes.length > 0 && {
      class_counts: {
        all: count(usable.y),
        train: count(train.y),
        test: count(test.y),
        ...(isOutOfFold && { out_of_fold: count(judged.y) }),
      },
    }),
    test_rows_hash: checksumOf([
      JSON.stringify([judged.source.hash, data.target]),
      takeIntegers(judged.source.lines, judged.rows).sort(),
    ]),
  };
}

/** The rows that a run is judged on: its test rows or, where it has none, its out-of-fold rows. */
function judgedPart(dataset: Dataset): DatasetPart {
  return dataset.test.rows.length ? dataset.test : outOfFoldPart(dataset);
}

function validationOf({ kind, folds, repeats, assignments, splits, ...others }: FoldPlan): Validation {
  return { kind, folds, repeats, ...others };
}

export function describeRows({ data }: Pipeline, dataset: Dataset): RunRows {
  const rowSet = ({ source, rows, y, weights, groups, times }: DatasetPart): RowSet => {
    const id = data.id === undefined ? undefined : findColumn(source.table, data.id);
    return {
      lines: takeIntegers(source.lines, rows),
      y,
      weights,
      ids: id && Array.from(rows, (row) => cellText(id, row) ?? ''),
      groups,
      times,
    };
  };
  const { train } = dataset;
  return {
    train: rowSet(train),
    test: rowSet(judgedPart(dataset)),
    inputs: profileInputs(train),
    sample: sampleOf(dataset),
  };
}
