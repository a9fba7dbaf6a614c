import { build, type BuildResult } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { featuresOnLines } from '../../../core/experiment/dataset/run-data';
import { ONE_THREAD } from '../../../core/foundation/threads/job';
import { withoutSpareScores } from '../../../core/learn/evaluation/prediction';
import { MODELS } from '../../../core/learn/models/registry';
import { STEPS } from '../../../core/learn/steps/registry';
import { everyModel } from '../../support/every-model';
import { csv, experiment } from '../../support/project';
import { saveAndLoad } from './properties';

let bundle: BuildResult<{ write: false; metafile: true }>;
let applyTrained;

beforeAll(async () => {
  // No plugin and nothing external, so a module of Node would fail the build.
  bundle = await build({
    entryPoints: ['core/experiment/record/apply-trained.ts'],
    bundle: true,
    platform: 'browser',
    globalName: 'bundled',
    charset: 'utf8',
    minify: true,
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  const absentFromPages = ['process', 'require', 'Buffer', 'SharedArrayBuffer'];
  ({ applyTrained } = new Function(...absentFromPages, `${bundle.outputFiles[0].text}; return bundled;`)());
});

test('the bundle holds no fitting, schema, help text or pool of threads', () => {
  const unwanted =
    /zod|jsep|\/(define|fit|chain|registry|estimators|params|common-params)\.ts|\/(solver|pipeline|training)\/|threads\/(?!job|shared|memory-figures)|kernels\/(cart|design|histograms|svm)\.ts/;
  expect(Object.keys(bundle.metafile.inputs).filter((file) => unwanted.test(file))).toEqual([]);
  const { text, contents } = bundle.outputFiles[0];
  expect([...STEPS, ...MODELS].filter(({ summary }) => text.includes(summary.slice(0, 40)))).toEqual([]);
  expect(text).not.toContain('.describe(');
  // A predictor of 400 kB must also have room to read a model's file and its rows.
  expect(contents.length).toBeLessThan(200_000);
});

const TARGETS = {
  'two classes': (score) => (score > 2 ? 'yes' : 'no'),
  'three classes': (score) => (score > 2.6 ? 'top' : score > 1.5 ? 'middle' : 'low'),
  'a number': (score) => 1 + Math.abs(score),
};

/** The run's own predictions of its test rows come by way of the fit, and not through the bundle's entry. */
async function expectSameAsRun(table, settings) {
  const run = await experiment(table, { cv: { folds: 2 }, ...settings }).run();
  const features = await featuresOnLines(run, 'test', (await run.rows()).test.lines, {});
  expect(features.rows).toBeGreaterThan(10);
  for (const { name } of settings.models) {
    const applied = applyTrained(saveAndLoad(await run.trained(name)), features, { threads: ONE_THREAD, warn() {} });
    expect(withoutSpareScores(applied), name).toEqual(withoutSpareScores((await run.predictions(name)).test));
  }
}

test.each(Object.entries(TARGETS))('every model predicts %s in the bundle as in its run', async (name, target) => {
  const task = name === 'a number' ? 'regression' : 'classification';
  const models = everyModel(task);
  expect(new Set(models.map(({ type }) => type)).size).toBe(MODELS.filter((model) => model.task === task).length);
  const table = csv(80, (draw) => {
    const [a, b, kind] = [2 * draw.uniform(), draw.below(4), draw.pick(...'pqrstuvwx')];
    return { a, b, kind, y: target(a + (kind < 't' ? b : 0.5) + 0.3 * draw.normal()) };
  });
  await expectSameAsRun(table, { data: { task }, steps: [{ type: 'OneHotEncoder' }], models });
});

const NUMBERS = ['a', 'b'];
const judge = { estimator: { type: 'DecisionTreeClassifier' } };

/** Any other step takes the two complete numbers, with its defaults. */
const SETTINGS = {
  SimpleImputer: { columns: ['gaps'], params: { add_indicator: true } },
  KNNImputer: { columns: [...NUMBERS, 'gaps'] },
  OneHotEncoder: { columns: ['kind'] },
  OrdinalEncoder: { columns: ['kind'] },
  TargetEncoder: { columns: ['kind'] },
  CountEncoder: { columns: ['kind'] },
  CombinationEncoder: { columns: ['kind', 'code'] },
  TfidfVectorizer: { columns: ['note'] },
  CountVectorizer: { columns: ['note'], params: { token_pattern: '\\w+' } },
  Formula: { params: { formula: 'if(kind == "p", log(a), b / 2)', into: 'made' } },
  SelectKBest: { columns: NUMBERS, params: { k: 1 } },
  SelectFromModel: { columns: NUMBERS, params: judge },
  RFE: { columns: NUMBERS, params: judge },
  DropColumns: { columns: ['b'] },
  SplitColumn: { columns: ['code'], params: { separator: '-', into: ['letter', 'digit'], numeric: ['digit'] } },
  DateParts: { columns: ['day'] },
};

test('every built-in step transforms in the bundle as in its run', async () => {
  // These leave complete numbers, every one of which then sways a logistic regression's probabilities.
  const tidying = [
    { type: 'DropColumns', columns: { type: 'all', pattern: '^(kind|code|note|day|letter|gaps)$' }, name: 'rest' },
    { type: 'StandardScaler', name: 'scale' },
  ];
  const models = STEPS.filter(({ traits }) => !traits?.runsUserCode).map(({ type, kind }) => {
    const step = { type, ...(SETTINGS[type] ?? { columns: NUMBERS }) };
    const inPlace = /(Imputer|(Ordinal|Target|Count)Encoder)$/.test(type);
    const steps =
      kind === 'sampler' ? [...tidying, { type }] : [{ ...step, ...(inPlace && { suffix: '_new' }) }, ...tidying];
    return { name: type, type: 'LogisticRegression', steps };
  });
  const table = csv(80, (draw, index) => ({
    a: 0.1 + draw.uniform(),
    b: 1 + 5 * draw.uniform(),
    gaps: index % 3 ? draw.normal() : '',
    kind: draw.pick('p', 'q', 'r'),
    code: `${draw.pick('x', 'y')}-${draw.below(3)}`,
    note: `${draw.pick('late', 'early', 'lost')} ${draw.pick('parcel', 'letter')}`,
    day: `202${draw.below(4)}-0${1 + draw.below(9)}-1${draw.below(9)}`,
    y: draw.uniform() < 0.35 ? 'yes' : 'no',
  }));
  await expectSameAsRun(table, { data: { types: { note: 'text' } }, models });
});
