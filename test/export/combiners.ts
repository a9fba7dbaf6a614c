import { csv } from '../support/project';

const MEMBERS = [
  { name: 'Line', type: 'LogisticRegression' },
  { name: 'Bayes', type: 'GaussianNB' },
  { name: 'Margin', type: 'LinearSVC' },
];
const estimators = MEMBERS.map(({ name }) => name);

export const CLASSIFIERS = [
  ...MEMBERS,
  { name: 'Stack', type: 'StackingClassifier', params: { estimators } },
  {
    name: 'Stack of labels',
    type: 'StackingClassifier',
    params: {
      estimators,
      stack_method: 'predict',
      final_estimator: { type: 'LogisticRegression', params: { C: 0.1 } },
    },
  },
  {
    name: 'Blend',
    type: 'VotingClassifier',
    params: { estimators: ['Line', 'Bayes'], voting: 'soft', weights: 'tune' },
  },
  ...estimators.flatMap((estimator) =>
    ['sigmoid', 'isotonic', 'temperature'].map((method) => ({
      name: `${estimator} by ${method}`,
      type: 'CalibratedClassifierCV',
      params: { estimator, method },
    })),
  ),
];

/** Members whose probabilities do not give back their scores. */
export const CALIBRATED_BY_SCORES = [
  { name: 'Ramp', type: 'SGDClassifier', params: { loss: 'modified_huber', alpha: 0.1 } },
  { name: 'Kernel', type: 'SVC', params: { probability: true } },
].flatMap((member) => [
  member,
  { name: `${member.name} calibrated`, type: 'CalibratedClassifierCV', params: { estimator: member.name } },
]);

export const REGRESSORS = [
  { name: 'Line', type: 'Ridge' },
  { name: 'Stiff', type: 'Ridge', params: { alpha: 300 } },
  { name: 'Stack', type: 'StackingRegressor', params: { estimators: ['Line', 'Stiff'] } },
  { name: 'Blend', type: 'VotingRegressor', params: { estimators: ['Line', 'Stiff'], weights: 'tune' } },
];

/** A line fitted to it predicts below 0 for many rows. */
export const NEVER_NEGATIVE = csv(150, (draw) => {
  const [a, b] = [draw.normal(), draw.normal()];
  return { a, b, w: 1 + draw.below(3), y: Math.max(0, 3 * a + b + draw.normal()) };
});
