import type { JsonPath } from '../../foundation/base/errors';
import type { Fix } from '../../foundation/base/json-edits';
import type { MetricName, Scores } from '../../foundation/base/metrics';
import type { Params, Task } from '../../foundation/base/params';
import type { CsvFormat, ReadNote } from '../../table/source';
import type { ColumnType } from '../../table/table';
import type { TargetTransform } from '../pipeline/pipeline';

export interface CvScore {
  readonly mean: number;
  /** Over the folds, dividing by their number, as NumPy does. */
  readonly std: number;
  readonly folds: readonly number[];
}

export type CvScores = Partial<Record<MetricName, CvScore>>;

export interface CandidateResult {
  readonly params: Params;
  readonly mean: Scores;
  readonly std: Scores;
  readonly error?: string;
}

export interface ModelResult {
  readonly name: string;
  readonly type: string;
  /** `waiting` and `running` occur only while the run is under way. */
  readonly status: 'ok' | 'failed' | 'cancelled' | 'waiting' | 'running';
  readonly error?: string;
  readonly warnings: readonly string[];
  /** Set on a model that ignores the features. */
  readonly baseline?: true;
  readonly n_features?: number;
  /** What the search chose, or the fit chose for itself. */
  readonly best_params: Params;
  readonly search_kind?: 'grid' | 'random';
  readonly search: readonly CandidateResult[];
  /** The index in `search` of the winning candidate. */
  readonly best_index?: number;
  /** The probability of the positive class above which it is predicted, when fixed or tuned. */
  readonly threshold?: number;
  /** As scikit-learn scores the estimator, before any threshold. `cvOf` gives the scores of the model as it predicts. */
  readonly cv: CvScores;
  /** The same folds with the threshold applied. */
  readonly cv_at_threshold?: CvScores;
  readonly train: Scores;
  readonly test: Scores;
  /** Test rows; true class by predicted class. */
  readonly confusion?: readonly (readonly number[])[];
}

export interface Finding {
  readonly code: string;
  readonly severity: 'warning' | 'info';
  readonly title: string;
  /** The evidence, in this run's numbers. */
  readonly message: string;
  /** Why it matters, in plain words. */
  readonly explanation: string;
  readonly columns: readonly string[];
  readonly models: readonly string[];
  /** The pipeline already deals with it; the message says how. */
  readonly handled: boolean;
  /** The line of the pipeline file that it points at. */
  readonly setting?: JsonPath;
  /** Alternatives, the recommended one first. They address the pipeline file as it was when the run began. */
  readonly fixes: readonly Fix[];
}

export interface FileStamp {
  /** As the pipeline file gives it. */
  readonly path: string;
  readonly hash: string;
  readonly bytes: number;
  readonly modified: number;
}

export interface DataSummary extends FileStamp {
  readonly target: string;
  readonly id?: string;
  /** Rows in the file. */
  readonly rows: number;
  readonly format: CsvFormat;
  readonly notes: readonly ReadNote[];
  /** Every column of the file, as it was read. */
  readonly columns: readonly { readonly name: string; readonly type: ColumnType }[];
  /** The columns that the steps start from. */
  readonly features: readonly string[];
  readonly left_out_columns: readonly { readonly column: string; readonly reason: string }[];
  readonly left_out_rows: {
    readonly no_target: number;
    readonly filtered: number;
    readonly duplicates: number;
    readonly sampled: number;
    readonly undersampled: number;
  };
  readonly test_file?: FileStamp;
}

export interface Validation {
  readonly kind: 'stratified' | 'plain' | 'group' | 'time';
  readonly folds: number;
  readonly repeats: number;
}

/** What `--json` prints and the store keeps. Plain JSON, and a released format: add to it, never rename. */
export interface RunRecord {
  readonly version: 1;
  readonly id: string;
  /** The pipeline file's name without its ending. */
  readonly pipeline: string;
  /** ISO 8601. */
  readonly created: string;
  readonly status: 'done' | 'cancelled' | 'running';
  readonly seconds: number;
  readonly task: Task;
  readonly classes: readonly string[];
  /** Set for two classes. */
  readonly positive?: string;
  /** When set, every score and stored prediction is on the transformed scale. */
  readonly target_transform?: TargetTransform;
  /** Those measured in cross-validation. The first one leads. */
  readonly metrics: readonly MetricName[];
  readonly validation: Validation | null;
  readonly data: DataSummary;
  readonly rows: { readonly train: number; readonly test: number };
  /** Rows of each class. `all` counts every usable row, before any sampling. */
  readonly class_counts?: {
    readonly all: readonly number[];
    readonly train: readonly number[];
    readonly test: readonly number[];
  };
  /** Equal for two runs that were judged on the same rows of the same file, for the same target. */
  readonly test_rows_hash: string;
  readonly best: string | null;
  readonly models: readonly ModelResult[];
  /** Added when the pipeline lists no baseline of its own. */
  readonly baseline?: ModelResult;
  /** Most important first. */
  readonly advice: readonly Finding[];
}

/** The listed models, then the added baseline if there is one. */
export function allModels(record: RunRecord): ModelResult[] {
  return record.baseline ? [...record.models, record.baseline] : [...record.models];
}

/** The cross-validation scores to show and to rank by. */
export function cvOf(model: ModelResult): CvScores {
  return model.cv_at_threshold ?? model.cv;
}

export function baselineOf(record: RunRecord): ModelResult | undefined {
  return allModels(record).find((model) => model.baseline);
}

export function winnerOf(record: RunRecord): ModelResult | undefined {
  return record.models.find((model) => model.name === record.best);
}
