import * as z from 'zod';
import type { Task } from '../../../foundation/base/params';
import { ONE_THREAD } from '../../../foundation/threads/job';
import type { OutOfFold } from '../combiner';
import { ignoredParams, writtenEstimator, type WrittenEstimator } from '../common-params';
import { defineCombiner } from '../define';
import { findEstimator, givesProbabilities } from '../estimators';
import { fitModel } from '../fit';
import { COMBINER_KIND, fileFolds, keptMembers, memberList } from './common';
import { type FittedStacking, stackedMatrix } from './fitted';

const USUAL_FINAL: Record<Task, string> = { classification: 'LogisticRegression', regression: 'RidgeCV' };

const stackingParams = (task: Task) => ({
  estimators: memberList(),
  final_estimator: writtenEstimator()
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
function withDefaults(type: string): Required<WrittenEstimator> {
  return { type, params: z.object(findEstimator(type)!.params()).parse({}) };
}

function fitStack({ type, params = {} }: WrittenEstimator, usesLabels: boolean, outOfFold: OutOfFold): FittedStacking {
  const { predictions, y, weights, classes } = outOfFold;
  const model = findEstimator(type)!;
  const x = stackedMatrix(predictions, classes.length, usesLabels);
  const training = { x, y, classes, weights: model.traits.weights ? weights : undefined };
  const final = fitModel(model, params, training, { threads: ONE_THREAD, warn() {} });
  return { final, classes: classes.length, usesLabels };
}

const common = {
  ...COMBINER_KIND,
  summary:
    'Trains a last model on the out-of-fold predictions of other models of this file. It does well with many rows, when each member is strong where another is weak.',
  learns: () => true,
  withMembers: keptMembers,
};

export const StackingClassifier = defineCombiner({
  ...common,
  type: 'StackingClassifier',
  task: 'classification',
  params: () => ({
    ...stackingParams('classification'),
    stack_method: z
      .enum(['auto', 'predict_proba', 'predict'])
      .default('auto')
      .describe(
        'What the members give: "auto" takes probabilities, or else scores; "predict" takes the predicted class.',
      ),
  }),
  needsProbabilities: ({ stack_method }) => stack_method === 'predict_proba',
  givesProbabilities({ final_estimator: { type, params = {} } }) {
    const final = findEstimator(type);
    return !final || givesProbabilities(final, params);
  },
  fit: (params, _, outOfFold) => fitStack(params.final_estimator, params.stack_method === 'predict', outOfFold()),
});

export const StackingRegressor = defineCombiner({
  ...common,
  type: 'StackingRegressor',
  task: 'regression',
  params: () => stackingParams('regression'),
  fit: (params, _, outOfFold) => fitStack(params.final_estimator, false, outOfFold()),
});
