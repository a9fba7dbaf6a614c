import type { JsonPath } from '../../foundation/base/errors';
import type { ParamProblem, Params, ParamShape, ParamsOf } from '../../foundation/base/params';
import type { CodedColumn, Column, ColumnType, NumberColumn, Table } from '../../table/table';
import type { Threads } from '../../foundation/threads/job';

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

/** A column before the chain has named it. */
export type Cells = Omit<NumberColumn, 'name'> | Omit<CodedColumn, 'name'>;

interface SelectingStep<Shape extends ParamShape> extends StepDeclaration<Shape> {
  /** Narrows `accepts` for these parameters. */
  acceptsWith?(params: ParamsOf<Shape>): readonly ColumnType[];
  /** How to make it take a type that `acceptsWith` rules out. */
  readonly typeFix?: string;
  /** The types that it takes when `columns` gives neither names nor a type. Default: all that it accepts. */
  defaultTypes?(params: ParamsOf<Shape>): readonly ColumnType[];
}

export interface ColumnContext extends StepContext {
  /** Which of the selected columns this is. */
  readonly position: number;
}

/** Learns about each column apart from the others. Its state is plain data, and a stored format. */
export interface ColumnStep<
  Shape extends ParamShape = ParamShape,
  State = unknown,
  Input extends Column = Column,
> extends SelectingStep<Shape> {
  readonly kind: 'column';
  /** The user chose the names of its outputs, so a clash is theirs to settle. Other outputs are numbered apart. */
  readonly userNamesOutputs?: boolean;
  checkColumns?(params: ParamsOf<Shape>, names: readonly string[]): ParamProblem | undefined;
  fit(params: ParamsOf<Shape>, column: Input, context: ColumnContext): State;
  /** Names its outputs, before any is allocated. Default: one, named as the input. */
  outputs?(state: State, name: string): readonly string[];
  /** Outputs that exist for some rows and not for others, so that a later step may name one that a fold lacks. */
  occasionalOutputs?(name: string, levels: readonly string[]): readonly string[];
  apply(state: State, column: Input, context: StepContext): readonly Cells[];
}

/** Sees all of its columns at once, with the target, and names its own outputs. */
export interface TableStep<Shape extends ParamShape = ParamShape, State = unknown> extends SelectingStep<Shape> {
  readonly kind: 'table';
  fit(params: ParamsOf<Shape>, input: LabelledTable, context: StepContext): Promise<{ state: State; output: Table }>;
  apply(state: State, input: Table, context: StepContext): Promise<Table>;
}

/** Changes which rows are fitted, and does nothing to rows being scored. */
export interface SamplerStep<Shape extends ParamShape = ParamShape> extends StepDeclaration<Shape> {
  readonly kind: 'sampler';
  resample(params: ParamsOf<Shape>, input: LabelledTable, context: StepContext): LabelledTable;
}

export type StepDefinition = ColumnStep | TableStep | SamplerStep;

/** What a column step learned about one input. */
export interface FittedColumn<State = unknown> {
  readonly input: string;
  readonly type: ColumnType;
  readonly outputs: readonly string[];
  readonly state: State;
}

/** Plain data, and a stored format. */
export interface FittedStep {
  readonly type: string;
  readonly name?: string;
  readonly setting: JsonPath;
  /** Present when the inputs stay beside the outputs, whose names end with it. */
  readonly suffix?: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** What a column step learned, in the order of `inputs`. */
  readonly columns?: readonly FittedColumn[];
  /** What a table step learned. */
  readonly state?: unknown;
}

export function defineColumnStep<Shape extends ParamShape, State, Input extends Column = Column>(
  definition: Omit<ColumnStep<Shape, State, Input>, 'kind'>,
): ColumnStep<Shape, State, Input> {
  return { kind: 'column', ...definition };
}

export function defineTableStep<Shape extends ParamShape, State>(
  definition: Omit<TableStep<Shape, State>, 'kind'>,
): TableStep<Shape, State> {
  return { kind: 'table', ...definition };
}

export function defineSampler<Shape extends ParamShape>(
  definition: Omit<SamplerStep<Shape>, 'kind' | 'accepts'>,
): SamplerStep<Shape> {
  return { kind: 'sampler', accepts: [], ...definition };
}

export function numbers(values: Float64Array): Cells {
  return { type: 'numeric', values };
}
