import * as z from 'zod';
import { SQUARABLE } from '../../foundation/numeric/magnitude';
import { quote } from '../../foundation/base/text';
import type { NumberColumn, Table } from '../../table/table';
import { copyParam } from './common-params';
import { numericMatrix } from './matrix';
import { indicatorName, markMissing } from './simple-imputer';
import { momentsOf } from './statistics';
import { defineTableStep } from './step';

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

export const knnImputer = defineTableStep({
  type: 'KNNImputer',
  summary:
    'Fills each missing value with the average of the most similar rows that have one. Use it after scaling, on a table of modest size whose columns are related.',
  accepts: ['numeric'],
  traits: { fillsGaps: true, sizes: SQUARABLE },
  params: () => ({
    n_neighbors: z.int().min(1).default(5).describe('How many similar rows to average.'),
    weights: z.enum(['uniform', 'distance']).default('uniform').describe('Whether nearer rows count for more.'),
    add_indicator: z
      .boolean()
      .default(false)
      .describe('Adds a 0/1 column, missingindicator_NAME, for each column that had missing values in training.'),
    keep_empty_features: z
      .boolean()
      .default(false)
      .describe('Keeps a column that is wholly missing in training, as zeros.'),
    missing_values: z
      .number()
      .nullable()
      .default(null)
      .describe('A value to treat as missing, as well as empty cells.'),
    metric: z.literal('nan_euclidean').optional().describe('No effect: it is the only one.'),
    ...copyParam(),
  }),
  fit(params, { table }, context) {
    const donors = valuesOf(table, params.missing_values);
    const moments = donors.map((values) => momentsOf({ name: '', type: 'numeric', values }));
    const kept = [...donors.keys()].filter((j) => params.keep_empty_features || moments[j].count > 0);
    for (const [j, { name }] of table.columns.entries())
      if (!kept.includes(j))
        context.warn(`Column ${quote(name)} has no values in the rows being fitted, so it was dropped.`);
    const state: KnnImputerState = {
      neighbours: params.n_neighbors,
      byDistance: params.weights === 'distance',
      marker: params.missing_values,
      // A copy, since a column may be a view of the whole file's.
      donors: donors.map((values) => values.slice()),
      means: moments.map(({ mean }) => mean),
      kept,
      marked: [...donors.keys()].filter((j) => params.add_indicator && moments[j].count < table.rows),
    };
    return Promise.resolve({ state, output: impute(state, table) });
  },
  apply: (state, table) => Promise.resolve(impute(state, table)),
  occasionalOutputs: (name) => [name, indicatorName(name)],
  sources: ({ kept, marked }, output) => [[output < kept.length ? kept[output] : marked[output - kept.length], 1]],
});

function valuesOf(table: Table, marker: number | null): readonly Float64Array[] {
  const { columns } = numericMatrix(table, 'It', { missingValues: true });
  return marker === null ? columns : columns.map((values) => values.map((value) => (value === marker ? NaN : value)));
}

function impute(state: KnnImputerState, table: Table): Table {
  const { donors, means, kept, marked } = state;
  const columns = valuesOf(table, state.marker);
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
