import type { Params, Task } from '../../foundation/base/params';

import type { Effort, Room, TableSize } from './budget';

export interface Situation extends TableSize {
  readonly task: Task;
  readonly effort: Effort;
  readonly room: Room;
  /** Rows in the smallest set that a fold is fitted on. */
  readonly foldRows: number;
  /** The target's standard deviation, for regression. */
  readonly targetSpread: number;
}

/** A model that the guided defaults can write. */
export interface Recipe {
  readonly name: string | Readonly<Record<Task, string>>;
  readonly types: Readonly<Partial<Record<Task, string>>>;
  /** Trees take codes and gaps as they are; the others need complete, scaled, one-hot columns. */
  readonly input: 'trees' | 'scaled';
  /** The least effort that includes it; absent for one that must be chosen. */
  readonly effort?: Effort;
  /** Above this many training rows it is too slow to be offered. */
  readonly mostRows?: number;
  settings(situation: Situation): { readonly params?: Params; readonly grid?: Record<string, unknown[] | undefined> };
}

/** On fewer training rows, a forest's depth is chosen mostly by noise, and full trees do as well. */
const LEAST_ROWS_TO_PRUNE = 500;

const byRoom = <T>({ room }: Situation, choices: Record<Room, T>): T => choices[room];
const tidy = (value: number): number => Number(value.toPrecision(1));

export const RECIPES: readonly Recipe[] = [
  {
    name: { classification: 'Logistic regression', regression: 'Ridge regression' },
    types: { classification: 'LogisticRegression', regression: 'Ridge' },
    input: 'scaled',
    effort: 'quick',
    settings: (situation) =>
      situation.task === 'regression'
        ? { grid: { alpha: [0.01, 0.1, 1, 10, 100, 1000] } }
        : {
            grid: {
              C: byRoom(situation, {
                ample: [0.01, 0.1, 1, 10, 100],
                some: [0.01, 0.1, 1, 10],
                little: [0.1, 1],
                scant: [1],
              }),
            },
          },
  },
  {
    name: 'Random forest',
    types: { classification: 'RandomForestClassifier', regression: 'RandomForestRegressor' },
    input: 'trees',
    effort: 'quick',
    settings(situation) {
      const { task, effort, room, rows } = situation;
      const shares = task === 'regression' ? [0.33, null] : ['sqrt', 0.5];
      const searchesShare = room === 'ample' && (task === 'regression' || effort === 'thorough');
      const searchesDepth = effort === 'thorough' || rows >= LEAST_ROWS_TO_PRUNE;
      return {
        params: {
          n_estimators: byRoom(situation, { ample: effort === 'quick' ? 200 : 400, some: 100, little: 100, scant: 50 }),
          ...(task === 'regression' && !searchesShare && { max_features: room === 'scant' ? 'sqrt' : 0.33 }),
        },
        // A deep tree contains the shallower ones, so this search costs one forest.
        grid: {
          ...(searchesShare && { max_features: shares }),
          ...(searchesDepth && { min_samples_split: [2, 10, 30, 100] }),
        },
      };
    },
  },
  {
    name: 'Gradient boosting',
    types: { classification: 'HistGradientBoostingClassifier', regression: 'HistGradientBoostingRegressor' },
    input: 'trees',
    effort: 'quick',
    settings(situation) {
      const { effort, rows, columns, classes } = situation;
      const isWide = effort === 'thorough';
      return {
        params: {
          learning_rate: byRoom(situation, { ample: 0.05, some: 0.05, little: 0.1, scant: 0.15 }),
          ...(columns >= 6 && { max_features: 0.5 }),
          ...(rows < 1000 && { min_samples_leaf: 10 }),
          early_stopping: false,
        },
        grid: {
          ...(isWide && { l2_regularization: [0, 10] }),
          max_iter: byRoom(situation, {
            ample: [25, 50, 100, 200, 400],
            some: [25, 50, 100, 200, 400],
            little: [50, 100, 200],
            scant: [25, 50, 75],
          }),
          max_leaf_nodes: byRoom(situation, {
            ample: isWide ? [4, 8, 16, 31, 63] : [6, 31],
            some: [8, 31],
            little: isWide ? [31, 63] : [31],
            scant: [classes > 10 ? 8 : 31],
          }),
        },
      };
    },
  },
  {
    name: { classification: 'Sparse logistic regression', regression: 'Lasso' },
    types: { classification: 'LogisticRegression', regression: 'Lasso' },
    input: 'scaled',
    effort: 'thorough',
    settings: ({ task, targetSpread }) =>
      task === 'regression'
        ? { grid: { alpha: [0.0001, 0.001, 0.01, 0.1].map((share) => tidy(share * targetSpread)) } }
        : { params: { penalty: 'l1' }, grid: { C: [0.01, 0.1, 1, 10] } },
  },
  {
    name: 'Nearest neighbours',
    types: { classification: 'KNeighborsClassifier', regression: 'KNeighborsRegressor' },
    input: 'scaled',
    effort: 'thorough',
    mostRows: 50_000,
    settings: ({ foldRows }) => ({
      grid: {
        n_neighbors: [1, 3, 5, 11, 21, 41, 81].filter((count) => count <= foldRows),
        weights: ['uniform', 'distance'],
      },
    }),
  },
  {
    name: 'Support vectors',
    types: { classification: 'SVC', regression: 'SVR' },
    input: 'scaled',
    effort: 'thorough',
    mostRows: 10_000,
    settings({ task, columns, targetSpread }) {
      // The penalty and the tube are in the target's unit.
      const unit = task === 'regression' ? targetSpread : 1;
      return {
        params: task === 'regression' ? { epsilon: tidy(0.1 * unit) } : undefined,
        grid: {
          C: [0.1, 1, 10].map((weight) => tidy(weight * unit)),
          gamma: [0.1, 0.3, 1, 3].map((width) => tidy(width / columns)),
        },
      };
    },
  },
  {
    name: 'Neural network',
    types: { classification: 'MLPClassifier' },
    input: 'scaled',
    effort: 'thorough',
    mostRows: 100_000,
    settings: ({ rows }) => ({
      params: rows >= 2000 ? { early_stopping: true } : { learning_rate_init: 0.01, max_iter: 1000 },
      grid: { alpha: [0.01, 1] },
    }),
  },
  {
    name: 'Decision tree',
    types: { classification: 'DecisionTreeClassifier', regression: 'DecisionTreeRegressor' },
    input: 'trees',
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
