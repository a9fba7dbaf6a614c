import { InputError } from '../../../foundation/base/errors';
import { quote, suggest } from '../../../foundation/base/text';
import { CellKind, KIND_OF_FIELD, type FieldType } from '../../../table/cells/block';
import type { PackedCells } from '../../../table/cells/packed-cells';
import { impliesPoint } from '../../../table/csv/delimiter';
import type { Batches } from '../../../table/reader';
import type { Predictor } from '../predictor';
import type { RowPredictions } from '../session';

/** Asks for a competition's file: the ID and the prediction, under the target's name. */
export interface Submission {
  /** Default: `data.id`, or else the first column if the model does not use it. */
  readonly id?: string;
  /** The positive class's probability, or with more classes a column for each. */
  readonly probability?: boolean;
}

/** A column of the output that the input has. */
export interface CopiedColumn {
  /** As written. */
  readonly header: string;
  /** Unlike any other column's. */
  readonly name: string;
  readonly position: number;
  readonly type?: FieldType;
  kindOf(cells: PackedCells, row: number, text: string): CellKind;
}

export interface AddedColumn {
  readonly name: string;
  readonly type: FieldType;
  /** Empty where the row has no prediction. */
  textOf(predictions: RowPredictions, row: number): string;
}

export interface OutputColumns {
  readonly copied: readonly CopiedColumn[];
  readonly added: readonly AddedColumn[];
}

/** Numbers that lose nothing as numbers: no leading zero, and no more digits than a spreadsheet keeps. */
const WHOLE = /^(0|-?[1-9]\d{0,14})$/;
const FRACTION = /^-?(0|[1-9]\d{0,14})(\.\d+([eE][-+]?\d\d?)?|e[-+]\d\d?)$/;

/** The input's columns, then `prediction`, its bounds and `probability_CLASS`; or those of a submission. */
export function outputColumns(predictor: Predictor, input: Batches, submission?: Submission): OutputColumns {
  const added = submission ? submittedColumns(predictor, submission) : predictedColumns(predictor);
  const positions = submission ? [idPosition(predictor, input, submission)] : [...input.names.keys()];
  const ours = new Set(added.map(({ name }) => name));
  const taken = new Set([...input.header, ...input.names, ...ours]);
  // Scripts rely on our names, so an input column that has one gives way.
  const givingWay = (name: string): string => {
    if (ours.has(name)) while (taken.has(name)) name = `${name}_input`;
    return name;
  };
  const { delimiter = ',' } = input.describe().format;
  const types = new Map(predictor.record.data.columns.map(({ name, type }) => [name, type]));
  const copied = positions.map((position): CopiedColumn => {
    const name = input.names[position];
    const mayBeNumber = (types.get(name) ?? 'numeric') === 'numeric';
    const isNumber = (text: string) => WHOLE.test(text) || (impliesPoint(delimiter) && FRACTION.test(text));
    return {
      header: givingWay(input.header[position]),
      name: givingWay(name),
      position,
      type: input.declared?.[position],
      kindOf: ({ kinds, width }, row, text) =>
        (kinds?.[row * width + position] as CellKind | undefined) ??
        (mayBeNumber && isNumber(text) ? CellKind.number : CellKind.text),
    };
  });
  return { copied, added };
}

/** Each cell of one row of the output, with its kind. */
export function cellsOfRow(
  { copied, added }: OutputColumns,
  cells: PackedCells,
  predictions: RowPredictions,
  row: number,
): [text: string, kind: CellKind][] {
  return [
    ...copied.map(({ position, kindOf }): [string, CellKind] => {
      const text = cells.text(row, position);
      return [text, kindOf(cells, row, text)];
    }),
    ...added.map(({ textOf, type }): [string, CellKind] => [textOf(predictions, row), KIND_OF_FIELD[type]]),
  ];
}

function numberColumn(name: string, valueOf: (predictions: RowPredictions, row: number) => number): AddedColumn {
  const textOf = (predictions: RowPredictions, row: number) =>
    Number.isNaN(predictions.values[row]) ? '' : String(valueOf(predictions, row));
  return { name, type: 'float', textOf };
}

/** A class has the type that the target had. */
function predictionColumn({ record: { classes, data } }: Predictor, name: string): AddedColumn {
  if (classes.length === 0) return numberColumn(name, ({ values }, row) => values[row]);
  const isNumeric = data.columns.some(({ name, type }) => name === data.target && type === 'numeric');
  const ofLabels = classes.join() === 'False,True' ? 'boolean' : 'text';
  const type = !isNumeric ? ofLabels : classes.every((label) => WHOLE.test(label)) ? 'integer' : 'float';
  return { name, type, textOf: ({ values }, row) => classes[values[row]] ?? '' };
}

function probabilityColumn({ record: { classes } }: Predictor, label: string, name: string): AddedColumn {
  const k = classes.indexOf(label);
  return numberColumn(name, ({ probabilities }, row) => probabilities![row * classes.length + k]);
}

function predictedColumns(predictor: Predictor): AddedColumn[] {
  const { record, bounds, givesProbabilities } = predictor;
  const ends = bounds ? (['low', 'high'] as const) : [];
  return [
    predictionColumn(predictor, 'prediction'),
    ...ends.map((end) => numberColumn(`prediction_${end}`, (predictions, row) => predictions[end]![row])),
    ...(givesProbabilities ? record.classes : []).map((label) =>
      probabilityColumn(predictor, label, `probability_${label}`),
    ),
  ];
}

function submittedColumns(predictor: Predictor, { probability }: Submission): AddedColumn[] {
  const { classes, positive, data } = predictor.record;
  if (!probability) return [predictionColumn(predictor, data.target)];
  if (!predictor.givesProbabilities)
    throw new InputError(
      `${predictor.result.name} gives no probabilities; submit its predictions, or choose another model.`,
    );
  if (positive === undefined) return classes.map((label) => probabilityColumn(predictor, label, label));
  // A competition means the probability of 1 or True, even where that is the commoner class.
  const isYesOrNo = ['0,1', 'false,true', 'no,yes'].includes(classes.join().toLowerCase());
  return [probabilityColumn(predictor, isYesOrNo ? classes[1] : positive, data.target)];
}

function idPosition({ record: { data }, required }: Predictor, input: Batches, { id = data.id }: Submission): number {
  const { names } = input;
  const file = input.describe().path;
  if (id === undefined) {
    if (!required.includes(names[0]) && names[0] !== data.target) return 0;
    throw new InputError('A submission needs a column that names the rows; give its name as the ID, or set data.id.', {
      file,
    });
  }
  if (names.includes(id)) return names.indexOf(id);
  throw new InputError(`The data has no column ${quote(id)} to name a submission's rows; ${suggest(id, names)}`, {
    file,
  });
}
