import { describe, expect, test } from 'vitest';
import { STEPS } from '../../core/learn/steps/registry';
import { expectClose } from '../support/models';
import { cellsOf, columnOf, fitChain, namesOf, tableOf } from '../support/steps';
import { loadDataset, readFixture } from './harness';

const { sklearn, cases: all } = readFixture('steps');
const [source, ...cases] = all;
const tableFrom = (columns, names) =>
  tableOf(
    columns.filter(({ name }) => names.includes(name)).map(({ name, cells, type }) => columnOf(name, cells, type)),
  );

async function checkTransformer({ step, columns, params, expected, tolerance }) {
  const chain = await fitChain([{ type: step, columns, params }], tableFrom(source.train, columns));
  const output = await chain.apply(tableFrom(source.test, columns));
  // Here outputs stand in their input's place, so only the order within one input's outputs is scikit-learn's.
  const names = expected.map(({ name }) => name);
  expect(namesOf(output).toSorted()).toEqual(names.toSorted());
  for (const input of columns) {
    const within = (list) => list.filter((name) => name.startsWith(`${input}_`));
    expect(within(namesOf(output))).toEqual(within(names));
  }
  for (const { name, type, cells } of expected) {
    const ours = cellsOf(output.columns.find((column) => column.name === name)!);
    if (type === 'numeric') expectClose(ours as number[], cells, tolerance, name);
    const blanked = (list) => list.map((cell) => (typeof cell === 'number' ? 'number' : cell));
    expect(blanked(ours), name).toEqual(blanked(cells));
  }
}

async function checkSampler({ step, dataset, params, labels, sums }) {
  const { x, y, classes } = loadDataset(dataset).train;
  const table = tableOf(x.columns.map((values, j) => ({ name: x.names[j], type: 'numeric' as const, values })));
  const { output } = await fitChain([{ type: step, params }], { table, y, classes });
  expect(Array.from(output.y, (label) => classes[label][0]).join('')).toBe(labels);
  const columns = output.table.columns.map(cellsOf) as number[][];
  const ours = output.y.map((_, row) => columns.reduce((sum, cells, j) => sum + cells[row] * (j + 1), 0));
  expectClose(ours, sums, 1e-6, 'row');
}

describe(`steps against scikit-learn ${sklearn}, imbalanced-learn and pandas`, () => {
  for (const item of cases) {
    test(`${item.step} on ${item.dataset ?? item.columns[0]} with ${JSON.stringify(item.params)}`, () =>
      (item.dataset ? checkSampler : checkTransformer)(item));
  }

  test('every step has cases, and so has every parameter that has a default', () => {
    const chains = readFixture('features').cases.flatMap(({ steps = [] }) => steps);
    const tried = [...cases, ...chains.map(({ type, params = {} }) => ({ step: type, params }))];
    const gaps = STEPS.filter(({ type }) => type !== 'Custom').flatMap((step) => {
      const own = tried.filter((item) => item.step === step.type);
      const untried = Object.entries(step.params())
        .filter(([name, schema]) => schema.def.type === 'default' && !own.some(({ params }) => name in params))
        .map(([name]) => `${step.type}.${name}`);
      return own.length ? untried : [step.type];
    });
    expect(gaps).toEqual([]);
  });
});
