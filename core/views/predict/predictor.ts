import { dirname } from 'node:path';
import { InputError, type Place } from '../../foundation/base/errors';
import { nearest, quote, quoteList } from '../../foundation/base/text';
import { readTable } from '../../table/read';
import type { ReadOptions, SourceTable } from '../../table/source';
import type { Table } from '../../table/table';
import { modelOfType } from '../../learn/models/registry';
import type { TableReader } from '../../experiment/dataset/dataset';
import { likeRun, type ReadAlike } from '../../experiment/dataset/read-alike';
import type { RowFilter } from '../../experiment/pipeline/pipeline';
import { changedCode, type ChangedCode } from '../../experiment/record/changed-code';
import { chooseModel } from '../../experiment/record/choose-model';
import { modelInUse, type FinalNote } from '../../experiment/record/final-fit';
import type { ModelResult, RunRecord } from '../../experiment/record/record';
import {
  type InputColumn,
  type Run,
  type TrainedModel,
  estimatorsOf,
  type ModelAtWork,
} from '../../experiment/record/run';
import { sourcesOf, type Guarded } from '../../experiment/store/output-file';

/** With more columns absent than this, the file is another table, not a misspelt one. */
const MOST_SLIPS = 3;

/** A saved model with all that is needed to give it new data. The training file is not among it. */
export interface Predictor extends ReadAlike {
  readonly record: RunRecord;
  readonly result: ModelResult;
  readonly model: ModelAtWork;
  readonly givesProbabilities: boolean;
  /** Files that the run was made from, each with its role. */
  readonly sources: readonly Guarded[];
  readonly filter: readonly RowFilter[];
  /** Every column that the steps start from. */
  readonly inputs: readonly InputColumn[];
  /** The inputs that reach the model. */
  readonly used: readonly InputColumn[];
  /** The columns that new data must have: those used, and those that the filter tests. */
  readonly required: readonly string[];
  /** Set when the model is the final fit, and not the one that was tested. */
  readonly final?: FinalNote;
  readonly changedCode: readonly ChangedCode[];
  /** Set for intervals. Takes the new rows' columns, and their predictions in the target's unit, with NaN for none. */
  readonly bounds?: (table: Table, values: Float64Array) => { low: Float64Array; high: Float64Array };
}

/** `name` defaults to the run's winner. `trusted` says whether the user's own step may run. */
export async function loadPredictor(
  run: Run,
  name: string | undefined,
  trusted: boolean,
  fitOf = modelInUse,
): Promise<Predictor> {
  const { record, pipeline, source } = run;
  const result = chooseModel(record, name);
  const [{ trained, inputs, final }, { test }] = await Promise.all([
    fitOf(run, result.name),
    run.predictions(result.name),
  ]);
  const reaching = new Set(estimatorsOf(trained).flatMap((estimator) => [...columnsThatReachModel(estimator)]));
  const used = inputs.filter((input) => reaching.has(input.name));
  const { filter } = pipeline.data;
  const { target } = record.data;
  const applicable = filter.filter(({ column }) => column !== target);
  const required = new Set([...used.map((input) => input.name), ...applicable.map(({ column }) => column)]);
  const { types, like } = likeRun(record, inputs, new Set([...required, target]));
  return {
    record,
    result,
    model: { trained, folder: dirname(source.path), trusted },
    givesProbabilities: test.probabilities !== undefined,
    sources: sourcesOf(run),
    filter,
    inputs,
    used,
    required: [...required],
    types,
    like: { ...like, target },
    final,
    changedCode: trusted ? changedCode(trained, run) : [],
  };
}

/** Follows the model's features back through the steps, so that a column they drop need not be supplied. */
function columnsThatReachModel({ steps, features, model }: TrainedModel): Set<string> {
  const needed = new Set(modelOfType(model.type).traits.baseline ? [] : features);
  for (const step of steps.toReversed()) {
    const parts = step.columns?.map(({ input, outputs }) => ({ inputs: [input], outputs })) ?? [step];
    // A table step, which is the user's own code, gets real values even if nothing comes of them.
    const feeding = parts.filter(({ outputs }) => !step.columns || outputs.some((output) => needed.has(output)));
    for (const output of step.outputs) needed.delete(output);
    for (const { inputs } of feeding) for (const input of inputs) needed.add(input);
  }
  return needed;
}

/** A whole file of new data, which has every column that the model needs. Its blank rows keep their lines. */
export async function readNewData(
  predictor: Predictor,
  path: string,
  options: ReadOptions,
  read: TableReader = readTable,
): Promise<SourceTable> {
  const source = await read(path, { types: predictor.types, like: predictor.like, blankRows: true, ...options });
  const names = source.table.columns.map(({ name }) => name);
  checkColumns(predictor, names, { file: path });
  return source;
}

export function checkColumns(
  { required, like }: Pick<Predictor, 'required' | 'like'>,
  names: readonly string[],
  place?: Place,
): void {
  const present = new Set(names);
  const absent = required.filter((name) => !present.has(name));
  if (absent.length === 0) return;
  const known = new Set(like.names);
  const similar = nearest(
    absent[0],
    names.filter((name) => !known.has(name)),
  );
  const [noun, pronoun] = absent.length === 1 ? ['column', 'it'] : ['columns', 'them'];
  const rename =
    similar === undefined || absent.length > MOST_SLIPS
      ? ''
      : `, or rename ${quote(similar)} if that is ${quote(absent[0])}`;
  throw new InputError(
    `The model needs the ${noun} ${quoteList(absent, 10)}, which the data lacks; add ${pronoun}${rename}.`,
    place,
  );
}
