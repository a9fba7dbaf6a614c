import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { describeLines } from '../../table/notes';
import type { Column } from '../../table/table';
import { RawColumn } from '../../table/typing/raw-column';
import { Typist } from '../../table/typing/typist';
import { ONE_THREAD } from '../../foundation/threads/job';
import { checkColumns, type Predictor } from './predictor';
import { PredictionSession, type PredictionSummary, type RowPredictions } from './session';
import { predictRows } from './task';

/** Messages count objects from 0, as arrays do, and call them rows. */
const asRows = (text: string): string => text.replace(/\bline(s?) (?=\d)/g, 'row$1 ');

/** Predicts objects keyed by column name, on this thread. Strings are read as the cells of a file would be. */
export async function predictObjects(
  predictor: Predictor,
  objects: readonly object[],
): Promise<{ predictions: RowPredictions; summary: PredictionSummary }> {
  const { types, like, model } = predictor;
  const names = [...types.keys()].filter((name) => objects.some((object) => Object.hasOwn(object, name)));
  if (objects.length > 0) checkColumns(predictor, [...names, ...Object.keys(objects[0])]);
  const lines = Int32Array.from(objects.keys());
  const typist = new Typist('rows', like.format, { types, like });

  const columnOf = (name: string): Column => {
    const cells = objects.map((object) =>
      Object.hasOwn(object, name) ? (object as Record<string, unknown>)[name] : undefined,
    );
    const texts = cells.map((cell, row) => textOf(cell, name, row));
    // A number is itself, whatever its text would mean under the training file's decimal mark.
    const isItself = (row: number) =>
      types.get(name) === 'numeric' && Number.isFinite(cells[row]) && !like.format.missing.includes(texts[row]);
    const raw = RawColumn.ofTexts(texts.map((text, row) => (isItself(row) ? '0' : text)));
    const column = typist.build(typist.survey(name, raw, lines)!);
    if (column.type === 'numeric')
      for (const row of lines) if (isItself(row)) column.values[row] = cells[row] as number;
    return column;
  };
  const table = { rows: objects.length, columns: (objects.length > 0 ? names : predictor.required).map(columnOf) };
  const session = new PredictionSession(
    predictor,
    async (features) => predictRows.run(model, features, ONE_THREAD),
    (rows, count) => asRows(describeLines(rows, count)),
  );
  const predictions = await session.predict(table, lines);
  const summary = session.finish();
  const readNotes = typist.notes().map((note) => ({ ...note, message: asRows(note.message) }));
  return { predictions, summary: { ...summary, notes: [...summary.notes, ...readNotes] } };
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
  readonly probabilities?: Readonly<Record<string, number>>;
}

export function asObjects(
  { record: { classes } }: Predictor,
  { values, probabilities }: RowPredictions,
): RowPrediction[] {
  return Array.from(values, (value, row) => {
    if (Number.isNaN(value)) return { prediction: null };
    const prediction = classes[value] ?? value;
    if (!probabilities) return { prediction };
    // `fromEntries` makes even a class named __proto__ an ordinary key.
    return {
      prediction,
      probabilities: Object.fromEntries(classes.map((label, k) => [label, probabilities[row * classes.length + k]])),
    };
  });
}
