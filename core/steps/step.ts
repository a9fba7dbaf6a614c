import type { JsonPath } from '../base/errors';
import type { ParamProblem, Params, ParamShape, ParamsOf } from '../base/params';
import type { ColumnType, Table } from '../data/table';
import type { Threads } from '../parallel/job';

export type ColumnSelector =
  | readonly string[]
  | 'numeric'
  | 'categorical'
  | 'all'
  | { readonly type?: ColumnType | 'all'; readonly pattern?: string; readonly except?: readonly string[] };

/** One entry of `steps`, validated, with its defaults filled in. */
export interface StepSpec {
  readonly type: string;
  readonly name?: string;
  readonly columns?: ColumnSelector;
  readonly params: Params;
  readonly suffix?: string;
  /** Where it stands in the pipeline file, for errors. */
  readonly setting: JsonPath;
}

/** Features with their target: values for regression, otherwise indexes into `classes`, not all of which need occur. */
export interface LabelledTable {
  readonly table: Table;
  readonly y: Float64Array;
  readonly classes: readonly string[];
}

export interface StepContext {
  /** The pipeline file's folder. */
  readonly folder: string;
  /** Whether the user's own code may run. */
  readonly trusted: boolean;
  readonly threads: Threads;
  warn(message: string): void;
}

/** What every kind of step declares. */
export interface StepDeclaration<Shape extends ParamShape = ParamShape> {
  readonly type: string;
  /** Two sentences for a beginner: what it does, and when to use it. */
  readonly summary: string;
  /** The column types that it can take. Empty for a step that resamples whole rows. */
  readonly accepts: readonly ColumnType[];
  params(): Shape;
  check?(params: ParamsOf<Shape>, classes?: readonly string[]): ParamProblem | undefined;
}
