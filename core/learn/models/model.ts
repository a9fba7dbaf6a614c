import type { ParamProblem, Params, ParamShape, ParamsOf, Task } from '../../foundation/base/params';
import type { Prediction } from '../evaluation/prediction';
import type { Threads } from '../../foundation/threads/job';

export type { Prediction };

/** Numeric features, one array per column. Never written to. */
export interface Matrix {
  readonly rows: number;
  readonly columns: readonly Float64Array[];
  readonly names: readonly string[];
}

export interface TrainingSet {
  readonly x: Matrix;
  /** Target values, or indexes into `classes`. */
  readonly y: Float64Array;
  /** The sorted labels that occur in `y`; empty for regression. A fold may have fewer than the whole table. */
  readonly classes: readonly string[];
}

export interface FitContext {
  readonly threads: Threads;
  /** Tells the user something about a fit that still gave a model, such as stopping short of convergence. */
  warn(message: string): void;
}

/** Where a group of candidates reports. Each candidate gets exactly one `done` or `fail`, in any order. */
export interface GroupContext {
  readonly threads: Threads;
  done(candidate: number, prediction: Prediction): void;
  fail(candidate: number, error: unknown): void;
  warn(candidate: number, message: string): void;
}

/** The seam through which a search shares its work. A candidate predicts in a group exactly what it would alone. */
export interface SharedWork<P> {
  /** Candidates with the same key form a group. */
  groupKey(params: P): string;
  /** Fits every candidate on `training` and predicts `held`. */
  predictGroup(candidates: readonly P[], training: TrainingSet, held: Matrix, context: GroupContext): void;
}

export interface ModelTraits {
  /** Takes NaN as a missing value. Other models are never shown one. */
  readonly missingValues?: boolean;
  /** Uses distances, a penalty or gradient steps, so columns on different scales distort it. */
  readonly scaleSensitive?: boolean;
  /** Gives `decision` in place of `probabilities`. */
  readonly decisionOnly?: boolean;
  /** Can be fitted on a single class. Other classifiers are always shown two or more. */
  readonly oneClass?: boolean;
  /** Ignores the features, so any table will do. It is given a matrix with no columns. */
  readonly baseline?: boolean;
  /** 0 for a baseline, 1 linear, 2 single tree or generative, 3 neighbours or kernels, 4 ensembles, 5 networks. */
  readonly complexity: number;
}

export interface Coefficients {
  /** One row for regression or two classes (for the second class), otherwise one for each class. */
  readonly weights: readonly Float64Array[];
  readonly intercepts: readonly number[];
}

export interface ModelDefinition<Shape extends ParamShape = ParamShape, Fitted = unknown> {
  /** scikit-learn's class name. */
  readonly type: string;
  readonly task: Task;
  readonly family: string;
  /** Two sentences for a beginner: what it is, and when it does well. */
  readonly summary: string;
  readonly traits: ModelTraits;
  /** A sensible search, in the pipeline file's `grid` syntax, offered as a snippet. */
  readonly suggestedGrid?: Params;
  params(): Shape;
  /** Finds mistakes that need no fitting. `classes` is absent until the data has been read. */
  check?(params: ParamsOf<Shape>, classes?: readonly string[]): ParamProblem | undefined;
  /** Returns plain data (objects, arrays, typed arrays, numbers, text), which crosses threads and is a stored format. */
  fit(params: ParamsOf<Shape>, training: TrainingSet, context: FitContext): Fitted;
  predict(fitted: Fitted, x: Matrix, threads: Threads): Prediction;
  readonly sharedWork?: SharedWork<ParamsOf<Shape>>;
  coefficients?(fitted: Fitted): Coefficients | undefined;
  /** Parameters that the fit chose for itself, such as a cross-validated `C`. */
  chosenParams?(fitted: Fitted): Params;
}

export function defineModel<Shape extends ParamShape, Fitted>(
  definition: ModelDefinition<Shape, Fitted>,
): ModelDefinition<Shape, Fitted> {
  return definition;
}
