import { ESTIMATORS } from '../../core/learn/models/registry';

const SMALL = { n_estimators: 4, max_iter: 8, hidden_layer_sizes: [4], Cs: 2, cv: 2, reg_param: 0.2 };

/** An entry of `models` for every type of the task, with settings that suit a tiny table. */
export function everyModel(task) {
  const estimators = ESTIMATORS.filter((model) => model.task === task).map((model) => {
    const params = Object.entries(SMALL).filter(([name]) => name in model.params());
    return { name: model.type, type: model.type, params: Object.fromEntries(params) };
  });
  const kind = task === 'regression' ? 'Regressor' : 'Classifier';
  const members = [
    `HistGradientBoosting${kind}`,
    `ExtraTrees${kind}`,
    task === 'regression' ? 'Ridge' : 'LogisticRegression',
  ];
  const combined = [
    {
      name: 'blend',
      type: `Voting${kind}`,
      params: { estimators: members, ...(task !== 'regression' && { voting: 'soft' }) },
    },
    { name: 'stack', type: `Stacking${kind}`, params: { estimators: members } },
    ...(task === 'regression'
      ? []
      : [
          { name: 'votes', type: 'VotingClassifier', params: { estimators: members } },
          { name: 'calibrated', type: 'CalibratedClassifierCV', params: { estimator: 'LinearSVC' } },
        ]),
  ];
  return [...estimators, ...combined];
}
