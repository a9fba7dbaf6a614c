// One fit of each kind of model on a sizeable table.
import { notebookSection, use } from './notebook.mjs';

const LOGISTIC = use('linear_model.LogisticRegression');

export default notebookSection('breadth', {
  mlp: {
    table: ['classes', 20_000, 100],
    peer: [use('neural_network.MLPClassifier', { hidden_layer_sizes: [256, 128], max_iter: 10, random_state: 0 })],
    // WebAssembly's vectors are 128 bits wide, against a native BLAS's 256 or 512.
    target: 0.75,
  },
  'knn-wide': { table: ['classes', 30_000, 64], peer: [use('neighbors.KNeighborsClassifier')], target: 1 },
  'logistic-wide': { table: ['classes', 50_000, 300], peer: [LOGISTIC], target: 1 },
  'logistic-l1': {
    table: ['classes', 50_000, 100],
    peer: [use('linear_model.LogisticRegression', { l1_ratio: 1, C: 0.01, solver: 'liblinear' })],
    target: 1.2,
  },
  'one-hot': {
    table: ['categories', 200_000, 6],
    peer: [use('preprocessing.OneHotEncoder', { handle_unknown: 'ignore' }), LOGISTIC],
    target: 1,
  },
  svc: { table: ['classes', 20_000, 30], peer: [use('svm.SVC')], target: 1 },
  tree: { table: ['classes', 150_000, 30], peer: [use('tree.DecisionTreeClassifier')], target: 1 },
  'classic-boosting': { table: ['classes', 15_000, 30], peer: [use('ensemble.GradientBoostingClassifier')], target: 1 },
  'yeo-johnson': {
    table: ['classes', 200_000, 20],
    peer: [use('preprocessing.PowerTransformer', { standardize: false }), LOGISTIC],
    ours: { steps: [{ type: 'YeoJohnson' }] },
    target: 1,
  },
  lightgbm: {
    table: ['classes', 400_000, 30],
    peer: [use('lightgbm.LGBMClassifier', { verbose: -1 })],
    ours: { models: [{ type: 'HistGradientBoostingClassifier', params: { early_stopping: false } }] },
    target: 1.5,
  },
});
