import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/models';
import { cellsOf, columnOf, fitChain, namesOf, tableOf } from '../support/steps';
import { readFixture } from './harness';

const { sklearn, cases: all } = readFixture('features');
const [source, ...cases] = all;
const STORED_ROWS = 4;

function tableFrom(part, names) {
  const columns = names.map((wanted) => part.find(({ name }) => name === wanted));
  return tableOf(columns.map(({ name, cells, type }) => columnOf(name, cells, type)));
}

async function check({ steps, columns, target, grouped, ordered, names, cells, sums, tolerance }) {
  const labels = source.targets[target];
  const classes = target === 'amount' ? [] : [...new Set<string>(labels)].sort();
  const y = Float64Array.from(labels, (label: never) => (classes.length ? classes.indexOf(label) : label));
  const table = tableFrom(source.train, columns);
  const chain = await fitChain(steps, { table, y, classes, ordered, groups: grouped ? source.groups : undefined });
  const applied = await chain.apply(tableFrom(source.test, columns));
  expect(namesOf(applied)).toEqual(names);
  const ours = chain.output.table.columns.map((column, j) => {
    const fitted = cellsOf(column);
    return [...fitted.slice(0, STORED_ROWS), ...fitted.slice(-STORED_ROWS), ...cellsOf(applied.columns[j])] as number[];
  });
  if (sums) {
    const weighted = ours[0].map((_, row) => ours.reduce((sum, column, j) => sum + column[row] * (j + 1), 0));
    expectClose(weighted, sums, tolerance, 'row');
    return;
  }
  const gaps = (columns) => columns.map((column) => column.map((cell) => cell === null));
  expect(gaps(ours)).toEqual(gaps(cells));
  ours.forEach((column, j) => expectClose(column, cells[j], tolerance, names[j]));
}

describe(`steps that make features, against scikit-learn ${sklearn} and pandas`, () => {
  for (const item of cases) {
    const rows = item.grouped ? ' in groups' : item.ordered ? ' in time' : '';
    test(`${JSON.stringify(item.steps)} on ${item.columns} for ${item.target}${rows}`, () => check(item));
  }
});
