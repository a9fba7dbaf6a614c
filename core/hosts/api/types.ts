// The package's public types. The declarations made from them must stand alone, so the build spells out the one import.
import type { MetricName } from '../../learn/evaluation/metrics/registry';

export type Task = 'classification' | 'regression';

export type Metric = MetricName;

/** A metric that does not apply is absent. */
export type Scores = Partial<Record<Metric, number>>;

export interface ModelResult {
  readonly name: string;
  readonly type: string;
  /** `waiting` and `running` never occur in a finished run. */
  readonly status: 'ok' | 'failed' | 'cancelled' | 'waiting' | 'running';
  readonly error?: string;
  readonly warnings: readonly string[];
  /** After the steps. */
  readonly n_features?: number;
  readonly best_params: Readonly<Record<string, unknown>>;
  readonly search: readonly { readonly params: Readonly<Record<string, unknown>>; readonly mean: Scores }[];
  readonly threshold?: number;
  readonly cv: Partial<Record<Metric, { readonly mean: number; readonly std: number }>>;
  readonly train: Scores;
  /** Empty when the pipeline has `"split": false`. */
  readonly test: Scores;
  /** Set in place of `test`, from each row's prediction in the fold that held it out. */
  readonly out_of_fold?: Scores;
  /** Test rows; true class by predicted class. */
  readonly confusion?: readonly (readonly number[])[];
}

/** What `mlpipe run --json` prints. */
export interface RunRecord {
  readonly version: 1;
  readonly id: string;
  readonly status: 'done' | 'cancelled' | 'running';
  readonly task: Task;
  /** Sorted; empty for regression. */
  readonly classes: readonly string[];
  readonly metrics: readonly Metric[];
  readonly rows: { readonly train: number; readonly test: number };
  /** The winner by cross-validation, if there is one. */
  readonly best: string | null;
  readonly models: readonly ModelResult[];
  readonly advice: readonly { readonly code: string; readonly message: string; readonly columns: readonly string[] }[];
}

export interface RunOptions {
  /** Runs only the model of this name. */
  readonly model?: string;
  /** The folder that holds runs. Default: `.mlpipe` beside the pipeline file. */
  readonly store?: string;
  /** Default: true. */
  readonly save?: boolean;
  /** Fits everything again, reusing nothing from earlier runs. */
  readonly fresh?: boolean;
  /** Default: one for each core. */
  readonly threads?: number;
  /** Once training has begun, aborting keeps the models that have finished. */
  readonly signal?: AbortSignal;
  /** Counts fits. The time left is given once it can be estimated. */
  onProgress?(done: number, total: number, secondsLeft?: number): void;
}

export interface Run {
  readonly record: RunRecord;
  /** Why the run could not be saved. Its results and models are still whole. */
  readonly saveError?: string;
  /** The model of that name, or else the winner. */
  model(name?: string): Promise<Model>;
}

export interface LoadOptions {
  /** Default: the run's winner. */
  readonly model?: string;
  /** The folder that holds runs. Default: every `.mlpipe` in or below the current folder. */
  readonly store?: string;
}

export interface FinalizeOptions extends LoadOptions {
  readonly threads?: number;
  readonly signal?: AbortSignal;
}

export interface Prediction {
  /** A class, or a number in the target's own unit; null for a row that was filtered out or that the model cannot take. */
  readonly prediction: string | number | null;
  /** The ends of the interval, when one is asked for. */
  readonly low?: number;
  readonly high?: number;
  /** By class, for a model that gives them. */
  readonly probabilities?: Readonly<Record<string, number>>;
}

export interface Note {
  readonly code: string;
  readonly level: 'info' | 'warning';
  readonly message: string;
  readonly column?: string;
  /** The first few lines of the file, or indexes of the objects, that it concerns. */
  readonly lines?: readonly number[];
}

export interface PredictOptions {
  /** For a regression, adds a range that holds this share of true values, such as 0.9. */
  readonly interval?: number;
  /** Hears of unseen categories, far-out values and rows with no prediction. Default: warnings go to `process.emitWarning`. */
  onNote?(note: Note): void;
}

export interface FileOptions {
  /** The sheet, when the file is a workbook. */
  readonly sheet?: string;
  /** Overrides for what is otherwise detected, as in a pipeline file's `data.csv`. */
  readonly csv?: {
    readonly delimiter?: string;
    readonly encoding?: string;
    readonly decimal?: '.' | ',';
    readonly header?: boolean;
    readonly header_rows?: number;
    readonly skip_rows?: number;
    readonly keep_rows?: boolean;
    readonly missing?: readonly string[];
    readonly date_order?: 'dmy' | 'mdy' | 'ymd';
  };
  readonly threads?: number;
  readonly signal?: AbortSignal;
}

export interface PredictFileOptions extends FileOptions, Pick<PredictOptions, 'interval'> {
  /** Writes only an ID, by default `data.id`, and the prediction or the probabilities. */
  readonly submission?: { readonly id?: string; readonly probability?: boolean };
}

export interface ExplainOptions {
  /** Default: the positive class, or among many the one that is predicted for most of the rows. */
  readonly class?: string;
  /** Explains the model's own score, such as log-odds, in place of the probability or the target's unit. */
  readonly raw?: boolean;
}

/** What `mlpipe explain RUN DATA --json` prints. */
export interface Explanation {
  readonly class?: string;
  /** What `base`, the values and the contributions are measured in, such as `probability` or `value`. */
  readonly scale: string;
  readonly method: string;
  /** The mean prediction of a sample of the training rows. */
  readonly base: number;
  readonly rows: readonly {
    readonly prediction: string | number | null;
    /** `base` plus the contributions; null for a row with no prediction. */
    readonly value: number | null;
    readonly contributions: Readonly<Record<string, number>>;
  }[];
  readonly notes: readonly Note[];
}

/** What `mlpipe explain RUN --json` prints. */
export interface Overview {
  /** How good the model is, in plain words. */
  readonly summary: readonly string[];
  /** The strongest first. `effect` is how far the prediction moves when the column takes another row's value. */
  readonly drivers: readonly { readonly column: string; readonly effect: number; readonly trend?: string }[];
  readonly unit: string;
}

export interface PredictionSummary {
  readonly rows: number;
  /** Rows with a prediction. */
  readonly predicted: number;
  /** Present when the file holds the target. */
  readonly scores?: {
    readonly rows: number;
    readonly metrics: Scores;
    readonly confusion?: readonly (readonly number[])[];
  };
  readonly notes: readonly Note[];
}

/** A trained model with its steps and threshold. It does not need the training file. */
export interface Model {
  readonly name: string;
  /** The id of its run. */
  readonly run: string;
  readonly task: Task;
  readonly classes: readonly string[];
  /** The columns that new data must have, with their training types. */
  readonly columns: readonly { readonly name: string; readonly type: 'numeric' | 'categorical' | 'date' | 'text' }[];
  /** One prediction for each object, in order. Values are strings, numbers, booleans, Dates, or null for missing. */
  predict(rows: readonly object[], options?: PredictOptions): Promise<Prediction[]>;
  /** Streams a CSV file into another, as `mlpipe predict --out` does. */
  predictFile(input: string, output: string, options?: PredictFileOptions): Promise<PredictionSummary>;
  overview(): Promise<Overview>;
  /** Shapley contributions, by the table's own columns. */
  explain(rows: readonly object[], options?: ExplainOptions): Promise<Explanation>;
  explainFile(input: string, options?: ExplainOptions & FileOptions): Promise<Explanation>;
}
