import * as z from 'zod';
import type { Params, Task } from '../../../foundation/base/params';
import { ONE_THREAD } from '../../../foundation/threads/job';
import { defineCombiner, type OutOfFold } from '../combiner';
import { ignoredParams } from '../common-params';
import { findEstimator } from '../estimators';
import { fitModel, type FittedModel, predictModel } from '../fitted-model';
import type { Matrix, Prediction } from '../model';
import { COMBINER_KIND, fileFolds, keptMembers, memberList, scoreColumn } from './common';

export interface FinalEstimator {
  readonly type: string;
  readonly params?: Params;
}

/** A stored format. */
export interface FittedStacking {
  readonly final: FittedModel;
  /** 0 for regression. */
  readonly classes: number;
  /** Whether the members give it their predicted classes, and not their scores. */
  readonly usesLabels: boolean;
}

const USUAL_FINAL: Record<Task, string> = { classification: 'LogisticRegression', regression: 'RidgeCV' };

const stackingParams = (task: Task) => ({
  estimators: memberList(),
  final_estimator: z
    .strictObject({
      type: z.string().describe('Which model.'),
      params: z.record(z.string(), z.unknown()).optional().describe('Its parameters.'),
    })
    .default(() => withDefaults(USUAL_FINAL[task]))
    .describe(
      `The model that learns from the members’ predictions, as { "type", "params" }. Default: ${USUAL_FINAL[task]}.`,
    ),
  cv: fileFolds(),
  passthrough: z
    .literal(false)
    .optional()
    .describe('No effect: only false, since the final model sees predictions and no column.'),
  ...ignoredParams(),
});

/** A written one is filled in when its file is read, since the threads that fit have no schemas. */
function withDefaults(type: string): Required<FinalEstimator> {
  return { type, params: z.object(findEstimator(type)!.params()).parse({}) };
}

/** With two classes, one probability says all; the other would be collinear with it. */
function stackedMatrix(predictions: readonly Prediction[], classes: number, usesLabels: boolean): Matrix {
  const rows = predictions[0].values.length;
  const columns = predictions.flatMap(({ values, probabilities, decision }) => {
    const scores = usesLabels ? undefined : (probabilities ?? decision);
    if (!scores) return [values];
    const kept = classes > 2 ? [...Array(classes).keys()] : [probabilities ? 1 : 0];
    return kept.map((k) => scoreColumn(scores, rows, k));
  });
  return { rows, columns, names: columns.map((_, at) => `prediction_${at + 1}`) };
}

function fitStack({ type, params = {} }: FinalEstimator, usesLabels: boolean, outOfFold: OutOfFold): FittedStacking {
  const { predictions, y, weights, classes } = outOfFold;
  const model = findEstimator(type)!;
  const x = stackedMatrix(predictions, classes.length, usesLabels);
  const training = { x, y, classes, weights: model.traits.weights ? weights : undefined };
  const final = fitModel(model, params, training, { threads: ONE_THREAD, warn() {} });
  return { final, classes: classes.length, usesLabels };
}

function combine({ final, classes, usesLabels }: FittedStacking, predictions: readonly Prediction[]): Prediction {
  return predictModel(final, stackedMatrix(predictions, classes, usesLabels), ONE_THREAD);
}

export const StackingClassifier = defineCombiner({
  ...COMBINER_KIND,
  type: 'StackingClassifier',
  task: 'classification',
  summary:
    'Trains a last model on the out-of-fold predictions of other models of this file. It does well with many rows, when each member is strong where another is weak.',
  params: () => ({
    ...stackingParams('classification'),
    stack_method: z
      .enum(['auto', 'predict_proba', 'predict'])
      .default('auto')
      .describe(
        'What the members give: "auto" takes probabilities, or else scores; "predict" takes the predicted class.',
      ),
  }),
  learns: () => true,
  withMembers: (params, kept) => keptMembers(params, kept),
  needsProbabilities: ({ stack_method }) => stack_method === 'predict_proba',
  givesProbabilities: ({ final_estimator: final }) =>
    !findEstimator(final.type)?.traits.decisionOnly || final.params?.probability === true,
  fit: (params, _, outOfFold) => fitStack(params.final_estimator, params.stack_method === 'predict', outOfFold()),
  combine,
});

export const StackingRegressor = defineCombiner({
  ...COMBINER_KIND,
  type: 'StackingRegressor',
  task: 'regression',
  summary:
    'Trains a last model on the out-of-fold predictions of other models of this file. It does well with many rows, when each member is strong where another is weak.',
  params: () => stackingParams('regression'),
  learns: () => true,
  withMembers: (params, kept) => keptMembers(params, kept),
  needsProbabilities: () => false,
  givesProbabilities: () => false,
  fit: (params, _, outOfFold) => fitStack(params.final_estimator, false, outOfFold()),
  combine,
});
