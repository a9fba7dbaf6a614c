import { datasetOf } from '../../experiment/dataset/run-data';
import { availableParallelism } from 'node:os';
import { sampleOf } from '../../experiment/dataset/sample-rows';
import { modelInUse, testedModel } from '../../experiment/record/final-fit';
import type { Run } from '../../experiment/record/run';
import { InputError } from '../../foundation/base/errors';
import { quote, suggest } from '../../foundation/base/text';
import { indexRange } from '../../foundation/numeric/random';
import { withPool } from '../../foundation/threads/pool';
import type { Pool } from '../../foundation/threads/routine';
import type { Table } from '../../table/table';
import { loadPredictor, type Predictor } from '../predict/predictor';
import type { Dependence } from './dependence';
import { calibrate, type Calibration } from './intervals';
import { alignedRows } from './made-up-rows';
import { swapsPerColumn } from './movement';
import { CONTRIBUTIONS, DEPENDENCE, MOVEMENTS, PREDICT_ONE } from './routines';
import type { Access } from './access';
import type { Contributions, ContributionsAsked } from './shapley/contributions';
import { batchRows, type Scale, type Subject } from './subject';
import { trendOf } from './trend';
import { streamlined } from './votes';

export interface Driver {
  readonly column: string;
  /** How far the prediction moves, on average, when the column takes another row's value. */
  readonly effect: number;
  /** Absent for free text, and past the columns that anyone reads. */
  readonly trend?: string;
  /** For the leading columns. */
  readonly dependence?: Dependence;
}

export interface Drivers {
  readonly scale: Scale;
  readonly rows: number;
  readonly areHeldOut: boolean;
  /** Every column that reaches the model, the strongest first. */
  readonly columns: readonly Driver[];
}

export const LEADING_DRIVERS = 6;
/** The report's first page of columns. Each direction costs a curve. */
const DIRECTED_DRIVERS = 15;
/** Each thread holds a copy of the model, and the work is over before more would have started. */
const MOST_THREADS = 4;
/** Few enough that threads share a short file, and that a model which is sampled still reports progress. */
const ROWS_PER_TASK = 32;
const SWAPS_PER_TASK = 2500;

export function threadsFor({ threads }: Access): number {
  return Math.min(MOST_THREADS, threads || availableParallelism());
}

/** A model with all that is needed to explain it. */
export interface Explainable {
  readonly predictor: Predictor;
  readonly subject: Subject;
}

export interface Fit {
  /** Default: the run's winner. */
  readonly model?: string;
  /** Asks for the fit that predicts new data. Otherwise it is the one that the held-out rows judged. */
  readonly final: boolean;
}

export async function loadExplainable(run: Run, { model, final }: Fit, access: Access): Promise<Explainable> {
  const predictor = await loadPredictor(run, model, access.trusted ?? true, final ? modelInUse : testedModel);
  const { record } = run;
  const subject: Subject = {
    ...predictor.model,
    trained: streamlined(predictor.model.trained),
    classes: record.classes.length,
    transform: record.target_transform,
    sample: (await run.rows()).sample ?? sampleOf(await datasetOf(run, access)),
    used: predictor.used.map(({ name }) => name),
  };
  return { predictor, subject };
}

export function withExplainer<Result>(
  explainable: Explainable,
  { threads, signal }: Access,
  use: (explainer: Explainer) => Promise<Result>,
): Promise<Result> {
  return withPool({ threads, signal }, (pool) => use(new Explainer(explainable, pool)));
}

/** Answers questions about one model on a pool, whose threads keep the model between them. */
export class Explainer {
  readonly predictor: Predictor;
  readonly subject: Subject;
  private calibrated?: Promise<Calibration>;

  constructor(
    { predictor, subject }: Explainable,
    readonly pool: Pool,
  ) {
    this.predictor = predictor;
    this.subject = subject;
  }

  /** The columns that contributions are listed by. */
  get columns(): string[] {
    return this.subject.sample.background.columns.map(({ name }) => name);
  }

  async drivers(): Promise<Drivers> {
    const { subject, pool, columns } = this;
    const isUsed = new Set(subject.used);
    const used = [...columns.keys()].filter((at) => isUsed.has(columns[at]));
    const swaps = swapsPerColumn(subject);
    const size = Math.ceil(Math.min(SWAPS_PER_TASK, batchRows(subject)) / swaps);
    const parts = await Promise.all(
      Array.from({ length: Math.ceil(used.length / size) || 1 }, (_, part) =>
        pool.run(MOVEMENTS, subject, used.slice(part * size, (part + 1) * size)),
      ),
    );
    const ranked = parts
      .flatMap(({ movements }) => movements)
      .map((effect, at) => ({ column: columns[used[at]], effect }))
      .sort((a, b) => b.effect - a.effect);
    const withCurve = async (driver: Driver, rank: number): Promise<Driver> => {
      const dependence = rank < DIRECTED_DRIVERS && driver.effect > 0 && (await this.dependence(driver.column));
      if (!dependence) return driver;
      const trend = trendOf(dependence, driver.effect, this.predictor.record);
      return { ...driver, trend, ...(rank < LEADING_DRIVERS && { dependence }) };
    };
    const { probes, probesAreHeldOut } = subject.sample;
    return {
      scale: parts[0].scale,
      rows: Math.min(swaps, probes.rows),
      areHeldOut: probesAreHeldOut,
      columns: await Promise.all(ranked.map(withCurve)),
    };
  }

  async dependence(column: string): Promise<Dependence | null> {
    const at = this.columns.indexOf(column);
    if (at < 0) throw new InputError(`The model has no column ${quote(column)}; ${suggest(column, this.columns)}`);
    return this.pool.run(DEPENDENCE, this.subject, at);
  }

  /** `row` is a table of one row, with the columns that the model uses. Someone is waiting, so it goes first. */
  predictOne(row: Table) {
    return this.pool.run(PREDICT_ONE, this.subject, this.aligned(row, indexRange(1)), { urgent: true });
  }

  /** For these rows of a table that has the columns which the model uses. */
  async contributions(
    table: Table,
    rows: Int32Array,
    question: ContributionsAsked,
    onProgress?: (done: number, total: number) => void,
  ): Promise<Contributions> {
    let done = 0;
    const parts = await Promise.all(
      Array.from({ length: Math.ceil(rows.length / ROWS_PER_TASK) }, async (_, task) => {
        const some = this.aligned(table, rows.subarray(task * ROWS_PER_TASK, (task + 1) * ROWS_PER_TASK));
        const part = await this.pool.run(CONTRIBUTIONS, this.subject, { ...question, rows: some });
        onProgress?.((done += some.rows), rows.length);
        return part;
      }),
    );
    return { ...parts[0], rows: parts.flatMap((part) => part.rows) };
  }

  /** For intervals. It is shared among callers, so no one of them can cancel it. */
  calibration(run: Run, access: Access): Promise<Calibration> {
    return (this.calibrated ??= calibrate(run, this.predictor, { ...access, signal: undefined }));
  }

  private aligned(table: Table, rows: Int32Array): Table {
    return alignedRows(table, rows, this.subject.sample.background, this.subject.used);
  }
}
