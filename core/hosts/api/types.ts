// The package's public types. This file imports nothing, so that the declarations made from it stand alone.

export type Task = 'classification' | 'regression';

export type Metric =
  | 'accuracy'
  | 'balanced_accuracy'
  | 'precision'
  | 'recall'
  | 'f1'
  | 'roc_auc'
  | 'average_precision'
  | 'log_loss'
  | 'r2'
  | 'rmse'
  | 'mae';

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
  readonly test: Scores;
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
  /** Default: one for each core. */
  readonly threads?: number;
  /** Once training has begun, aborting keeps the models that have finished. */
  readonly signal?: AbortSignal;
  /** Counts fits. */
  onProgress?(done: number, total: number): void;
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

export interface Prediction {
  /** A class, or a number in the target's own unit; null for a row that was filtered out or that the model cannot take. */
  readonly prediction: string | number | null;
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
  /** Hears of unseen categories, far-out values and rows with no prediction. Default: warnings go to `process.emitWarning`. */
  onNote?(note: Note): void;
}

export interface PredictFileOptions {
  /** Overrides for what is otherwise detected, as in a pipeline file's `data.csv`. */
  readonly csv?: {
    readonly delimiter?: string;
    readonly encoding?: string;
    readonly decimal?: '.' | ',';
    readonly header?: boolean;
    readonly skip_rows?: number;
    readonly missing?: readonly string[];
    readonly date_order?: 'dmy' | 'mdy' | 'ymd';
  };
  readonly threads?: number;
  readonly signal?: AbortSignal;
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
}
