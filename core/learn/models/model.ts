import type { ParamProblem, Params, ParamShape, ParamsOf, Task } from '../../foundation/base/params';
import type { Threads } from '../../foundation/threads/job';
import type { SparseValues } from '../../table/sparse';
import type { Prediction } from '../evaluation/prediction';
import type { PackedTrees } from './trees/packed-trees';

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

/** How a search fits several candidates at once. Each predicts in a group what it would alone, to 1e-6. */
export interface SharedWork<P> {
  /** Set when it does so to the last bit. Otherwise a result is reused only for the very same group. */
  readonly isExact?: boolean;
  /** Candidates with the same key form a group. */
  groupKey(params: P): string;
  /** Fits every candidate on `training` and predicts `held`. */
  predictGroup(candidates: readonly P[], training: TrainingSet, held: Matrix, context: GroupContext): void;
}

/** What a model takes beyond complete, dense numbers, in fitting and in predicting alike. Its form declares these. */
export interface InputTraits {
  /** Takes NaN as a missing value. Other models are never shown one. */
  readonly missingValues?: boolean;
  /** Takes `Matrix.sparse`. Other models are given those columns spelt out. */
  readonly sparse?: boolean;
  /** Takes categorical columns as they are, through `Matrix.labels`. */
  readonly categories?: boolean;
  /** Ignores the features, so any table will do. It is given a matrix with no columns. */
  readonly baseline?: boolean;
}

/** What the rest of mlpipe needs to know of a model, so that none of it goes by the model's name. */
export interface ModelTraits extends InputTraits {
  /** Uses `TrainingSet.weights`, as its scikit-learn namesake uses `sample_weight`. */
  readonly weights?: boolean;
  /** A near-perfect training score is no sign that it overfits: `always`, or `often` unless another model beats it. */
  readonly memorises?: 'always' | 'often';
  /** Parameters whose gains level off, such as the number of trees, so that a search need not be widened for them. */
  readonly levelsOff?: readonly string[];
  /** For a model with no penalty, the type that adds one. */
  readonly penalisedType?: string;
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
  /** Its scikit-learn namesake has a `decision_function` in log-odds, which is what a calibration reads. */
  readonly scoresInLogOdds?: boolean;
  /** Its trees all see every column and fit the target itself, so what their splits gain ranks the columns. */
  readonly ranksByImpurity?: boolean;
  /**
   * How hard it is to understand, for choosing among models that score alike: 0 for a baseline, 1 linear, 2 a single tree
   * or generative, 3 neighbours or kernels, 4 ensembles, 5 networks, 6 combiners.
   */
  readonly complexity: number;
  /** How a fit's time compares with a linear model's, which is the default. `pairwise` grows with the square of the rows. */
  readonly cost?: 'modest' | 'pairwise' | 'heavy';
}

/**
 * How a model's scores become its prediction. There is one score for regression, and otherwise one for each class or,
 * with two classes, perhaps only for the second.
 */
export type Link =
  // The prediction, or its logarithm.
  | 'identity'
  | 'log'
  // The second class's log-odds, or half of them.
  | 'logit'
  | 'half-logit'
  // Each class's probability, or its logarithm up to a constant.
  | 'shares'
  | 'softmax'
  // The highest score wins, and there are no probabilities.
  | 'decision'
  // Likewise, but each score also becomes a share, by the sigmoid or by a straight line from -1 to 1.
  | 'sigmoids'
  | 'ramps';

export interface Coefficients {
  /** One row for regression or two classes (for the second class), otherwise one for each class. */
  readonly weights: readonly Float64Array[];
  readonly intercepts: readonly number[];
  /** Stored only where it is not the usual one of the model's form. */
  readonly link?: Link;
}

/** A column's categories in the order of their bins, as labels or as numbers. null for other columns. */
export type KnownCategories = readonly (readonly string[] | Float64Array | null)[];

/** A score is its start plus its trees' leaves. Trees whose leaves hold one value take the scores in turn. */
export interface TreeEnsemble {
  readonly link: Link;
  readonly start: readonly number[];
  readonly trees: PackedTrees;
  /** Every leaf holds every score, and the trees are averaged. */
  readonly isAveraged?: boolean;
  /** In histogram boosting, the upper edge of each feature's bins but the last. Thresholds are then bin numbers. */
  readonly cuts?: readonly Float64Array[];
  readonly categories?: KnownCategories;
}

/**
 * A form is a shape of fitted value and what can be done with it, which needs nothing of how it was fitted. Several
 * types may share one. Each family keeps its forms in `fitted.ts`, and `forms.ts` says which type has which.
 */
export interface ModelForm<Fitted = unknown> {
  readonly traits?: InputTraits;
  predict(fitted: Fitted, x: Matrix, threads: Threads): Prediction;
  /** Explanations, reports and exports know a linear model only through this, and trees only through `trees`. */
  coefficients?(fitted: Fitted): Required<Coefficients> | undefined;
  trees?(fitted: Fitted): TreeEnsemble;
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
  /** The module of scikit-learn that has its namesake. */
  readonly pythonModule?: string;
  /** A sensible search, in the pipeline file's `grid` syntax, offered as a snippet. */
  readonly suggestedGrid?: Params;
  params(): Shape;
  /** For a classifier whose parameters decide it. */
  givesProbabilities?(params: ParamsOf<Shape>): boolean;
  /** Finds mistakes that need no fitting. `classes` is absent until the data has been read. */
  check?(params: ParamsOf<NoInfer<Shape>>, classes?: readonly string[]): ParamProblem | undefined;
}

/** The parts of a `Learner` that a family writes once for all its types. */
export interface Fitting<P, Fitted> {
  fit(params: P, training: TrainingSet, context: FitContext): Fitted;
  readonly sharedWork: SharedWork<P>;
}

/** How an estimator learns. An estimator is a model that learns from the columns. */
export interface Learner<Shape extends ParamShape = ParamShape, Fitted = unknown> extends ModelDeclaration<Shape> {
  /** Returns plain data (objects, arrays, typed arrays, numbers, text), which crosses threads and is a stored format. */
  fit(params: ParamsOf<NoInfer<Shape>>, training: TrainingSet, context: FitContext): Fitted;
  readonly sharedWork?: SharedWork<ParamsOf<NoInfer<Shape>>>;
  /** Parameters that the fit chose for itself, such as a cross-validated `C`. */
  chosenParams?(fitted: Fitted): Params;
}

export type ModelDefinition = Learner & Omit<ModelForm, 'traits'>;
