import { describe, expect, test } from 'vitest';
import { formulaProblem } from '../../../core/learn/steps/formula/formula';
import { columnsOfFormula, quoteColumn } from '../../../core/learn/steps/formula/parse';
import { columnOf, contentsOf, fitChain, namesOf, tableOf } from '../../support/steps';

const table = tableOf([
  columnOf('age', [4, 40, null]),
  columnOf('floor `area`', [2, 0, -1]),
  columnOf('class', ['1', '2', null]),
  columnOf('member', ['True', 'False', 'True']),
  columnOf('constructor', [1, 2, 3]),
  columnOf('day', ['2020-01-31T00:00', '2020-03-01T12:00', null], 'date'),
]);
const fit = (formula: string, into = 'made', more = {}) =>
  fitChain([{ type: 'Formula', params: { formula, into }, ...more }], table, { trusted: false });

test.each([
  ['if(age < 18, "child", "adult")', ['child', 'adult', null]],
  ['age > 18 ? 1 : null', [null, 1, null]],
  ['-constructor ** 2', [-1, -4, -9]],
  ['(-constructor) ^ 2', [1, 4, 9]],
  ['2 * -constructor ** 2 + 1', [-1, -7, -17]],
  ['2 ** constructor ** 2', [2, 16, 512]],
  ['2 ** -constructor * 8', [4, 2, 1]],
  ['not constructor + 1 > 2 and age < 9', [1, 0, 0]],
  ['not -constructor ** 2 < -2', [1, 0, 0]],
  ['(not constructor) + 1', [1, 1, 1]],
  ['isna(age) or age < 18', [1, 0, 1]],
  ['age > 1 & constructor < 3', [1, 1, 0]],
  ['-constructor % 3', [2, 1, 0]],
  ['sqrt(`floor ``area```) * 0', [0, 0, null]],
  ['class == 1', [1, 0, null]],
  ['class in [2, "3"]', [0, 1, null]],
  ['member != true', [0, 1, 0]],
  ['age != null', [1, 1, 0]],
  ['class + "/" + member', ['1/True', '2/False', null]],
  ['day - "2020-01-30"', [1, 31.5, null]],
  ['day + 1 >= "2020-02-01 00:01"', [0, 1, null]],
])('%s', async (formula, expected) => {
  expect(contentsOf((await fit(formula)).output.table).made).toEqual(expected);
});

test('adds its column after the last that it reads, or replaces the one of that name', async () => {
  expect(namesOf((await fit('age + 1')).output.table).slice(0, 2)).toEqual(['age', 'made']);
  const { output, apply } = await fit('constructor + age', 'age');
  expect(namesOf(output.table)).toEqual(namesOf(table));
  expect(contentsOf(await apply(table)).age).toEqual([5, 42, null]);
  await expect(fit('age + 1', 'class')).rejects.toThrow('There is already a column "class"');
});

test('an infinite result is missing, with a warning', async () => {
  const { output, warnings } = await fit('age / `floor ``area```');
  expect(contentsOf(output.table).made).toEqual([2, null, null]);
  expect(warnings).toEqual([expect.stringContaining('"made" is infinite in 1 row')]);
});

describe('a mistake is placed and has a fix', () => {
  test.each([
    ['age + ', ' ', 'cannot be read at its end'],
    ['age + `floor', '`', 'Unclosed `'],
    ['1 + lgo(age)', 'lgo', 'did you mean "log"?'],
    ['coalesce(age, 0)', 'coalesce', 'did you mean "fillna"?'],
    ['toString(age)', 'toString', 'There is no function'],
    ['1 + if(age, 2)', 'if(age, 2)', 'write it as if(condition, then, otherwise)'],
    ['floor area * 2', 'floor area * 2', 'between backticks'],
    ['2 * np.log(age)', 'np.log(age)', 'as in log(x)'],
    ['age.constructor', 'age.constructor', 'between backticks'],
    ['x = age + 1', 'x = age + 1', 'compare with "=="'],
    ['1 < age < 9 or age', '1 < age < 9', 'join two comparisons'],
    ['1 + 2', '1 + 2', 'names no column'],
    ['age + member', 'member', 'is text where a number is needed'],
    ['day * 2', 'day', 'subtract another date'],
    ['day < "31/01/2020"', '"31/01/2020"', 'is not a date'],
    ['day < "2020-02-31"', '"2020-02-31"', 'is not a date'],
    ['contains(class, member)', 'member', 'must be written out'],
    ['if(age > 1, age, "none")', '"none"', 'is text where a number is needed'],
  ])('%s', (formula, faulty, message) => {
    const problem = formulaProblem(formula, table.columns)!;
    expect(problem.message).toContain(message);
    expect(formula.slice(...problem.span!)).toBe(faulty);
  });

  test('an unknown column, and "columns"', async () => {
    await expect(fit('agee + 1')).rejects.toMatchObject({
      reason: expect.stringContaining('did you mean "age"?'),
      setting: ['steps', 0, 'params', 'formula'],
    });
    await expect(fit('age', 'made', { columns: ['age'] })).rejects.toThrow('remove "columns"');
  });

  test('nesting that would overflow the stack', () => {
    for (const formula of [
      `${'('.repeat(990)}age${')'.repeat(990)}`,
      `${'-'.repeat(1990)}age`,
      `${'1+'.repeat(990)}age`,
    ])
      expect(formulaProblem(formula)?.message).toContain('split it into several steps');
    expect(formulaProblem(`${'-('.repeat(49)}age${')'.repeat(49)}`, table.columns)).toBeUndefined();
  });
});

test('columns are found in an unfinished formula, and any name can be quoted', () => {
  const found = columnsOfFormula('log (a) + "b" + 1e5 * größe and not (c) or `d e');
  expect(found.map(({ name }) => name)).toEqual(['a', 'größe', 'c', 'd e']);
  for (const name of ['plain', 'a b', '1st', 'and', '`', 'a.b', 'null'])
    expect(columnsOfFormula(quoteColumn(name)).map((column) => column.name)).toEqual([name]);
});

describe('a formula that would fill the memory is refused', () => {
  const joining = (times) => ({ type: 'Formula', params: { formula: Array(times).fill('t').join('+'), into: 't' } });
  const texts = (rows, length) => tableOf([columnOf('t', Array(rows).fill('x'.repeat(length)))]);

  test('when steps multiply a text', async () => {
    await expect(fitChain(Array(6).fill(joining(12)), texts(3, 10))).rejects.toThrow('1,000,000 characters in one row');
  });

  test('when long texts add up', async () => {
    await expect(fitChain([joining(90)], texts(600, 10_000))).rejects.toThrow('500,000,000 characters in all rows');
  });

  test('when its work doubles at each level', async () => {
    await expect(fit(`${'round(age, '.repeat(40)}1${')'.repeat(40)}`)).rejects.toThrow('too much to work out');
  });
});
