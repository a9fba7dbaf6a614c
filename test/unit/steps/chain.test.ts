import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/foundation/base/errors';
import { indexRange } from '../../../core/foundation/numeric/random';
import { RowError } from '../../../core/learn/steps/errors';
import { quantilesOf } from '../../../core/learn/steps/statistics';
import { columnOf, contentsOf, fitChain, namesOf, type RawStep, tableOf } from '../../support/steps';
import { numericMatrix } from '../../../core/learn/steps/matrix';

const people = tableOf([
  columnOf('age', [20, 40, null, 30]),
  columnOf('city', ['Oslo', 'Rome', 'Oslo', null]),
  columnOf('note', ['a/1', 'b/2', 'c', 'd/x'], 'text'),
  columnOf('joined', ['2024-02-29T13:00', null, '1969-12-31T23:59', '2001-01-01T00:00'], 'date'),
  columnOf('debt', [5, 0, 1, 2]),
]);
const labelled = (labels: number[], classes = ['no', 'yes']) => ({
  table: tableOf({ x: labels.map((_, row) => row) }),
  y: Float64Array.from(labels),
  classes,
});

const inputsOf = async (step: RawStep) => (await fitChain([step], people)).fitted[0].inputs;
const outputOf = async (steps: RawStep[], table = people) => (await fitChain(steps, table)).output.table;
async function failure(steps: RawStep[], input: Parameters<typeof fitChain>[1] = people) {
  const error = await fitChain(steps, input).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error;
}

describe('choosing columns', () => {
  test.each<[RawStep, string[]]>([
    [{ type: 'SimpleImputer' }, ['age', 'debt']],
    [{ type: 'SimpleImputer', params: { strategy: 'most_frequent' } }, ['age', 'city', 'note', 'joined', 'debt']],
    [{ type: 'SimpleImputer', params: { strategy: 'constant', fill_value: 'none' } }, ['city', 'note']],
    [{ type: 'StandardScaler', columns: 'all' }, ['age', 'debt']],
    [{ type: 'OneHotEncoder' }, ['city', 'note']],
    [{ type: 'OneHotEncoder', columns: ['debt', 'city', 'debt'] }, ['debt', 'city']],
    [{ type: 'OneHotEncoder', columns: { except: ['note'] } }, ['city']],
    [{ type: 'OneHotEncoder', columns: { pattern: 't' } }, ['city', 'note']],
    [{ type: 'DropColumns', columns: 'categorical' }, ['city', 'note']],
    [{ type: 'DropColumns', columns: { type: 'text' } }, ['note']],
    [{ type: 'DropColumns', columns: { type: 'numeric', pattern: 'e', except: ['age'] } }, ['debt']],
    [{ type: 'DateParts' }, ['joined']],
  ])('%j takes %j', async (step, names) => expect(await inputsOf(step)).toEqual(names));

  test('a step with nothing to take does nothing, but a pattern that matches nothing is pointed out', async () => {
    const table = tableOf({ x: [1, 2] });
    const chain = await fitChain([{ type: 'OneHotEncoder' }, { type: 'Log', columns: { pattern: '^y' } }], table);
    expect(chain.output.table).toBe(table);
    expect(await chain.apply(table)).toBe(table);
    expect(chain.warnings).toEqual([expect.stringMatching(/^Log: No column .* "\^y"/)]);
  });

  test('a column that these rows happened not to give may be named', async () => {
    const table = tableOf([{ ...columnOf('c', ['a', 'b']), levels: ['a', 'b', 'z'] }, columnOf('k', [1, 1])]);
    const steps = [
      { type: 'VarianceThreshold' },
      { type: 'OneHotEncoder' },
      { type: 'DropColumns', columns: ['k', 'c_z', 'c_a'] },
    ];
    expect(namesOf(await outputOf(steps, table))).toEqual(['c_b']);
  });
});

