import type { ColumnType } from '../../table/table';
import type { Threshold } from '../../learn/evaluation/threshold';
import type { FittedModel } from '../../learn/models/fitted-model';
import type { Prediction } from '../../learn/models/model';
import type { Pipeline, PipelineSource } from '../pipeline/pipeline';
import type { FittedStep } from '../../learn/steps/chain';
import type { RunRecord } from './record';

export interface RowSet {
  /** Each row's line in its file. */
  readonly lines: Int32Array;
  /** Indexes into the run's classes, or target values on the transformed scale. */
  readonly y: Float64Array;
  /** Each row's `data.id`. */
  readonly ids?: readonly string[];
}

/** A feature column as the training rows had it. */
export interface InputColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly min?: number;
  readonly max?: number;
  /** The categories that occur. Absent for text. */
  readonly levels?: readonly string[];
}

export interface RunRows {
  readonly train: RowSet;
  readonly test: RowSet;
  readonly inputs: readonly InputColumn[];
}

/** Predicted classes follow the model's threshold, when it has one. */
export interface ModelPredictions {
  readonly test: Prediction;
  /** From the winning candidate, in the first repeat. `rows` index the training rows. Absent without cross-validation. */
  readonly outOfFold?: Prediction & { readonly rows: Int32Array };
}

/** All that is needed to predict from a table of features. Plain data. */
export interface TrainedModel {
  readonly steps: readonly FittedStep[];
  /** The columns that the steps give, in the model's order. */
  readonly features: readonly string[];
  readonly model: FittedModel;
  readonly threshold?: Threshold;
}

/** A run, under way or saved. Models are addressed by name; one that has not finished is an error. */
export interface Run {
  readonly record: RunRecord;
  /** The pipeline file's absolute path, and its text when the run began. */
  readonly source: PipelineSource;
  /** That text with the guided defaults written in, when it left the models to them. */
  readonly expandedText?: string;
  /** What was run, guided defaults included. */
  readonly pipeline: Pipeline;
  rows(): Promise<RunRows>;
  predictions(model: string): Promise<ModelPredictions>;
  trained(model: string): Promise<TrainedModel>;
}

/** Names a run across processes. */
export interface RunRef {
  /** The absolute path of a store, by default `.mlpipe` beside the pipeline file. */
  readonly store: string;
  readonly id: string;
}
