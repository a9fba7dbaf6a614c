import { heldOutScores } from '../../experiment/record/record';
import { hasLines } from '../../foundation/base/file-names';
import type { SourceTable } from '../../table/source';
import { cellText, findColumn, isCoded, type Column } from '../../table/table';
import { withPool } from '../../foundation/threads/pool';
import type { Scores } from '../../learn/evaluation/metrics/registry';
import type { Task } from '../../foundation/base/params';
import type { Predictor } from './predictor';
import { PredictionSession, type PredictionSummary, type RowPredictions } from './session';

/** A page shows no more of these, though a saved file has them all. */
const MOST_CLASSES = 8;
const MOST_INPUTS = 40;
const LONGEST_CELL = 200;

export interface ViewColumn {
  readonly title: string;
  readonly role: 'line' | 'id' | 'prediction' | 'bound' | 'probability' | 'score' | 'truth' | 'input';
  readonly numeric: boolean;
}

export interface ViewSort {
  readonly column: number;
  readonly descending: boolean;
}

/** All of a panel but its rows. Plain JSON. */
export interface PredictionOverview extends PredictionSummary {
  readonly pipeline: string;
  readonly task: Task;
  readonly target: string;
  readonly transform?: string;
  readonly threshold?: number;
  readonly positive?: string;
  /** How many rows got each class. */
  readonly classCounts: readonly (readonly [label: string, rows: number])[];
  readonly range?: { readonly min: number; readonly median: number; readonly max: number };
  /** The model's scores on the run's test rows, the run's own metrics first. */
  readonly testScores: Scores;
  readonly columns: readonly ViewColumn[];
  readonly hiddenColumns: number;
  /** Most likely first. */
  readonly initialSort: ViewSort;
}

export type ViewCell = string | number | null;

interface Field extends ViewColumn {
  cell(row: number): ViewCell;
  /** What to sort by. NaN comes last in either direction. */
  key(row: number): number;
}

/** A file's predictions held in memory, to be sorted and paged. */
export class PredictionView {
  readonly overview: PredictionOverview;
  private readonly fields: Field[];
  private sorted?: { readonly sort: ViewSort; readonly rows: Int32Array };

  private constructor(
    predictor: Predictor,
    source: SourceTable,
    predictions: RowPredictions,
    summary: PredictionSummary,
  ) {
    const { record, result } = predictor;
    const { id, target } = record.data;
    const special = (name: string | undefined, role: 'id' | 'truth') => {
      const column = name === undefined ? undefined : findColumn(source.table, name);
      return column ? [columnField(column, role)] : [];
    };
    const inputs = source.table.columns.filter(({ name }) => name !== id && name !== target);
    const { fields, leading } = predictionFields(predictor, predictions);
    const beforeTruth = predictions.low ? 3 : 2;
    const heldOut = heldOutScores(result);
    this.fields = [
      numberField(hasLines(source.path) ? 'Line' : 'Row', 'line', (row) => source.lines[row]),
      ...special(id, 'id'),
      ...fields.slice(0, beforeTruth),
      ...special(target, 'truth'),
      ...fields.slice(beforeTruth),
      ...inputs.slice(0, MOST_INPUTS).map((column) => columnField(column, 'input')),
    ];

    const values = predictions.values.filter((value) => !Number.isNaN(value)).sort();
    const counts = record.classes.map(() => 0);
    if (counts.length > 0) for (const value of values) counts[value]++;
    const median = (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
    this.overview = {
      ...summary,
      pipeline: record.pipeline,
      task: record.task,
      target,
      transform: record.target_transform,
      threshold: result.threshold,
      positive: record.positive,
      classCounts: record.classes.map((label, k) => [label, counts[k]]),
      range: counts.length === 0 && values.length > 0 ? { min: values[0], median, max: values.at(-1)! } : undefined,
      testScores: { ...Object.fromEntries(record.metrics.map((name) => [name, heldOut[name]])), ...heldOut },
      columns: this.fields.map(({ title, role, numeric }) => ({ title, role, numeric })),
      hiddenColumns: Math.max(0, inputs.length - MOST_INPUTS),
      initialSort: { column: this.fields.indexOf(leading), descending: true },
    };
  }

  /** `source` comes from `readNewData`. */
  static async of(
    predictor: Predictor,
    source: SourceTable,
    options: { threads?: number; signal?: AbortSignal },
  ): Promise<PredictionView> {
    return withPool(options, async (pool) => {
      const session = new PredictionSession(predictor, pool);
      const predictions = await session.predict(source.table, source.lines);
      return new PredictionView(predictor, source, predictions, session.finish(source));
    });
  }

  /** Rows that tie stay in the file's order. */
  page(sort: ViewSort, start: number, count: number): ViewCell[][] {
    if (this.sorted?.sort.column !== sort.column || this.sorted.sort.descending !== sort.descending) {
      const { key } = this.fields[sort.column] ?? this.fields[0];
      const sign = sort.descending ? -1 : 1;
      const keys = new Float64Array(this.overview.rows).map((_, row) =>
        Number.isNaN(key(row)) ? Infinity : sign * key(row),
      );
      const rows = new Int32Array(keys.length).map((_, row) => row).sort((a, b) => keys[a] - keys[b] || a - b);
      this.sorted = { sort, rows };
    }
    return Array.from(this.sorted.rows.subarray(start, start + count), (row) =>
      this.fields.map((field) => field.cell(row)),
    );
  }
}

/** The prediction's columns, and the one among them that ranks the rows. */
function predictionFields(
  { record }: Predictor,
  { values, probabilities, rank, low, high }: RowPredictions,
): { fields: Field[]; leading: Field } {
  const { classes, positive } = record;
  const value = numberField('Prediction', 'prediction', (row) => values[row]);
  const bounds =
    low && high
      ? [numberField('Low', 'bound', (row) => low[row]), numberField('High', 'bound', (row) => high[row])]
      : [];
  if (classes.length === 0) return { fields: [value, ...bounds], leading: value };

  const label = { ...value, numeric: false, cell: (row: number) => classes[values[row]] ?? null };
  const title = !probabilities ? 'Score' : positive === undefined ? 'Confidence' : `Probability of ${positive}`;
  const leading = numberField(title, probabilities ? 'probability' : 'score', (row) => rank[row]);
  const listed = probabilities && positive === undefined && classes.length <= MOST_CLASSES ? classes : [];
  const each = listed.map((name, k) =>
    numberField(name, 'probability', (row) => probabilities![row * classes.length + k]),
  );
  return { fields: [label, leading, ...each], leading };
}

function numberField(title: string, role: ViewColumn['role'], key: (row: number) => number): Field {
  return { title, role, numeric: true, key, cell: (row) => (Number.isNaN(key(row)) ? null : key(row)) };
}

function columnField(column: Column, role: ViewColumn['role']): Field {
  // Levels are sorted, so codes sort as their labels do.
  const key = isCoded(column)
    ? (row: number) => (column.codes[row] < 0 ? NaN : column.codes[row])
    : (row: number) => column.values[row];
  const cell = (row: number) => cellText(column, row)?.slice(0, LONGEST_CELL) ?? null;
  return { title: column.name, role, numeric: column.type === 'numeric', key, cell };
}
