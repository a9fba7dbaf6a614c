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

export const REGRESSORS = [
  { name: 'Line', type: 'Ridge' },
  { name: 'Stiff', type: 'Ridge', params: { alpha: 300 } },
  { name: 'Stack', type: 'StackingRegressor', params: { estimators: ['Line', 'Stiff'] } },
  { name: 'Blend', type: 'VotingRegressor', params: { estimators: ['Line', 'Stiff'], weights: 'tune' } },
];