describe('outputs', () => {
  test('stand in their input’s place, and other columns are not copied', async () => {
    const output = await outputOf([{ type: 'OneHotEncoder', columns: ['city'] }]);
    expect(namesOf(output)).toEqual(['age', 'city_Oslo', 'city_Rome', 'city_nan', 'note', 'joined', 'debt']);
    expect(output.columns[0]).toBe(people.columns[0]);
  });

  test('stand beside it with a suffix', async () => {
    const output = await outputOf(
      [{ type: 'Log', suffix: '_log', params: { base: 10 } }],
      tableOf({ a: [1000], b: [1] }),
    );
    expect(Object.entries(contentsOf(output))).toEqual(Object.entries({ a: [1000], a_log: [3], b: [1], b_log: [0] }));
  });

  test('are numbered apart when the data makes their names clash', async () => {
    const table = tableOf({ a: ['b_c', 'nan', null], a_b: ['c', 'c', 'c'], a_nan: [7, 8, 9] });
    const output = contentsOf(await outputOf([{ type: 'OneHotEncoder' }], table));
    expect(output).toEqual({
      a_b_c: [1, 0, 0],
      a_nan_2: [0, 1, 0],
      a_nan_3: [0, 0, 1],
      a_b_c_2: [1, 1, 1],
      a_nan: [7, 8, 9],
    });
  });

  test('treat names such as __proto__ as any other', async () => {
    const table = tableOf([columnOf('__proto__', ['constructor', '__proto__']), columnOf('toString', ['b', 'a'])]);
    const output = await outputOf([{ type: 'OneHotEncoder', params: { categories: {} } }], table);
    expect(namesOf(output)).toEqual(['__proto___' + '__proto__', '__proto___constructor', 'toString_a', 'toString_b']);
  });

  test('of SplitColumn are missing where a piece is absent or empty', async () => {
    const step = { type: 'SplitColumn', params: { separator: '.', into: ['c', 'n'], numeric: ['n'] } };
    const output = await outputOf([step], tableOf({ c: ['a. 01', 'b', '.2.5', null] }));
    expect(contentsOf(output)).toEqual({ c: ['a', 'b', null, null], n: [1, null, 2.5, null] });
  });

  test('follow numbers and booleans in the pipeline file to the levels that spell them', async () => {
    const step = { type: 'OrdinalEncoder', params: { categories: { n: [2, 1], b: [true, false] } } };
    const output = await outputOf([step], tableOf({ n: ['1.0', '2.0'], b: ['TRUE', 'FALSE'] }));
    expect(contentsOf(output)).toEqual({ n: [1, 0], b: [0, 1] });
  });
});

