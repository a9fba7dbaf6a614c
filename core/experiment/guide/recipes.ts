// The models that the guide can write, and how each is sized to a table. The settings are judgements, shaped on the
// tables that docs/defaults.md lists.
import type { Task } from '../../foundation/base/params';
import { BOOSTING_RECIPES } from './boosting-recipes';
import { affordableTrees } from './budget';
import type { Recipe, Settings, Situation } from './recipe';

const tidy = (value: number): number => Number(value.toPrecision(1));

/** Weak penalties cost by far the most to solve, above all beside text. Only a table of text alone needs them. */
function penalties({ task, effort, room, prose }: Situation): Settings {
  const isRoomy = room === 'ample' && prose === 'none';
  if (task === 'regression')
    return { grid: { alpha: isRoomy ? [0.1, 1, 10, 100, 1000] : prose === 'none' ? [1, 30] : [3] } };
  if (prose === 'alone') return { grid: { C: effort === 'quick' ? [1, 30] : [1, 10, 100] } };
  return {
    grid: { C: isRoomy ? [0.01, 0.03, 0.1, 0.3, 1, 10] : room === 'scant' && prose === 'none' ? [0.3] : [0.05, 1] },
  };
}

/** `share` is of the columns, at each split. Wide tables get fewer, and long ones larger leaves, to save time and memory. */
function forest(situation: Situation, share: number): Settings {
  const { effort, rows, columns } = situation;
  const max_features = columns > 300 ? 'sqrt' : share;
  const drawn = max_features === 'sqrt' ? columns ** -0.5 : share;
  const leaf = rows < 10_000 ? 1 : rows < 20_000 ? 2 : 4;
  return {
    params: {
      n_estimators: affordableTrees(situation, drawn, effort === 'quick' ? 150 : 400),
      max_features,
      ...(leaf > 1 && { min_samples_leaf: leaf }),
    },
    // A deep tree contains the shallower ones, so this search costs one forest.
    grid: { min_samples_split: [2, 10, 20, 50] },
  };
}

const LINEAR_TYPES = { classification: 'LogisticRegression', regression: 'Ridge' };

/** In the order in which they run: the quickest first. */
const RECIPES: readonly Recipe[] = [
  {
    name: { classification: 'Logistic regression', regression: 'Ridge regression' },
    types: LINEAR_TYPES,
    input: 'sparse',
    effort: 'quick',
    reason: 'The simple model, which the others must beat to be worth their bulk.',
    settings: penalties,
  },
  {
    name: 'Spline regression',
    types: LINEAR_TYPES,
    input: 'curved',
    effort: 'thorough',
    reason: 'The same, with a smooth curve for each number.',
    settings: penalties,
  },
  ...BOOSTING_RECIPES,
  {
    name: 'Extra trees',
    types: { classification: 'ExtraTreesClassifier', regression: 'ExtraTreesRegressor' },
    input: 'encoded',
    effort: 'quick',
    settings: (situation) => forest(situation, situation.columns > 25 ? 0.25 : 0.5),
  },
  {
    name: 'Support vectors',
    types: { classification: 'SVC', regression: 'SVR' },
    input: 'scaled',
    effort: 'quick',
    mostRows: 10_000,
    // A kernel compares every pair of rows, and there is a model for every pair of classes.
    isWorthwhile: ({ rows, columns, classes, effort }) =>
      rows ** 2 * (columns + 50) <= (effort === 'quick' ? 2e8 : 3e9) && classes <= 10,
    settings({ task, effort, rows, columns, targetSpread }): Settings {
      const gamma = [0.25, 1].map((width) => tidy(width / columns));
      if (task === 'classification')
        return {
          params: { probability: true },
          grid: { C: effort === 'thorough' && rows <= 2000 ? [1, 5] : [1], gamma },
        };
      // The penalty, the tube and the tolerance are in the target's unit.
      const unit = targetSpread || 1;
      return {
        params: { epsilon: tidy(0.1 * unit), tol: tidy(0.001 * unit) },
        grid: { C: [tidy(unit), tidy(5 * unit)], gamma },
      };
    },
  },
  {
    name: 'Neural network',
    types: { classification: 'MLPClassifier', regression: 'MLPRegressor' },
    input: 'smooth',
    effort: 'thorough',
    mostRows: 100_000,
    isWorthwhile: ({ rows, columns }) => rows >= 500 && rows * (columns + 64) <= 1e7,
    settings: ({ task, rows }) => ({
      params: {
        hidden_layer_sizes: [64, 64],
        alpha: 0.03,
        learning_rate_init: 0.003,
        ...(rows < 5000 && { batch_size: 64 }),
        ...(rows >= 500 ? { early_stopping: true } : { max_iter: 1000 }),
        ...(task === 'regression' && { scale_target: true }),
      },
    }),
  },
  {
    name: 'Nearest neighbours',
    types: { classification: 'KNeighborsClassifier', regression: 'KNeighborsRegressor' },
    input: 'scaled',
    effort: 'thorough',
    mostRows: 50_000,
    isWorthwhile: ({ rows, columns }) => rows ** 2 * columns <= 5e9,
    settings: ({ foldRows }) => ({
      params: { weights: 'distance', p: 1 },
      grid: { n_neighbors: [1, 3, 7, 15, 31, 63].filter((count) => count <= foldRows) },
    }),
  },
  {
    name: 'Random forest',
    types: { classification: 'RandomForestClassifier', regression: 'RandomForestRegressor' },
    input: 'encoded',
    settings: (situation) => forest(situation, 0.33),
  },
  {
    name: { classification: 'Sparse logistic regression', regression: 'Lasso' },
    types: { classification: 'LogisticRegression', regression: 'Lasso' },
    input: 'scaled',
    effort: 'thorough',
    // With under ten rows for each column, most coefficients are noise and are better set to 0.
    isWorthwhile: ({ rows, columns }) => columns > rows / 10,
    settings: ({ task, targetSpread }): Settings =>
      task === 'regression'
        ? { grid: { alpha: [0.001, 0.01, 0.1].map((share) => tidy(share * targetSpread)) } }
        : { params: { penalty: 'l1' }, grid: { C: [0.03, 0.3, 3] } },
  },
  {
    name: 'Decision tree',
    types: { classification: 'DecisionTreeClassifier', regression: 'DecisionTreeRegressor' },
    input: 'encoded',
    settings: () => ({ grid: { max_depth: [2, 3, 5, 8, 12], min_samples_leaf: [1, 5, 20] } }),
  },
  { name: 'Naive Bayes', types: { classification: 'GaussianNB' }, input: 'scaled', settings: () => ({}) },
  {
    name: 'Linear discriminant',
    types: { classification: 'LinearDiscriminantAnalysis' },
    input: 'scaled',
    settings: () => ({}),
  },
];

export interface OfferedModel {
  readonly recipe: Recipe;
  readonly name: string;
  readonly type: string;
}

export function modelsOnOffer(task: Task, rows: number): OfferedModel[] {
  return RECIPES.flatMap((recipe) => {
    const type = recipe.types[task];
    const name = typeof recipe.name === 'string' ? recipe.name : recipe.name[task];
    return type && rows <= (recipe.mostRows ?? Infinity) ? [{ recipe, name, type }] : [];
  });
}
