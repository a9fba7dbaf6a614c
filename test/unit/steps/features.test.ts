import { describe, expect, test } from 'vitest';
import { resolveSteps } from '../../../core/experiment/pipeline/resolve-models';
import { indexRange, RandomState } from '../../../core/foundation/numeric/random';
import { originsAfter } from '../../../core/learn/steps/origins';
import { takeRows } from '../../../core/table/table';
import { expectClose } from '../../support/models';
import { cellsOf, columnOf, contentsOf, fitChain, namesOf, type RawStep, tableOf } from '../../support/steps';

const ROWS = 60;
const each = <T>(cell: (row: number) => T, rows = ROWS) => Array.from({ length: rows }, (_, row) => cell(row));

describe.each(['TargetEncoder', 'CombinationEncoder'])('%s does not leak', (type) => {
  const table = tableOf({ a: each((row) => `a${row % 3}`), b: each((row) => `b${row % 2}`) });
  const y = Float64Array.from(each((row) => Math.sin(row)));
  /** The fitted rows whose encoding changes with one row's target. */
  async function influenced(changed: number, rows: object) {
    const encode = async (y) =>
      cellsOf((await fitChain([{ type }], { table, y, classes: [], ...rows })).output.table.columns.at(-1)!);
    const [before, after] = [await encode(y), await encode(y.with(changed, 50))];
    return each((row) => row).filter((row) => Math.abs(Number(before[row]) - Number(after[row])) > 1e-9);
  }

  test('a row’s own target', async () => {
    const rows = await influenced(7, {});
    expect(rows).not.toContain(7);
    expect(rows.length).toBeGreaterThan(ROWS / 2);
  });

  test('the target of a row in the same group', async () => {
    const groups = each((row) => Math.floor(row / 12));
    expect(await influenced(7, { groups })).toEqual(each((row) => row).slice(12));
  });

  test('a later target, beyond the overall mean that the first block gets', async () => {
    expect(await influenced(40, { ordered: true })).toEqual([0, 1, 2, ...each((row) => row).slice(42)]);
  });
});

test('a sampler carries groups and the order in time along with its rows', async () => {
  const y = Float64Array.from(each((row) => Number(row % 4 === 0)));
  const input = {
    table: tableOf({ row: each((row) => row) }),
    y,
    classes: ['no', 'yes'],
    groups: each((row) => row % 7),
    ordered: true,
  };
  const { output } = await fitChain(
    [{ type: 'RandomUnderSampler' }, { type: 'RandomUnderSampler', params: { replacement: true } }],
    input,
  );
  const rows = contentsOf(output.table).row as number[];
  expect([...output.places!]).toEqual(rows);
  expect(Array.from(output.groups!)).toEqual(rows.map((row) => row % 7));
});

describe('text', () => {
  const table = tableOf([
    columnOf(
      'title',
      each((row) => ['head cook', 'cook', 'head of sales', null][row % 4]),
      'text',
    ),
    columnOf(
      'note',
      each((row) => `n${row % 9} m${row % 5}`),
      'text',
    ),
    columnOf(
      'title_length',
      each((row) => row % 4),
    ),
  ]);

  test('a column’s name stands for its terms, which stay sparse through other steps', async () => {
    const steps = [
      { type: 'TfidfVectorizer' },
      { type: 'SimpleImputer' },
      { type: 'MaxAbsScaler' },
      { type: 'Normalizer' },
    ];
    const { output } = await fitChain([...steps, { type: 'TruncatedSVD', columns: ['note'] }], table);
    expect(namesOf(output.table)).toEqual([
      ...['title__cook', 'title__head', 'title__of', 'title__sales'],
      ...['note_truncatedsvd0', 'note_truncatedsvd1', 'title_length'],
    ]);
    expect(output.table.columns[0]).toHaveProperty('sparse.rows.length', ROWS / 2);
  });

  test('what was read for another fold teaches nothing', async () => {
    const steps = [{ type: 'TfidfVectorizer', params: { ngram_range: [1, 2] } }];
    await fitChain(steps, table);
    const { output } = await fitChain(steps, takeRows(table, Int32Array.of(1)));
    expect(namesOf(output.table)).toEqual(['title__cook', 'note__m1', 'note__n1', 'note__n1 m1', 'title_length']);
  });

  test.each([undefined, '_terms'])(
    'a column with no terms is a warning, and so is no trouble to a later step (suffix %s)',
    async (suffix) => {
      const vectorizer = { type: 'CountVectorizer', columns: ['note'], params: { min_df: 50 }, suffix };
      const { output, warnings } = await fitChain([vectorizer, { type: 'TruncatedSVD', columns: ['note'] }], table);
      expect(namesOf(output.table)).toEqual(['title', ...(suffix ? ['note'] : []), 'title_length']);
      expect(warnings).toEqual([expect.stringContaining('"note" has no terms')]);
    },
  );

  test('every output is traced to the table’s own columns', async () => {
    const steps = [
      { type: 'CombinationEncoder', columns: ['title', 'note'] },
      { type: 'Formula', params: { formula: 'title_length * `title+note`', into: 'both' } },
      { type: 'TfidfVectorizer' },
      { type: 'TruncatedSVD', columns: ['note'] },
      { type: 'PolynomialFeatures', columns: ['title__cook', 'title_length'] },
    ];
    const originsOf = originsAfter((await fitChain(steps, table)).fitted);
    const traced = (name) => Object.fromEntries(originsOf(name));
    expect(traced('note_truncatedsvd1')).toEqual({ note: 1 });
    expect(traced('both')).toEqual({ title_length: 0.5, title: 0.25, note: 0.25 });
    expect(traced('title__cook title_length')).toEqual({ title: 0.5, title_length: 0.5 });
    expect(traced('title_length')).toEqual({ title_length: 1 });
    expect(traced('1')).toEqual({});
  });
});

