import {
  type CodedColumn,
  type Column,
  isCoded,
  MISSING_CODE,
  type NumberColumn,
  sortLabels,
  type Table,
} from '../../../table/table';
import { type CellValue, levelNamed } from '../../models/cell-value';
import { isComplete, numericMatrix } from '../matrix';
import { type Cells, type ColumnForm, numbers, type TableForm } from '../step';

export interface ImputerState {
  /** Null for a column that was empty in training, which is dropped. */
  readonly fill: number | string | null;
  readonly indicator: boolean;
  /** A value that counts as missing too. */
  readonly marker: CellValue | null;
}
const indicatorName = (name: string) => `missingindicator_${name}`;

export const imputerForm: ColumnForm<ImputerState> = {
  traits: { fillsGaps: true },
  outputs: ({ fill, indicator }, name) => [
    ...(fill === null ? [] : [name]),
    ...(indicator ? [indicatorName(name)] : []),
  ],
  occasionalOutputs: (name) => [name, indicatorName(name)],
  apply({ fill, indicator, marker }, raw) {
    const column = blankOut(raw, marker);
    const outputs: Cells[] = [];
    if (fill !== null) {
      if (countMissing(column) === 0) outputs.push(column);
      else outputs.push(isCoded(column) ? fillCodes(column, String(fill)) : fillNumbers(column, Number(fill)));
    }
    if (indicator) outputs.push(numbers(markMissing(column)));
    return outputs;
  },
};

export function blankOut(column: Column, marker: CellValue | null): Column {
  if (marker === null) return column;
  if (!isCoded(column)) return { ...column, values: column.values.map((value) => (value === marker ? NaN : value)) };
  const blank = column.levels.indexOf(levelNamed(marker, column.levels));
  return { ...column, codes: column.codes.map((code) => (code === blank ? MISSING_CODE : code)) };
}

export function countMissing(column: Column): number {
  let missing = 0;
  if (isCoded(column)) {
    const { codes } = column;
    for (let row = 0; row < codes.length; row++) if (codes[row] === MISSING_CODE) missing++;
  } else if (!column.sparse || !isComplete(column)) {
    const { values } = column;
    for (let row = 0; row < values.length; row++) if (values[row] !== values[row]) missing++;
  }
  return missing;
}

function markMissing(column: Column): Float64Array {
  const marks = new Float64Array(isCoded(column) ? column.codes.length : column.values.length);
  if (isCoded(column)) for (let row = 0; row < marks.length; row++) marks[row] = +(column.codes[row] === MISSING_CODE);
  else for (let row = 0; row < marks.length; row++) marks[row] = +Number.isNaN(column.values[row]);
  return marks;
}

function fillNumbers({ type, values }: NumberColumn, fill: number): Cells {
  const filled = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) filled[row] = values[row] === values[row] ? values[row] : fill;
  return { type, values: filled };
}

function fillCodes({ type, codes, levels: known }: CodedColumn, fill: string): Cells {
  const levels = known.includes(fill) ? known : sortLabels([...known, fill]);
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  const recode = new Int32Array([fill, ...known].map((level) => codeOf.get(level)!));
  const filled = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) filled[row] = recode[codes[row] + 1];
  return { type, codes: filled, levels };
}

export interface KnnImputerState {
  readonly neighbours: number;
  readonly byDistance: boolean;
  /** A value that counts as missing too. */
  readonly marker: number | null;
  /** The fitted rows, with their gaps. */
  readonly donors: readonly Float64Array[];
  /** For a row that has no column in common with any donor. */
  readonly means: readonly number[];
  /** Positions among the inputs: those that are filled, and those whose gaps are marked. */
  readonly kept: readonly number[];
  readonly marked: readonly number[];
}

export const knnImputerForm: TableForm<KnnImputerState> = {
  traits: { fillsGaps: true },
  apply: impute,
  occasionalOutputs: (name) => [name, indicatorName(name)],
  sources: ({ kept, marked }, output) => [[output < kept.length ? kept[output] : marked[output - kept.length], 1]],
};

export function markedValues(table: Table, marker: number | null): readonly Float64Array[] {
  const { columns } = numericMatrix(table, 'It', { missingValues: true });
  return marker === null ? columns : columns.map((values) => values.map((value) => (value === marker ? NaN : value)));
}

function impute(state: KnnImputerState, table: Table): Table {
  const { donors, means, kept, marked } = state;
  const columns = markedValues(table, state.marker);
  const filled = columns.map((values, j) => (Number.isNaN(means[j]) ? new Float64Array(table.rows) : values.slice()));
  const distances = new Float64Array(donors[0].length);
  const shared = new Int32Array(distances.length);
  for (let row = 0; row < table.rows; row++) {
    const gaps = kept.filter((j) => Number.isNaN(filled[j][row]));
    if (gaps.length === 0) continue;
    measure(
      donors,
      columns.map((values) => values[row]),
      distances,
      shared,
    );
    for (const j of gaps) filled[j][row] = averageNearest(state, donors[j], distances) ?? means[j];
  }
  const column = (name: string, values: Float64Array): NumberColumn => ({ name, type: 'numeric', values });
  const nameOf = (j: number) => table.columns[j].name;
  const marks = marked.map((j) => column(indicatorName(nameOf(j)), markMissing(column('', columns[j]))));
  return { rows: table.rows, columns: [...kept.map((j) => column(nameOf(j), filled[j])), ...marks] };
}

/** The mean squared gap to each donor, over the columns that both have; NaN if there is none. */
function measure(
  donors: readonly Float64Array[],
  query: readonly number[],
  distances: Float64Array,
  shared: Int32Array,
): void {
  distances.fill(0);
  shared.fill(0);
  query.forEach((value, j) => {
    if (Number.isNaN(value)) return;
    const values = donors[j];
    for (let donor = 0; donor < values.length; donor++) {
      const gap = values[donor] - value;
      if (gap !== gap) continue;
      distances[donor] += gap * gap;
      shared[donor]++;
    }
  });
  for (let donor = 0; donor < distances.length; donor++) distances[donor] /= shared[donor];
}

/** Among equally near donors, the earlier ones count. */
function averageNearest({ neighbours, byDistance }: KnnImputerState, values: Float64Array, distances: Float64Array) {
  const nearest: number[] = [];
  let limit = Infinity;
  for (let donor = 0; donor < values.length; donor++) {
    if (!(distances[donor] < limit) || Number.isNaN(values[donor])) continue;
    let at = Math.min(nearest.length, neighbours - 1);
    for (; at > 0 && distances[nearest[at - 1]] > distances[donor]; at--) nearest[at] = nearest[at - 1];
    nearest[at] = donor;
    if (nearest.length === neighbours) limit = distances[nearest[neighbours - 1]];
  }
  if (nearest.length === 0) return undefined;
  // Donors that coincide with the row take the whole weight.
  const weightOf = (distance: number) =>
    distances[nearest[0]] === 0 ? Number(distance === 0) : 1 / Math.sqrt(distance);
  let sum = 0;
  let total = 0;
  for (const donor of nearest) {
    const weight = byDistance ? weightOf(distances[donor]) : 1;
    sum += weight * values[donor];
    total += weight;
  }
  return sum / total;
}
