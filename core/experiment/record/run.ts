import type { CodeAccess } from '../../learn/steps/context';
import type { TrainedColumn } from '../../table/source';
import type { ColumnType } from '../../table/table';
import type { Threshold } from '../../learn/evaluation/prediction';
import type { FittedModel } from '../../learn/models/fitted-model';
import type { Prediction } from '../../learn/models/model';
import type { Pipeline, PipelineSource } from '../pipeline/pipeline';
import type { FittedStep } from '../../learn/steps/step';
import type { RunRecord } from './record';
import type { RowSample } from './row-sample';

export interface RowSet {
  /** Each row's line in its file. */
  readonly lines: Int32Array;
  /** Indexes into the run's classes, or target values on the transformed scale. */
  readonly y: Float64Array;
  /** Each row's `data.weight`. */
  readonly weights?: Float64Array;
  /** A code for each row's `split.group`. */
  readonly groups?: Int32Array;
  /** Each row's `split.order`. */
  readonly times?: Float64Array;
  /** Each row's `data.id`. */
  readonly ids?: readonly string[];
}

/**
 * The profile of a feature in the training rows, from which every warning about new data is worked out. A stored
 * format. Dates and numbers have a range, and categories their `levels`. Older runs lack the fields below `type`.
 */
export interface InputColumn extends TrainedColumn {
  readonly type: ColumnType;
  /** The share of the rows that lack a value. */
  readonly gaps?: number;
  readonly mean?: number;
  readonly std?: number;
  /** The same of the logarithm of a number's size, zeros aside. A change of unit shifts its mean. */
  readonly magnitude?: { readonly mean: number; readonly std: number };
}

export interface RunRows {
  readonly train: RowSet;
  /** In a run with no test rows, the out-of-fold rows. */
  readonly test: RowSet;
  readonly inputs: readonly InputColumn[];
  /** Older runs lack it. */
  readonly sample?: RowSample;
}

/** Predicted classes follow the model's threshold, when it has one. */
export interface ModelPredictions {
  /** Of `RunRows.test`. */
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
  /** Lower predictions are raised to this, which is on the transformed scale. */
  readonly floor?: number;
  /** For a combiner, which has no steps or features of its own: the models that it is built from, in its order. */
  readonly members?: readonly { readonly name: string; readonly trained: TrainedModel }[];
}

/** All that a thread needs to predict. */
export interface ModelAtWork extends CodeAccess {
  readonly trained: TrainedModel;
}

/** The models within a trained one that take columns: itself, unless it is a combiner. */
export function estimatorsOf(trained: TrainedModel): TrainedModel[] {
  return trained.members ? trained.members.flatMap((member) => estimatorsOf(member.trained)) : [trained];
}

/** Says that a model has been fitted again on every labelled row, after its run. Plain JSON, and a stored format. */
export interface FinalNote {
  readonly model: string;
  readonly rows: number;
  /** The rows that `split.undersample` then cut, so that the classes are balanced as they were in the tested fit. */
  readonly undersampled?: number;
  /** ISO 8601. */
  readonly created: string;
  readonly warnings: readonly string[];
}

/** Plain data, and a stored format. */
export interface FinalFit {
  readonly trained: TrainedModel;
  readonly inputs: readonly InputColumn[];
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
  /** The fit that was tested. `modelInUse` gives the one for new data. */
  trained(model: string): Promise<TrainedModel>;
  /** Only a saved run has these. */
  readonly finalFits?: readonly FinalNote[];
  finalFit?(model: string): Promise<FinalFit>;
}

/** Names a run across processes. */
export interface RunRef {
  /** The absolute path of a store, by default `.mlpipe` beside the pipeline file. */
  readonly store: string;
  readonly id: string;
  /** Set for a run's folder that was copied out of its store. `store` is then the folder that it lies in. */
  readonly isLoose?: boolean;
}
