// A combiner is a model built from other models of the file, its members. It sees their predictions and no column.
import type { Params, ParamShape, ParamsOf } from '../../foundation/base/params';
import type { ModelDeclaration, Prediction } from './model';

/** Rows that each member predicted without having been fitted on them. */
export interface OutOfFold {
  /** One for each member, over all of `classes`. */
  readonly predictions: readonly Prediction[];
  /** Each member's type. */
  readonly types: readonly string[];
  readonly y: Float64Array;
  readonly weights?: Float64Array;
  /** Every class of the table, whether or not it occurs in `y`. */
  readonly classes: readonly string[];
}

/** A combiner's fitted value and what can be done with it, as `ModelForm` is for an estimator. */
export interface CombinerForm<Fitted = unknown> {
  /** Takes a prediction from each member, without its threshold. */
  combine(fitted: Fitted, predictions: readonly Prediction[]): Prediction;
  /** For one that counts its members' votes, or else averages what they give: how much each counts. */
  vote?(fitted: Fitted): Vote<Fitted>;
}

export interface Vote<Fitted = unknown> {
  readonly weights: readonly number[];
  readonly isAverage: boolean;
  /** The fitted value for only the members at these positions. */
  among(chosen: readonly number[]): Fitted;
}

export interface CombinerLearner<
  Shape extends ParamShape = ParamShape,
  Fitted = unknown,
> extends ModelDeclaration<Shape> {
  /** The parameter that names its members, or its one member. Default: `MEMBERS_PARAM`. */
  readonly membersParam?: string;
  /** Whether it learns from out-of-fold predictions, and so needs cross-validation. */
  learns(params: ParamsOf<NoInfer<Shape>>): boolean;
  /** The parameters for only the members at these positions, when the others were stopped; undefined if they cannot do. */
  withMembers?(params: ParamsOf<NoInfer<Shape>>, kept: readonly number[]): Params | undefined;
  /** Whether it chooses among its members anyway, so that it can do without one that failed. */
  toleratesFailures?(params: ParamsOf<NoInfer<Shape>>): boolean;
  /** Whether every member must give probabilities. */
  needsProbabilities?(params: ParamsOf<NoInfer<Shape>>): boolean;
  /**
   * Returns plain data, a stored format. `outOfFold` never holds a row that this fit will be scored on, and it throws
   * when cross-validation is off, so call it only if there is something to learn.
   */
  fit(params: ParamsOf<NoInfer<Shape>>, classes: readonly string[], outOfFold: () => OutOfFold): Fitted;
  chosenParams?(fitted: Fitted): Params;
}

export type CombinerDefinition = CombinerLearner & CombinerForm;

/** The parameter in which most combiners name its members. */
export const MEMBERS_PARAM = 'estimators';
