import type { Run } from '../../experiment/record/run';
import { InputError } from '../../foundation/base/errors';
import { quote, suggest } from '../../foundation/base/text';
import { countCodes, rowsWhere } from '../../learn/evaluation/strata';
import type { CsvOptions, ReadNote, SourceTable } from '../../table/source';
import type { Table } from '../../table/table';
import { tableOfObjects } from '../predict/objects';
import { readNewData } from '../predict/predictor';
import { PredictionSession } from '../predict/session';
import { loadExplainable, withExplainer, type Explainer } from './explainer';
import { cellAt, type Cell } from './made-up-rows';
import type { Access } from './access';
import type { Method } from './shapley/attribution';
import type { Scale } from './subject';

export interface ExplainOptions extends Access {
  /** Default: the run's winner. */
  readonly model?: string;
  /** Default: the positive class, or among many the one that is predicted for most of the rows. */
  readonly class?: string;
  /** Explains the model's own score, such as log-odds, in place of the probability or the target's unit. */
  readonly raw?: boolean;
  onProgress?(done: number, total: number): void;
}

export interface ExplainedRow {
  /** In the file; for objects, their index. */
  readonly line: number;
  /** As `predict` gives it. A row that is filtered out, or that the model cannot take, has null and no contributions. */
  readonly prediction: string | number | null;
  /** On `scale`: `base` plus the contributions. */
  readonly value: number | null;
  readonly contributions: Readonly<Record<string, number>>;
}

/** What `mlpipe explain --json` prints. A released format: add to it, never rename. */
export interface FileExplanation {
  readonly run: string;
  readonly model: string;
  readonly class?: string;
  readonly scale: Scale;
  readonly method: Method;
  /** The mean prediction of a sample of the training rows. */
  readonly base: number;
  readonly rows: readonly ExplainedRow[];
  readonly notes: readonly ReadNote[];
}

type FileOptions = ExplainOptions & { readonly csv?: CsvOptions; readonly sheet?: string; readonly maxRows?: number };

/** Shapley contributions for the rows of a file, or for its first `maxRows`. */
export async function explainFile(run: Run, path: string, options: FileOptions = {}): Promise<FileExplanation> {
  return (await explainFileWithCells(run, path, options)).explanation;
}

/** The same, and a way to look up what a row held. */
export async function explainFileWithCells(run: Run, path: string, options: FileOptions) {
  const explainable = await loadExplainable(run, { model: options.model, final: true }, options);
  const { csv, sheet, maxRows, signal } = options;
  const source = await readNewData(explainable.predictor, path, { csv, sheet, maxRows, signal }, options.readTable);
  const byName = new Map(source.table.columns.map((column) => [column.name, column]));
  const explanation = await withExplainer(explainable, options, (explainer) =>
    explainTable(explainer, source, options, source),
  );
  const cellOf = (row: number, name: string): { cell: Cell; type: string } => {
    const column = byName.get(name)!;
    return { cell: cellAt(column, row), type: column.type };
  };
  return { explanation, cellOf, sources: explainable.predictor.sources };
}

/** For objects keyed by column name, which are read as `predict` reads them. */
export async function explainObjects(
  run: Run,
  objects: readonly object[],
  options: ExplainOptions = {},
): Promise<FileExplanation> {
  const explainable = await loadExplainable(run, { model: options.model, final: true }, options);
  const { notes, ...rows } = tableOfObjects(explainable.predictor, objects);
  const explanation = await withExplainer(explainable, options, (explainer) => explainTable(explainer, rows, options));
  return { ...explanation, notes: [...explanation.notes, ...notes] };
}

async function explainTable(
  explainer: Explainer,
  { table, lines }: { readonly table: Table; readonly lines: Int32Array },
  options: ExplainOptions,
  file?: SourceTable,
): Promise<FileExplanation> {
  const { predictor, pool, subject, columns } = explainer;
  const { record, result } = predictor;
  const session = new PredictionSession(predictor, pool);
  const { values } = await session.predict(table, lines);
  // Nothing is scored here, so what the session has to say about scores does not apply.
  const notes = session.finish(file).notes.filter(({ code }) => code !== 'training-data' && code !== 'unscored-rows');
  const predicted = rowsWhere(table.rows, (row) => !Number.isNaN(values[row]));
  const question = { k: classToExplain(record, options.class, values), raw: options.raw };

  // With no row to explain, one of the background still tells the scale and the base.
  const { scale, method, base, rows } = predicted.length
    ? await explainer.contributions(table, predicted, question, options.onProgress)
    : await explainer.contributions(subject.sample.background, Int32Array.of(0), question);
  let next = 0;
  const explained = Array.from(lines, (line, row): ExplainedRow => {
    if (Number.isNaN(values[row])) return { line, prediction: null, value: null, contributions: {} };
    const { value, contributions } = rows[next++];
    const named = Object.fromEntries(columns.map((name, at) => [name, contributions[at]]));
    return { line, prediction: record.classes[values[row]] ?? values[row], value, contributions: named };
  });
  const label = record.classes.length > 0 && { class: record.classes[question.k] };
  return { run: record.id, model: result.name, ...label, scale, method, base, rows: explained, notes };
}

function classToExplain({ classes, positive, data }: Run['record'], asked: string | undefined, values: Float64Array) {
  if (asked !== undefined && classes.length === 0)
    throw new InputError(`The target ${quote(data.target)} is a number and has no classes; leave the class out.`);
  if (classes.length === 0) return 0;
  const label = asked ?? positive;
  if (label === undefined) {
    const known = values.filter((value) => !Number.isNaN(value));
    const counts = countCodes(known, classes.length);
    return counts.indexOf(Math.max(...counts));
  }
  if (classes.includes(label)) return classes.indexOf(label);
  throw new InputError(`The target ${quote(data.target)} has no class ${quote(label)}; ${suggest(label, classes)}`);
}
