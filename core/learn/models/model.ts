import type { ParamProblem, Params, ParamShape, ParamsOf, Task } from '../../foundation/base/params';
import type { Prediction } from '../evaluation/prediction';
import type { Threads } from '../../foundation/threads/job';
import type { SparseValues } from '../../table/sparse';

export type { Prediction };

/** Numeric features, one array per column. Never written to. */
export interface Matrix {
  readonly rows: number;
  readonly columns: readonly Float64Array[];
  readonly names: readonly string[];
  /** Only for a model with the `sparse` trait. Where a column has an entry here, its array in `columns` is empty. */
  readonly sparse?: readonly (SparseValues | undefined)[];
  /** Only for a model with the `categories` trait. Where a column has labels here, its values index them. */
  readonly labels?: readonly (readonly string[] | undefined)[];
}

export interface TrainingSet {
  readonly x: Matrix;
  /** Target values, or indexes into `classes`. */
  readonly y: Float64Array;
  /** How much each row counts: 0 or more, and not all 0. Only a model with the `weights` trait is given any. */
  readonly weights?: Float64Array;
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

/** The seam through which a search shares its work. A candidate predicts in a group what it would alone, to 1e-6. */
export interface SharedWork<P> {
  /** Set when it does so to the last bit. Otherwise a result is reused only for the very same group. */
  readonly isExact?: boolean;
  /** Candidates with the same key form a group. */
  groupKey(params: P): string;
  /** Fits every candidate on `training` and predicts `held`. */
  predictGroup(candidates: readonly P[], training: TrainingSet, held: Matrix, context: GroupContext): void;
}

export interface ModelTraits {
  /** Takes NaN as a missing value. Other models are never shown one. */
  readonly missingValues?: boolean;
  /** Uses `TrainingSet.weights`, as its scikit-learn namesake uses `sample_weight`. */
  readonly weights?: boolean;
  /** Takes `Matrix.sparse`. Other models are given those columns spelt out. */
  readonly sparse?: boolean;
  /** Takes categorical columns as they are, through `Matrix.labels`. */
  readonly categories?: boolean;
  /** Fits its training rows almost perfectly at no cost: `always`, or `often` and then only harmfully if it is beaten. */
  readonly memorises?: 'always' | 'often';
  /** Parameters of which more only ever levels off, so that a search need not go on past its edge. */
  readonly levelsOff?: readonly string[];
  /** For a model with no penalty, the type that adds one. */
  readonly penalisedForm?: string;
  /** Uses distances, a penalty or gradient steps, so columns on different scales distort it. */
  readonly scaleSensitive?: boolean;
  /** How it holds a feature: in `single` precision, or as `ranks`, which any size suits. Others may square it. */
  readonly precision?: 'single' | 'ranks';
  /** Reads its features as counts, and refuses negative ones. */
  readonly nonNegative?: boolean;
  /** Gives `decision` in place of `probabilities`, unless `givesProbabilities` says otherwise. */
  readonly decisionOnly?: boolean;
  /** Can be fitted on a single class. Other classifiers are always shown two or more. */
  readonly oneClass?: boolean;
  /** Ignores the features, so any table will do. It is given a matrix with no columns. */
  readonly baseline?: boolean;
  /** 0 for a baseline, 1 linear, 2 single tree or generative, 3 neighbours or kernels, 4 ensembles, 5 networks, 6 combiners. */
  readonly complexity: number;
}

export interface Coefficients {
  /** One row for regression or two classes (for the second class), otherwise one for each class. */
  readonly weights: readonly Float64Array[];
  readonly intercepts: readonly number[];
  /**
   * Absent where a score is the prediction itself, a decision score, or log-odds that go through the sigmoid or softmax.
   * With `log` the prediction is the score's exponential. With the others each class's score becomes a share, by the
   * sigmoid or by a straight line from -1 to 1, and the shares are scaled to add up to 1.
   */
  readonly link?: 'log' | 'sigmoids' | 'ramps';
}

/** What every entry of `models` declares, whether it learns from columns or from other models. */
export interface ModelDeclaration<Shape extends ParamShape = ParamShape> {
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
  /** For a classifier whose parameters decide it. */
  givesProbabilities?(params: ParamsOf<Shape>): boolean;
  /** Finds mistakes that need no fitting. `classes` is absent until the data has been read. */
  check?(params: ParamsOf<Shape>, classes?: readonly string[]): ParamProblem | undefined;
}

/** An estimator: a model that learns from the columns. */
export interface ModelDefinition<
  Shape extends ParamShape = ParamShape,
  Fitted = unknown,
> extends ModelDeclaration<Shape> {
  /** Returns plain data (objects, arrays, typed arrays, numbers, text), which crosses threads and is a stored format. */
  fit(params: ParamsOf<NoInfer<Shape>>, training: TrainingSet, context: FitContext): Fitted;
  predict(fitted: Fitted, x: Matrix, threads: Threads): Prediction;
  readonly sharedWork?: SharedWork<ParamsOf<NoInfer<Shape>>>;
  coefficients?(fitted: Fitted): Coefficients | undefined;
  /** Parameters that the fit chose for itself, such as a cross-validated `C`. */
  chosenParams?(fitted: Fitted): Params;
}

export function defineModel<Shape extends ParamShape, Fitted>(
  definition: ModelDefinition<Shape, Fitted>,
): ModelDefinition<Shape, Fitted> {
  return definition;
}
