import type { JsonPath } from '../../foundation/base/errors';
import type { ParamProblem, Params, ParamShape, ParamsOf } from '../../foundation/base/params';
import type { Sizes } from '../../foundation/numeric/magnitude';
import type { CodedColumn, Column, ColumnType, NumberColumn, Table } from '../../table/table';
import type { ApplyContext, StepContext } from './context';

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

/** What is known of the rows being fitted, besides their features. */
export interface Target {
  /** Values for regression, otherwise indexes into `classes`, not all of which need occur. */
  readonly y: Float64Array;
  /** For the model. A sampler carries them along with its rows, and other steps learn without them. */
  readonly weights?: Float64Array;
  readonly classes: readonly string[];
  /** A code for each row, when the split keeps groups whole. */
  readonly groups?: ArrayLike<number>;
  /** The split is by time, and the rows are in that order. */
  readonly ordered?: boolean;
  /** Each row's place in time, once a sampler has moved ordered rows. */
  readonly places?: Int32Array;
}

export interface LabelledTable extends Target {
  readonly table: Table;
}

/** What advice, the guide and the editor need to know of a step, so that none of them goes by its name. */
export interface StepTraits {
  /** Turns categories into numbers. */
  readonly encodesCategories?: boolean;
  /** Each output is 0 or 1, and marks one category. */
  readonly givesIndicators?: boolean;
  /** Turns dates into numbers. */
  readonly expandsDates?: boolean;
  readonly fillsGaps?: boolean;
  /** Removes its columns or makes something else of them, so what they looked like no longer matters. */
  readonly consumesColumns?: boolean;
  /** Would take every column by default, which is seldom meant. */
  readonly wantsNamedColumns?: boolean;
  /** Runs the user's own code, which only training in a trusted workspace may do. */
  readonly runsUserCode?: boolean;
  /** Maps each number to one number, whatever its row and without fail, so a sparse column stays sparse. */
  readonly rescales?: boolean;
  /** It goes wrong on a column whose largest value is outside these, and says so. */
  readonly sizes?: Sizes;
  /** Turns text into a sparse column for each term. */
  readonly readsText?: boolean;
  /** Learns from the target. */
  readonly usesTarget?: boolean;
  /** Transforms each fitted row by what other rows taught it, so not as it would transform that row later. */
  readonly crossFits?: boolean;
  /** Adds its outputs beside its inputs, even without a suffix. */
  readonly keepsInputs?: boolean;
  /** Takes the columns that its `formula` parameter names. */
  readonly readsFormula?: boolean;
  /** Only keeps or drops columns, and may choose others in another fold. */
  readonly filters?: boolean;
}

/** What every kind of step declares. */
export interface StepDeclaration<Shape extends ParamShape = ParamShape> {
  readonly type: string;
  /** Two sentences for a beginner: what it does, and when to use it. */
  readonly summary: string;
  /** The column types that it can take. Empty for a step that resamples whole rows. */
  readonly accepts: readonly ColumnType[];
  readonly traits?: StepTraits;
  /** The Python module that has its namesake. An exported script defines the others itself. */
  readonly pythonModule?: string;
  params(): Shape;
  check?(params: ParamsOf<NoInfer<Shape>>, classes?: readonly string[]): ParamProblem | undefined;
}

/** A column before the chain has named it. */
export type Cells = Omit<NumberColumn, 'name'> | Omit<CodedColumn, 'name'>;

interface SelectingStep<Shape extends ParamShape> extends StepDeclaration<Shape> {
  /** The user chose the names of its outputs, so a clash is theirs to settle. Other outputs are numbered apart. */
  readonly userNamesOutputs?: boolean;
  /** The columns that its parameters name, for a step that takes no `columns`. */
  namedColumns?(params: ParamsOf<Shape>): { readonly param: string; readonly names: readonly string[] };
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
  /** Absent when the step is fitted only to count its outputs. */
  readonly target?: Target;
}

/**
 * A form is a shape of state, which is plain data and a stored format, and what can be done with it. It needs nothing of
 * how the state was learned. Each family keeps its forms in `fitted.ts`, and `forms.ts` says which type has which.
 */
export interface ColumnForm<State = unknown, Input extends Column = Column> {
  /** Those that say what it does to columns. Its declaration adds the others. */
  readonly traits?: StepTraits;
  /** Names its outputs, before any is allocated. Default: one, named as the input. */
  outputs?(state: State, name: string): readonly string[];
  /** Outputs that exist for some rows and not for others, so that a later step may name one that a fold lacks. */
  occasionalOutputs?(name: string, levels: readonly string[]): readonly string[];
  apply(state: State, column: Input, context: ApplyContext): readonly Cells[];
}

/** The form of a step that sees all of its columns at once, and names its own outputs. */
export interface TableForm<State = unknown> {
  readonly traits?: StepTraits;
  /** As for a column step, of any one input. */
  occasionalOutputs?(name: string): readonly string[];
  apply(state: State, input: Table): Table;
  /** The inputs that an output was made from, by position, each with a weight. Default: all of them alike. */
  sources?(state: State, output: number): Iterable<readonly [input: number, weight: number]>;
}

/** Learns about each column apart from the others. */
export interface ColumnLearner<
  Shape extends ParamShape = ParamShape,
  State = unknown,
  Input extends Column = Column,
> extends SelectingStep<Shape> {
  checkColumns?(params: ParamsOf<NoInfer<Shape>>, names: readonly string[]): ParamProblem | undefined;
  fit(params: ParamsOf<Shape>, column: Input, context: ColumnContext): State;
  /** In place of `apply` for the rows being fitted. */
  crossFit?(params: ParamsOf<Shape>, column: Input, target: Target): readonly Cells[];
}

export interface Learned<State> {
  readonly state: State;
  /** In place of what `apply` makes of the rows being fitted. */
  readonly output?: Table;
}

/** Learns from all of its columns at once, with the target. */
export interface TableLearner<Shape extends ParamShape = ParamShape, State = unknown> extends SelectingStep<Shape> {
  fit(params: ParamsOf<Shape>, input: LabelledTable, context: StepContext): Learned<State> | Promise<Learned<State>>;
}

export type ColumnStep = ColumnLearner & ColumnForm & { readonly kind: 'column' };

export interface TableStep<Shape extends ParamShape = ParamShape, State = unknown>
  extends TableLearner<Shape, State>, Omit<TableForm<State>, 'apply'> {
  readonly kind: 'table';
  /** Only the user's own code, which has no form, needs the context and the wait. */
  apply(state: State, input: Table, context: StepContext): Table | Promise<Table>;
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

export function numbers(values: Float64Array): Cells {
  return { type: 'numeric', values };
}
