import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { inRows } from '../../table/notes';
import type { ReadNote } from '../../table/source';
import type { Column, Table } from '../../table/table';
import { RawColumn } from '../../table/typing/raw-column';
import { Typist } from '../../table/typing/typist';
import { checkColumns, type Predictor } from './predictor';
import { PredictionSession, type PredictionSummary, type RowPredictions } from './session';

/**
 * Objects keyed by column name, as the table that the model takes. Strings are read as the cells of a file would be.
 * Notes count the objects from 0, as arrays do.
 */
export function tableOfObjects(
  predictor: Pick<Predictor, 'types' | 'like' | 'required'>,
  objects: readonly object[],
): { table: Table; lines: Int32Array; notes: ReadNote[] } {
  const { types, like } = predictor;
  const names = [...types.keys()].filter((name) => objects.some((object) => Object.hasOwn(object, name)));
  if (objects.length > 0) checkColumns(predictor, [...names, ...Object.keys(objects[0])]);
  const lines = Int32Array.from(objects.keys());
  const typist = new Typist('rows', like.format, { types, like });

  const columnOf = (name: string): Column => {
    const cells = objects.map((object) =>
      Object.hasOwn(object, name) ? (object as Record<string, unknown>)[name] : undefined,
    );
    const texts = cells.map((cell, row) => textOf(cell, name, row));
    const own = like.format.columns?.find((column) => column.name === name)?.missing ?? [];
    const missing = [...like.format.missing, ...own.map(String)];
    const isNumber = (row: number) =>
      types.get(name) === 'numeric' && Number.isFinite(cells[row]) && !missing.includes(texts[row]);
    // A number must not be read from its text, which under a decimal comma would mean another. The typist is shown 0,
    // which it counts among the column's numbers and which is no clue to a mark or a unit.
    const raw = RawColumn.ofTexts(texts.map((text, row) => (isNumber(row) ? '0' : text)));
    const column = typist.build(typist.survey(name, raw, lines)!);
    if (column.type === 'numeric')
      for (const row of lines) if (isNumber(row)) column.values[row] = cells[row] as number;
    return column;
  };
  const table = { rows: objects.length, columns: (objects.length > 0 ? names : predictor.required).map(columnOf) };
  return { table, lines, notes: typist.notes().map(inRows) };
}

/** Predicts objects on this thread. */
export async function predictObjects(
  predictor: Predictor,
  objects: readonly object[],
): Promise<{ predictions: RowPredictions; summary: PredictionSummary }> {
  const { table, lines, notes } = tableOfObjects(predictor, objects);
  const session = new PredictionSession(predictor);
  const predictions = await session.predict(table, lines);
  return { predictions, summary: session.finish({ notes }) };
}

function textOf(cell: unknown, name: string, row: number): string {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return '';
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? '' : cell.toISOString();
  if (['string', 'number', 'boolean', 'bigint'].includes(typeof cell)) return String(cell);
  throw new InputError(`In row ${row}, ${quote(name)} must be a string, number, boolean, Date or null.`);
}

export interface RowPrediction {
  /** A class or a number; null for a row that was filtered out or that the model cannot take. */
  readonly prediction: string | number | null;
  /** The ends of the interval, if one was asked for. */
  readonly low?: number;
  readonly high?: number;
  readonly probabilities?: Readonly<Record<string, number>>;
}

export function asObjects(
  { record: { classes } }: Predictor,
  { values, probabilities, low, high }: RowPredictions,
): RowPrediction[] {
  return Array.from(values, (value, row) => {
    if (Number.isNaN(value)) return { prediction: null };
    const prediction = classes[value] ?? value;
    if (low && high) return { prediction, low: low[row], high: high[row] };
    if (!probabilities) return { prediction };
    // `fromEntries` makes even a class named __proto__ an ordinary key.
    return {
      prediction,
      probabilities: Object.fromEntries(classes.map((label, k) => [label, probabilities[row * classes.length + k]])),
    };
  });
}
