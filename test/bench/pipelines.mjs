import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generatedTable } from './tables.mjs';

const ofTypes = (...types) => types.map((type) => ({ type }));
const SCALED = ofTypes('OneHotEncoder', 'StandardScaler');

const search = (type, grid) => ({
  table: 'survey',
  split: { undersample: { seed: 0 } },
  cv: { folds: 10 },
  steps: SCALED,
  models: [{ type, grid }],
  metrics: ['accuracy', 'recall'],
});

const oneFit = (table, type, params = {}, steps = ofTypes('OrdinalEncoder')) => ({
  table,
  split: { stratify: false },
  cv: false,
  steps,
  models: [{ type, params }],
  metrics: ['accuracy'],
});

const PIPELINES = {
  'knn-grid': search('KNeighborsClassifier', { n_neighbors: { range: [1, 300, 4] }, p: { range: [1, 7, 1] } }),
  'forest-grid': search('RandomForestClassifier', { n_estimators: [50, 100, 200], max_depth: [4, 8, null] }),
  'svc-grid': search('SVC', { C: { logspace: [-2, 3, 6] }, gamma: { logspace: [-4, -1, 4] } }),
  forest: oneFit('grades', 'RandomForestClassifier'),
  boosting: oneFit('grades', 'HistGradientBoostingClassifier', { early_stopping: false, max_iter: 300 }),
  knn: {
    table: 'small',
    steps: ofTypes('StandardScaler'),
    models: ofTypes(
      'DummyClassifier',
      'KNeighborsClassifier',
      'GaussianNB',
      'LogisticRegression',
      'RandomForestClassifier',
    ),
  },
  'large-logistic': oneFit('large', 'LogisticRegression', {}, SCALED),
  'large-boosting': oneFit('large', 'HistGradientBoostingClassifier', { early_stopping: false }),
};

function sharedPipeline({ shared }, name) {
  const folders = shared ? ['bench', 'acceptance'] : [];
  return folders.map((folder) => join(shared, folder, `${name}.mlpipe.json`)).find(existsSync);
}

/** A pipeline file: the shared one of that name if there is one, or else one of the same shape on generated data. */
export function pipelineFile(bench, name, rows) {
  const shared = sharedPipeline(bench, name);
  if (shared) return shared;
  const { table, ...pipeline } = PIPELINES[name];
  const path = join(bench.scratch, `${name}-${rows ?? 'all'}.mlpipe.json`);
  const data = { path: generatedTable(bench, table, rows), target: 'target' };
  writeFileSync(path, JSON.stringify({ version: 1, data, ...pipeline }));
  return path;
}

/** A note for a section, if any of its pipelines had to stand in for a shared one. */
export function standInNotes(bench, names) {
  const absent = names.some((name) => !sharedPipeline(bench, name));
  return absent ? ['Measured on generated data of the same shape, in place of `../shared`.'] : [];
}
