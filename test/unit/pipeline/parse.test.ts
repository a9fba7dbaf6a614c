import { expect, test } from 'vitest';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { settleModel } from '../../../core/experiment/pipeline/best-params';
import { countFits, resolveCandidates } from '../../../core/experiment/pipeline/candidates';
import { parsePipeline } from '../../../core/experiment/pipeline/parse';

const withData = (rest) => `{ "data": { "path": "a.csv", "target": "y" }, ${rest} }`;
const withModel = (rest) => withData(`"models": [{ ${rest} }]`);
const parse = (text) => parsePipeline({ path: 'a.mlpipe.json', text });

test('needs only a path and a target, and takes comments and trailing commas', () => {
  expect(parse('// first\n{ "data": { "path": "a.csv", /* here */ "target": "y", }, }').pipeline).toMatchObject({
    split: { seed: 0 },
    cv: { folds: 5, shuffle: false, seed: 0, repeats: 1 },
    models: [],
  });
});

// The text, what the range covers, the message, and whether its fix makes the file valid.
test.each(
  [
    ['', '', /is empty/],
    ['[]', '[]', /must be an object/],
    ['{ "data": { "path": "a.csv" } }', '"data"', /needs the key "target"/],
    ['{ "data": { "path": "a.csv" "target": "y" } }', '"target"', /comma is missing/],
    ['{ "data": { "path": "C:\\data.csv", "target": "y" } }', '"C:\\data.csv"', /backslash/],
    ['{ "data": { "path": "a.csv", "traget": "y" } }', '"traget"', /did you mean "target"/, true],
    [withData('"cv": false, "cv": false'), '"cv"', /given twice/],
    [withData('"version": 2'), '2', /update mlpipe/],
    [withData('"modles": [{ "type": "SVC" }]'), '"modles"', /did you mean "models"/, true],
    [withData('"cv": { "folds": 1 }'), '1', /whole number of at least 2, not 1/],
    [withData('"cv": { "folds": "3" }'), '"3"', /whole number/, true],
    [withData('"split": { "test_size": 1.5 }'), '1.5', /above 0 and below 1/],
    [withData('"split": { "path": "b.csv", "test_size": 0.1 }'), '"test_size"', /has no use/, true],
    [withData('"split": { "order": "t" }, "cv": { "shuffle": true }'), '"shuffle"', /time order/, true],
    [withData('"metrics": ["auc"]'), '"auc"', /did you mean "roc_auc"/, true],
    [withData('"metrics": "f1"'), '"f1"', /a list/, true],
    [withData('"advice": { "mute": ["leak"] }'), '"leak"', /did you mean "leakage"/, true],
    [withData('"steps": [{ "type": "StandardScalar" }]'), '"StandardScalar"', /did you mean "StandardScaler"/, true],
    [withData('"steps": [{ "type": "Log", "columns": { "pattern": "*" } }]'), '"*"', /not a regular expression/],
    [withModel('"type": "RandomForest"'), '"RandomForest"', /did you mean "RandomForest/, true],
    [withModel('"type": "SVC", "params": { "c": 1 }'), '"c"', /did you mean "C"/, true],
    [withModel('"type": "SVC", "params": { "__proto__": 1 }'), '"__proto__"', /no parameter "__proto__"/, true],
    [withModel('"type": "SVC", "params": { "C": -1 }'), '-1', /"C" must be a number above 0/],
    [withModel('"type": "SVC", "threshold": 0.3'), '"threshold"', /needs probabilities/, true],
    [withModel('"type": "RandomForestClassifier", "params": { "max_depth": "None" }'), '"None"', /or null/, true],
    [withModel('"type": "SVC", "grid": { "C": [1, 0] }'), '0', /above 0/],
    [withModel('"type": "SVC", "grid": { "C": { "range": [5, 1, 1] } }'), '{ "range": [5, 1, 1] }', /holds no values/],
    [withModel('"type": "SVC", "grid": { "C": { "uniform": [1, 2] } }'), '"uniform"', /has no key "uniform"/],
    [withModel('"type": "SVC", "grid": { "impute.strategy": ["mean"] }'), '"impute.strategy"', /No step/],
    [
      withData('"cv": false, "models": [{ "type": "SVC", "grid": { "C": [1] } }]'),
      '"grid"',
      /needs cross-validation/,
      true,
    ],
    [
      withData('"models": [{ "name": "A", "type": "SVC" }, { "name": "A", "type": "SVC" }]'),
      '"A"',
      /already named/,
      true,
    ],
    [withModel('"type": "SVC", "grid": { "C": { "range": [1, 1e12, 1] } }'), '"grid"', /limit is 100,000/],
    [
      withModel('"type": "SVC", "random": { "n_iter": 1000000000, "space": { "C": { "uniform": [1, 2] } } }'),
      '"space"',
      /limit is 100,000/,
    ],
    [withData('"cv": { "repeats": 100000 }'), '{ "repeats": 100000 }', /limit is 10,000/],
    ['['.repeat(200_000), '[', /more than 64 levels/],
  ].map(([text, at, message, mends]) => ({ text, at, message, mends })),
)('finds $message', ({ text, at, message, mends }) => {
  const { pipeline, problems } = parse(text);
  expect(pipeline).toBeUndefined();
  expect(problems.map((problem) => problem.message)).toEqual([expect.stringMatching(message)]);
  const [{ range, fix }] = problems;
  expect(text.slice(range.offset, range.offset + range.length)).toBe(at);
  if (mends) expect(parse(applyJsonEdits(text, fix.edits)).problems).toEqual([]);
});

test('reports every mistake, in the order of the file', () => {
  const { problems } = parse(withData('\n"models": [{ "type": "SVM" }],\n"cv": { "fold": 3 }'));
  expect(problems.map(({ range }) => range.line)).toEqual([2, 3]);
});

const SEARCH = withData(`
  "steps": [{ "type": "SimpleImputer", "name": "impute" }],
  "models": [
    { "type": "SVC", "grid": { "kernel": ["rbf", "poly"], "C": [1, 2], "impute.strategy": ["mean", "median"] } }, // mine
    { "type": "SVC" }
  ]`);

test('lists candidates with step parameters first and the last key fastest', () => {
  const { models, cv } = parse(SEARCH).pipeline;
  expect(models.map(({ name }) => name)).toEqual(['SVC', 'SVC 2']);
  expect(
    resolveCandidates(models[0]).map(({ steps, params }) => `${steps[0].params.strategy} ${params.C} ${params.kernel}`),
  ).toEqual(
    ['mean', 'median'].flatMap((strategy) =>
      ['1 rbf', '1 poly', '2 rbf', '2 poly'].map((rest) => `${strategy} ${rest}`),
    ),
  );
  expect(countFits(models[0], cv)).toBe(41);
});

test('settling a model keeps comments and leaves the other models as they were', () => {
  const { pipeline } = parse(SEARCH);
  const fix = settleModel(pipeline, SEARCH, pipeline.models[0], { 'impute.strategy': 'median', C: 2, kernel: 'poly' });
  const text = applyJsonEdits(SEARCH, fix.edits);
  const [settled, other] = parse(text).pipeline.models;
  expect(text).toContain('// mine');
  expect(settled).toMatchObject({
    search: undefined,
    params: { C: 2, kernel: 'poly' },
    steps: [{ params: { strategy: 'median' } }],
  });
  expect(other.steps[0].params.strategy).toBe('mean');
});

test('reads max_features of 1.0 as all and 1 as one, as Python does', () => {
  const values = (grid) =>
    parse(
      withModel(`"type": "RandomForestRegressor", "grid": { "max_features": ${grid} }`),
    ).pipeline.models[0].search.candidates.map((one) => one.max_features);
  expect(values('[1, 1.0, 0.5]')).toEqual([1, null, 0.5]);
  expect(values('{ "linspace": [0.5, 1, 2] }')).toEqual([0.5, null]);
  expect(values('{ "range": [1, 3, 1] }')).toEqual([1, 2]);
});
