import { InputError } from '../../foundation/base/errors';
import { hasLines } from '../../foundation/base/file-names';
import { TRANSFORMS } from '../../foundation/base/target-transforms';
import { countOf, quote } from '../../foundation/base/text';
import { ONE_THREAD } from '../../foundation/threads/job';
import type { Pool } from '../../foundation/threads/routine';
import { info, inRows, warning, describeLines, LINES_IN_NOTE } from '../../table/notes';
import type { ReadNote, SourceTable } from '../../table/source';
import {
  findColumn,
  isMissing,
  MISSING_CODE,
  takeColumn,
  takeIntegers,
  type Column,
  type Table,
} from '../../table/table';
import { rowFilter } from '../../experiment/dataset/filter';
import { classScores } from '../../learn/evaluation/prediction';
import { rowsWhere } from '../../learn/evaluation/strata';
import type { RowFilter } from '../../experiment/pipeline/pipeline';
import { type InputColumn, estimatorsOf } from '../../experiment/record/run';
import { noteOnChangedCode } from '../../experiment/record/changed-code';
import { describeFinal } from '../../experiment/record/final-fit';
import { DataChanges, withoutEchoes } from './changes';
import type { Predictor } from './predictor';
import { Refusals } from './refusals';
import { predictRows, type PartialPrediction } from './routine';
import { ScoreTally, type NewDataScores } from './score-tally';

/** Rows are predicted in slices of at most 32 MB of encoded cells, and short enough to share among threads. */
const SLICE_CELLS = 2 ** 22;
const SLICE_ROWS = 8192;

/** An entry for every row that was given, NaN where it has no prediction. */
export interface RowPredictions {
  /** Indexes into the run's classes, or values in the target's own unit. */
  readonly values: Float64Array;
  /** Row-major, rows × classes. Absent if the model gives none. */
  readonly probabilities?: Float64Array;
  /** What "most likely first" sorts by: the score of the positive class, or else of the predicted one, or else the value. */
  readonly rank: Float64Array;
  /** The ends of each row's interval, if the predictor has `bounds`. */
  readonly low?: Float64Array;
  readonly high?: Float64Array;
}

export interface PredictionSummary {
  readonly run: string;
  readonly model: string;
  readonly rows: number;
  /** Rows with a prediction. The others were filtered out, or the model could not take them. */
  readonly predicted: number;
  /** Present when the data holds the target. */
  readonly scores?: NewDataScores;
  readonly notes: readonly ReadNote[];
}

/** Predicts one body of new data, a table at a time, and sums up at the end. */
export class PredictionSession {
  private readonly refusals = new Refusals();
  private readonly changes: DataChanges;
  private readonly tally: ScoreTally;
  private rows = 0;
  private filtered = 0;
  private predicted = 0;
  /** The lines of rows that were predicted though they hold no value. */
  private readonly blankLines: number[] = [];
  /** Tables are predicted side by side but counted in order, so that notes do not depend on the threads. */
  private previous: Promise<unknown> = Promise.resolve();

  /** Without a pool, it predicts on this thread. */
  constructor(
    private readonly predictor: Predictor,
    private readonly pool?: Pool,
  ) {
    this.changes = new DataChanges(predictor.used, predictor.record.data.format);
    this.tally = new ScoreTally(predictor.record);
  }

  /** `table` has the predictor's required columns, with their training types. */
  predict(table: Table, lines: Int32Array): Promise<RowPredictions> {
    const { inputs, used, filter, model, like } = this.predictor;
    const columns = new Map(table.columns.map((column) => [column.name, column]));
    // A condition on the target holds back only the rows whose target is known.
    const onTarget = ({ column }: RowFilter) => column === like.target;
    const target = columns.get(like.target!);
    const meetsOthers = rowFilter(
      table,
      filter.filter((condition) => !onTarget(condition)),
    );
    const meetsTarget = rowFilter(table, target ? filter.filter(onTarget) : []);
    const passes = (row: number) => meetsOthers(row) && (meetsTarget(row) || isMissing(target!, row));
    const kept = rowsWhere(table.rows, passes);
    this.rows += table.rows;
    this.filtered += table.rows - kept.length;

    const isUsed = new Set(used);
    const size = Math.min(
      SLICE_ROWS,
      Math.ceil(SLICE_CELLS / Math.max(1, ...estimatorsOf(model.trained).map(({ features }) => features.length))),
    );
    const slices = Array.from({ length: Math.ceil(kept.length / size) }, async (_, slice) => {
      const rows = kept.subarray(slice * size, (slice + 1) * size);
      const columnOf = (input: InputColumn) =>
        isUsed.has(input) ? takeColumn(columns.get(input.name)!, rows) : blank(input, rows.length);
      const features = { rows: rows.length, columns: inputs.map(columnOf) };
      this.changes.add(features, takeIntegers(lines, rows));
      const part = this.pool?.run(predictRows, model, features) ?? predictRows.run(model, features, ONE_THREAD);
      return { rows, part: await part };
    });
    const result = Promise.all([Promise.all(slices), this.previous]).then(([done]) =>
      this.assemble(table, lines, done),
    );
    this.previous = result;
    return result;
  }

