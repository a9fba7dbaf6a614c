import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { RandomState } from '../../core/foundation/numeric/random';
import { expectAgreement } from './agreement';
import { ODD_NAME } from './experiments';
import { formulasOver } from './formulas';
import { runAndExport, runScript } from './python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-python-steps-'));
afterAll(() => rmSync(folder, { recursive: true }));

const random = new RandomState(3);
const pick = <T>(...items: T[]) => items[random.below(items.length)];
const sometimes = <T>(value: T) => (random.below(8) ? value : '');
const word = () => Array.from({ length: 2 + random.below(4) }, () => pick(...'abcdeléo')).join('');
const rows = Array.from({ length: 240 }, () => {
  const [a, b, size, doors] = [4 * random.uniform(), random.uniform(), pick('S', 'M', 'L'), pick(2, 4, 10)];
  const [site, isGood] = [random.below(25), random.below(2)];
  const score = Math.sin(a) + b + Number(size === 'S' && doors === 2) + site / 20 + isGood + random.uniform();
  return {
    a: a.toFixed(5),
    [`"${ODD_NAME.replaceAll('"', '""')}"`]: b.toFixed(5),
    gappy: sometimes((3 * random.uniform() * b + 0.1).toFixed(4)),
    size: sometimes(size),
    doors,
    site: `s${site}`,
    note: sometimes(`${word()} ${isGood ? 'Good' : 'bad'} ${word()} ${word()}`),
    when: sometimes(new Date(Date.UTC(2020, 0, 1) + random.below(6e7) * 1000).toISOString().slice(0, 19)),
    day: random.below(900),
    price: score.toFixed(3),
    grade: score < 2 ? 'low' : score < 3 ? 'mid' : 'top',
  };
});
writeFileSync(join(folder, 'table.csv'), [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'));

const step = (type: string, params = {}, more = {}) => ({ type, params, ...more });
const on = (...columns: string[]) => ({ columns });
const formula = (written: string, into = 'made') => step('Formula', { formula: written, into });
const FILL = step('SimpleImputer');
const FINISH = [step('DateParts'), FILL, step('OneHotEncoder', { max_categories: 12 }), step('StandardScaler')];
const CHARACTERS = step('TfidfVectorizer', { analyzer: 'char_wb', ngram_range: [3, 4], sublinear_tf: true });
const ONLY_TEXT = step('DropColumns', {}, { columns: { type: 'all', except: ['note', 'a'] } });
const ENCODERS = [
  [step('TargetEncoder', {}, on('size', 'doors', 'note'))],
  [step('CombinationEncoder', { degree: 3, add_counts: true }, on('size', 'doors', 'note'))],
];

/** Each chain is finished so that all that it leaves shows in the scores. A model may be given in a chain's place. */
function experiment(target: 'price' | 'grade', chains: object[], split = {}) {
  const type = target === 'price' ? 'Ridge' : 'LogisticRegression';
  return {
    data: {
      path: 'table.csv',
      target,
      drop: [target === 'price' ? 'grade' : 'price'],
      types: { doors: 'categorical', note: 'text', site: 'categorical' },
    },
    split,
    cv: { folds: 2 },
    metrics: [target === 'price' ? 'rmse' : 'log_loss'],
    models: chains.map((chain, index) => ({
      name: `${index}`,
      type,
      ...(Array.isArray(chain) ? { steps: [...chain, ...FINISH] } : chain),
    })),
  };
}

const EXPERIMENTS = {
  encoders: experiment('price', [
    ...ENCODERS,
    [step('TargetEncoder', { smooth: 2, shuffle: false }, { suffix: '_mean' })],
    [step('CombinationEncoder', { max_features: 1, smooth: 'auto' })],
    [step('CountEncoder', { normalize: true }, { suffix: '_count' })],
    { steps: [step('TargetEncoder', {}, { name: 'means' }), ...FINISH], grid: { 'means.cv': [2, 4] } },
  ]),
  classes: experiment('grade', [
    ...ENCODERS,
    ...['f_classif', 'chi2'].map((score_func) => [FILL, step('SelectKBest', { k: 2, score_func })]),
    [step('SelectKBest', { k: 1, score_func: 'mutual_info_classif' }, on('a', ODD_NAME, 'day'))],
    [...FINISH, step('RFE', { estimator: { type: 'LogisticRegression' }, step: 0.3 })],
  ]),
  groups: experiment('grade', ENCODERS, { group: 'site' }),
  time: experiment('price', ENCODERS, { order: 'day' }),
  quantities: experiment('price', [
    [step('DateParts', { parts: ['minute', 'second', 'quarter', 'week', 'day_of_year', 'weekend', 'epoch'] })],
    [step('SplineTransformer', { knots: 'quantile', handle_missing: 'zeros' }, { suffix: '_s' })],
    [step('PowerTransformer'), step('QuantileTransformer', { n_quantiles: 20, output_distribution: 'normal' })],
    [FILL, step('KBinsDiscretizer')],
    [FILL, step('PolynomialFeatures', { degree: [2, 3] }), step('Normalizer')],
    [step('KNNImputer', { add_indicator: true, missing_values: 5 })],
    { steps: [...FINISH, step('PCA', {}, { name: 'pca' })], grid: { 'pca.n_components': [0.6, 3, 9] } },
    [FILL, step('TruncatedSVD', {}, on('a', 'gappy', 'day')), step('TruncatedSVD', { n_components: 4 }, on(ODD_NAME))],
    [...FINISH, step('SelectFromModel', { estimator: { type: 'Lasso', params: { alpha: 0.05 } } })],
  ]),
  text: experiment('grade', [
    { steps: [ONLY_TEXT, CHARACTERS] },
    { steps: [ONLY_TEXT, CHARACTERS, step('SelectKBest', { k: 1, score_func: 'chi2' }, on('note'))] },
    [CHARACTERS, step('TruncatedSVD', { n_components: 5, n_iter: 2 }, on('note'))],
    [step('TfidfVectorizer', { min_df: 0.03 }), step('PCA', { n_components: 1 }, on('note'))],
    [step('CountVectorizer', { max_features: 9, stop_words: ['bad'] }, { ...on('note', 'size'), suffix: '_n' })],
  ]),
  formulas: experiment('price', [
    ...formulasOver('a', 'gappy', 'size', 'when').map((written) => [formula(written)]),
    [formula(`len(upper(note)) + (lower(size) == "s") + (doors == 2) * \`${ODD_NAME}\``, ODD_NAME)],
  ]),
};

test.each(Object.entries(EXPERIMENTS))('the script for steps on %s prints our scores', async (name, pipeline) => {
  const { run, outPath } = await runAndExport(folder, name, pipeline);
  expectAgreement(run, await runScript(outPath));
});

test('many terms and categories reach a linear model without being spelt out', async () => {
  const pairs = formula('note + site', 'pair');
  const steps = [
    step('DropColumns', {}, on('when', 'gappy', 'day')),
    pairs,
    formula('pair + size', 'triple'),
    formula('pair + doors', 'another'),
    CHARACTERS,
    step('OneHotEncoder'),
  ];
  const { run, outPath, script } = await runAndExport(folder, 'sparse', {
    ...experiment('grade', [{ steps }]),
    split: false,
  });
  expect(script).toMatch(/sparse=True[^]*Indicators\([^]*AsSparse\(\)/);
  const printed = await runScript(outPath);
  expect(Number(printed.models.get('0')!['cv log_loss'])).toBeCloseTo(run.record.models[0].cv.log_loss!.mean, 3);
});