test('a few components of a large table, found by iterating, are the first of them all', async () => {
  const random = new RandomState(1);
  const factors = each(() => [random.uniform(), random.uniform()], 230);
  const table = tableOf(
    [...indexRange(210)].map((j) =>
      columnOf(
        `x${j}`,
        factors.map(([a, b]) => a * (j % 3) + b * (j % 2) + random.uniform()),
      ),
    ),
  );
  const components = async (n_components) =>
    contentsOf((await fitChain([{ type: 'PCA', params: { n_components } }], table)).output.table);
  const [few, all] = [await components(3), await components(null)];
  for (const name of Object.keys(few)) expectClose(few[name] as number[], all[name] as number[], 1e-5, name);
});

test.each<[RawStep, RegExp]>([
  [{ type: 'PCA', params: { n_components: 9 } }, /2 columns and 60 rows.*at most 2/],
  [{ type: 'PCA', columns: ['word'] }, /encode it first/],
  [{ type: 'PolynomialFeatures', params: { degree: [3, 2] } }, /smaller number first/],
  [{ type: 'PowerTransformer', params: { method: 'box-cox' } }, /"x" holds 0.*"yeo-johnson"/],
  [{ type: 'SelectKBest' }, /set score_func to "f_regression"/],
  [{ type: 'RFE', params: { estimator: { type: 'Rigde' } } }, /did you mean "Ridge"/],
  [
    { type: 'RFE', params: { estimator: { type: 'LogisticRegression' } } },
    /is for classification; choose from "LinearRegression"/,
  ],
  [{ type: 'RFE', params: { estimator: { type: 'KNeighborsRegressor' } } }, /does not say how much/],
  [{ type: 'RFE', params: { estimator: { type: 'SVR' } } }, /set its kernel to "linear"/],
  [{ type: 'CountVectorizer', params: { token_pattern: '(a' } }, /not a regular expression/],
  [{ type: 'CountVectorizer', params: { token_pattern: '(a)(b)' } }, /only one group/],
  [{ type: 'SplineTransformer', params: { knots: [[0], [1]] } }, /one number for each/],
])('%j is refused with a fix', async (step, message) => {
  const table = tableOf({ x: each((row) => row), z: each((row) => row % 7), word: each((row) => `w${row % 2}`) });
  const input = { table, y: Float64Array.from(each((row) => row)), classes: [] };
  await expect(fitChain([step], input)).rejects.toThrow(message);
});

test('a selector’s model gets its defaults, and placed mistakes, when the file is read', () => {
  const mistakes = [];
  const resolve = (params) =>
    resolveSteps([{ type: 'RFE', params: { estimator: { type: 'Ridge', params } } }], ['steps'], mistakes);
  expect(resolve({})[0].params.estimator).toMatchObject({ params: { alpha: 1, fit_intercept: true } });
  resolve({ alpa: 2 });
  expect(mistakes).toMatchObject([{ setting: ['steps', 0, 'params', 'estimator', 'params', 'alpa'] }]);
});

test('a random sampler leaves terms sparse', async () => {
  const table = tableOf([columnOf('note', ['aa bb', 'bb', 'bb', 'cc'], 'text')]);
  const input = { table, y: Float64Array.of(1, 0, 0, 0), classes: ['no', 'yes'] };
  const { output } = await fitChain([{ type: 'CountVectorizer' }, { type: 'RandomOverSampler' }], input);
  expect(output.table.columns[0]).toHaveProperty('sparse.rows', Int32Array.of(0, 4, 5));
  expect(contentsOf(output.table).note__bb).toEqual([1, 1, 1, 0, 1, 1]);
});

test('too many terms are refused before they are spelt out', async () => {
  const text = Array.from({ length: 30_000 }, (_, at) => `w${at}`).join(' ');
  const step = { type: 'CountVectorizer', columns: ['t'], params: { ngram_range: [1, 20] } };
  // Runs of n words start at 30,001 - n places.
  await expect(fitChain([step], tableOf([columnOf('t', [text, text])]))).rejects.toThrow(
    '"t" would become 599,810 columns, over the limit of 500,000',
  );
});