  /** `file` says how the data was read. Throws if the model could take none of the rows. */
  finish(file?: Pick<SourceTable, 'notes'> & Partial<Pick<SourceTable, 'path' | 'hash'>>): PredictionSummary {
    const { record, result, final } = this.predictor;
    const { rows, predicted, filtered } = this;
    const refusal = predicted === 0 && this.refusals.first();
    if (refusal) throw new InputError(refusal.reason, file?.path ? { file: file.path, line: refusal.line } : undefined);

    const scores = this.tally.scores();
    const refused = this.refusals.notes();
    // Gaps that cost rows their predictions are reported as that.
    const isRefused = ({ code, column = '' }: ReadNote) =>
      code === 'changed-gaps' && refused.some(({ message }) => message.includes(quote(column)));
    const ofRows = [
      ...refused,
      ...notesOnBlanks(this.blankLines),
      ...this.changes.notes().filter((note) => !isRefused(note)),
    ];
    const worded = file?.path !== undefined && hasLines(file.path) ? ofRows : ofRows.map(inRows);
    const notes = withoutEchoes([...worded, ...this.tally.notes(), ...(file?.notes ?? [])]);
    notes.unshift(...this.predictor.changedCode.map(noteOnChangedCode));
    if (final) notes.push(info('final-fit', describeFinal(final)));
    if (filtered > 0) {
      const message = `${countOf(filtered, 'row')} did not meet the pipeline's data.filter, and so got no prediction.`;
      notes.push((predicted > 0 ? info : warning)('filtered-rows', message));
    }
    if (scores && file?.hash === record.data.hash) {
      const message =
        "This is the file that the model was trained on, so these scores flatter it. The run's test scores are the fair ones.";
      notes.unshift(warning('training-data', message));
    }
    return { run: record.id, model: result.name, rows, predicted, ...(scores && { scores }), notes };
  }

  private assemble(
    table: Table,
    lines: Int32Array,
    slices: readonly { rows: Int32Array; part: PartialPrediction }[],
  ): RowPredictions {
    const { record } = this.predictor;
    const { classes, target_transform, data } = record;
    const restore = target_transform ? TRANSFORMS[target_transform].inverse : Number;
    const positive = record.positive === undefined ? -1 : classes.indexOf(record.positive);
    const target = findColumn(table, data.target);
    const used = this.predictor.used.map(({ name }) => findColumn(table, name)!);
    const isBlank = (row: number) => used.length > 0 && used.every((column) => isMissing(column, row));
    const values = new Float64Array(table.rows).fill(NaN);
    const rank = values.slice();
    let probabilities: Float64Array | undefined;

    for (const { rows: sliceRows, part } of slices) {
      const { prediction, refusals } = part;
      const rows = takeIntegers(sliceRows, part.rows);
      this.refusals.add(refusals, takeIntegers(lines, sliceRows));
      this.predicted += rows.length;
      for (const row of rows) if (isBlank(row)) this.blankLines.push(lines[row]);
      if (target) this.tally.add(target, rows, prediction);
      const forPositive = positive < 0 ? undefined : classScores(prediction, positive);
      const perClass = prediction.probabilities ?? prediction.decision;
      if (prediction.probabilities) probabilities ??= new Float64Array(table.rows * classes.length).fill(NaN);
      rows.forEach((row, at) => {
        const value = (values[row] = restore(prediction.values[at]));
        rank[row] = forPositive?.[at] ?? perClass?.[at * classes.length + value] ?? value;
        probabilities?.set(
          prediction.probabilities!.subarray(at * classes.length, (at + 1) * classes.length),
          row * classes.length,
        );
      });
    }
    return { values, probabilities, rank, ...this.predictor.bounds?.(table, values) };
  }
}

function notesOnBlanks(all: readonly number[]): ReadNote[] {
  if (all.length === 0) return [];
  const lines = all.slice(0, LINES_IN_NOTE);
  const rows = `${countOf(all.length, 'row')} (${describeLines(lines, all.length)}) ${all.length === 1 ? 'is' : 'are'}`;
  const message = `${rows} blank in every column that the model uses. Such a row gets what the model predicts for gaps alone; remove it, or fill it in.`;
  return [warning('blank-rows', message, { lines })];
}

/** New data need not have a column that the steps only throw away, but the steps expect to find it. */
function blank({ name, type }: InputColumn, rows: number): Column {
  return type === 'numeric' || type === 'date'
    ? { name, type, values: new Float64Array(rows).fill(NaN) }
    : { name, type, codes: new Int32Array(rows).fill(MISSING_CODE), levels: [] };
}