describe('mistakes name the step, the setting and the fix', () => {
  const split = (params, columns = ['note']) => ({
    type: 'SplitColumn',
    columns,
    params: { separator: '/', ...params },
  });
  test.each<[RawStep, RegExp, unknown[]]>([
    [{ type: 'Log', name: 'l', columns: ['age', 'dept'] }, /^Log "l": .*did you mean "debt"/, ['columns', 1]],
    [{ type: 'Log', columns: { except: ['agee'] } }, /did you mean "age"/, ['columns', 'except', 0]],
    [{ type: 'Log', columns: { pattern: '(' } }, /not a regular expression/, ['columns', 'pattern']],
    [{ type: 'StandardScaler', columns: ['city'] }, /"city" is categorical.*OneHotEncoder/, ['columns', 0]],
    [{ type: 'SimpleImputer', columns: 'categorical' }, /"city" is categorical.*most_frequent/, ['columns']],
    [{ type: 'MinMaxScaler', params: { feature_range: [1, 1] } }, /low below high/, ['params', 'feature_range']],
    [{ type: 'StandardScaler', suffix: '' }, /already a column "age"/, ['suffix']],
    [split({ into: ['age', 'b'] }), /already a column "age"/, ['params']],
    [split({ into: ['a'] }, ['note', 'city']), /splits one column/, ['params', 'into']],
    [split({ into: ['a', 'room'], numeric: ['rom'] }), /did you mean "room"/, ['params', 'numeric']],
    [{ type: 'OneHotEncoder', params: { drop: ['Oslo'] } }, /1 entry .* 2 columns/, ['params', 'drop']],
    [
      { type: 'OneHotEncoder', columns: ['city'], params: { drop: ['Olso'] } },
      /did you mean "Oslo"/,
      ['params', 'drop'],
    ],
    [
      { type: 'OrdinalEncoder', params: { categories: { cty: ['a'] } } },
      /did you mean "city"/,
      ['params', 'categories'],
    ],
    [{ type: 'OrdinalEncoder', params: { unknown_value: 1 } }, /code of a category/, ['params', 'unknown_value']],
    [{ type: 'SMOTE' }, /regression/, ['params', 'sampling_strategy']],
  ])('%j', async (step, message, setting) => {
    expect(await failure([step])).toMatchObject({
      reason: expect.stringMatching(message),
      setting: ['steps', 0, ...setting],
    });
  });

  test('a column that an earlier step replaced', async () => {
    const error = await failure([{ type: 'OneHotEncoder' }, { type: 'DropColumns', columns: ['city'] }]);
    expect(error.reason).toMatch(/"city" is gone after OneHotEncoder/);
  });

  test.each<[RawStep, RegExp, number]>([
    [{ type: 'Log' }, /"debt" holds zero.*set offset to 1/, 1],
    [split({ into: ['a', 'b'], numeric: ['b'] }), /"d\/x".*not a number/, 3],
    [{ type: 'OneHotEncoder', params: { categories: { city: ['Oslo'] }, handle_unknown: 'error' } }, /"Rome"/, 1],
  ])('%j gives its row', async (step, message, row) => {
    const error = await failure([step]);
    expect(error).toBeInstanceOf(RowError);
    expect(error).toMatchObject({ reason: expect.stringMatching(message), row });
  });

  test.each(['StandardScaler', 'MinMaxScaler', 'RobustScaler', 'YeoJohnson'])('%s refuses infinity', async (type) => {
    expect(await failure([{ type }], tableOf({ x: [1, 2, -Infinity] }))).toMatchObject({ row: 2 });
  });

  test('no row is given once the rows have been resampled', async () => {
    const error = await failure([{ type: 'RandomOverSampler' }, { type: 'Log' }], labelled([0, 0, 1]));
    expect(error).not.toBeInstanceOf(RowError);
  });

  test('new data that lacks a column, or gives it another type', async () => {
    const { apply } = await fitChain([{ type: 'StandardScaler' }], tableOf({ x: [1, 2] }));
    await expect(apply(tableOf({ y: [1] }))).rejects.toThrow(/no column "x"/);
    await expect(apply(tableOf({ x: ['a'] }))).rejects.toThrow(/"x" was numeric in training/);
  });

  test.each<[RawStep, RegExp]>([
    [{ type: 'SMOTE' }, /"yes" has 2 rows.*set k_neighbors to 1/],
    [{ type: 'RandomOverSampler', params: { sampling_strategy: 0.25 } }, /only adds rows; raise the ratio/],
    [{ type: 'RandomUnderSampler', params: { sampling_strategy: { no: 9 } } }, /only removes rows/],
    [{ type: 'RandomUnderSampler', params: { sampling_strategy: { Yes: 1 } } }, /did you mean "yes"/],
    [{ type: 'RandomOverSampler', params: { sampling_strategy: { yes: 2e9 } } }, /over the limit/],
    [{ type: 'RandomOverSampler', columns: ['x'] }, /whole rows/],
  ])('%j', async (step, message) =>
    expect((await failure([step], labelled([0, 0, 0, 0, 1, 1]))).reason).toMatch(message),
  );

  const identifiers = (rows) => tableOf([{ name: 'id', type: 'numeric', values: Float64Array.from(indexRange(rows)) }]);

  test('encoding too many distinct values is refused before they are allocated', async () => {
    const { reason } = await failure([{ type: 'OneHotEncoder', columns: ['id'] }], identifiers(50_001));
    expect(reason).toMatch(/50,001 columns, over the limit of 50,000.*"id" alone.*max_categories/);
  });

  test('sparse columns with too many cells are refused by whatever would spell them out', async () => {
    const { output } = await fitChain([{ type: 'OneHotEncoder', columns: ['id'] }], identifiers(32_000));
    expect(numericMatrix(output.table, 'Ridge', { sparse: true }).columns).toHaveLength(32_000);
    expect(() => numericMatrix(output.table, 'SVC')).toThrow(/32,000 columns would pass the limit.*max_categories/);
    expect((await failure([{ type: 'Log' }], output.table)).reason).toMatch(/1,024,000,000 cells, over the limit/);
  });
});

test('quantiles found by selection are those of the sorted values', () => {
  const property = fc.property(fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, size: 'medium' }), (cells) => {
    const sorted = cells.toSorted((a, b) => a - b);
    const expected = [0.5, 0.25, 0.75, 1, 0].map((share) => {
      const at = share * (sorted.length - 1);
      return sorted[Math.floor(at)] + (sorted[Math.ceil(at)] - sorted[Math.floor(at)]) * (at % 1);
    });
    const column = { name: 'x', type: 'numeric' as const, values: Float64Array.from([...cells, NaN]) };
    expect(quantilesOf(column, [0.5, 0.25, 0.75, 1, 0])).toEqual(expected);
  });
  fc.assert(property, { seed: 1 });
});
