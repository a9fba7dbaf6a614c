import { COMBINERS, ESTIMATORS } from '../../core/learn/models/registry';
import { STEPS } from '../../core/learn/steps/registry';
import { csv } from './project';

export const TABLE = csv(90, (draw, row) => ({
  a: 1 + draw.uniform() + (row % 2),
  b: 1 + draw.uniform(),
  c: 1 + draw.uniform(),
  colour: draw.pick('dark red', 'light blue', 'pale green'),
  size: draw.pick('very small', 'very large'),
  day: `2024-03-${10 + draw.below(18)}`,
  y: row % 2,
}));
const NUMBERS = [{ type: 'DropColumns', columns: ['colour', 'size', 'day'] }];
const FINISH = [{ type: 'DateParts' }, { type: 'OrdinalEncoder' }];
const nested = { params: { estimator: { type: 'LogisticRegression' } } };
const NEEDS = {
  RFE: nested,
  SelectFromModel: nested,
  SelectKBest: { params: { k: 2 } },
  DropColumns: { columns: ['b'] },
  TfidfVectorizer: { columns: ['colour'] },
  CountVectorizer: { columns: ['colour'] },
  SplitColumn: { columns: ['colour'], params: { separator: ' ', into: ['shade', 'hue'] } },
  Formula: { params: { formula: 'a / b', into: 'ratio' } },
};

/** For TABLE: every type of model for the task and, for classification, one of type `afterSteps` for every step that runs no user's code. */
export function everyType(task, afterSteps = 'DecisionTreeClassifier') {
  const ofTask = (models) => models.filter((model) => model.task === task);
  const estimators = ofTask(ESTIMATORS).map(({ type }) => ({ type, steps: NUMBERS }));
  const members = task === 'regression' ? ['Ridge', 'SVR'] : ['LogisticRegression', 'GaussianNB'];
  const combiners = ofTask(COMBINERS).map(({ type, params }) => ({
    type,
    params: 'estimators' in params() ? { estimators: members } : { estimator: members[0] },
  }));
  const withSteps = STEPS.filter(({ traits }) => task === 'classification' && !traits?.runsUserCode).map(
    ({ type, kind }) => ({
      name: type,
      type: afterSteps,
      steps: [...(kind === 'sampler' ? NUMBERS : []), { type, ...NEEDS[type] }, ...FINISH],
    }),
  );
  return [...estimators, ...combiners, ...withSteps];
}
