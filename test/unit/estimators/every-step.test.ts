import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { codedColumn, isCoded, takeRows, type Table } from '../../../core/table/table';
import { InputError } from '../../../core/foundation/base/errors';
import { indexRange, RandomState } from '../../../core/foundation/numeric/random';
import { applySteps } from '../../../core/learn/steps/chain';
import { STEPS } from '../../../core/learn/steps/registry';
import { cellsOf, columnOf, contentsOf, fitChain, namesOf, type RawStep, tableOf } from '../../support/steps';
import { type Draw, forTables, labelsFor, saveAndLoad, SIZES } from './properties';

/** What a step needs, or what makes it do more than its defaults would. Any other runs as declared. */
const SETTINGS: Record<string, Omit<RawStep, 'type'>> = {
  SimpleImputer: { params: { strategy: 'most_frequent', add_indicator: true } },
  OneHotEncoder: { params: { min_frequency: 3 } },
  DropColumns: { columns: { pattern: '0$' } },
  SplitColumn: { columns: { pattern: '^categorical0$' }, params: { separator: '-', into: ['p', 'q'], numeric: ['q'] } },
  TfidfVectorizer: { columns: 'all', params: { analyzer: 'char', ngram_range: [1, 2] } },
  CountVectorizer: { columns: 'all', params: { token_pattern: '\\w+' } },
  CombinationEncoder: { columns: { type: 'all', pattern: '[a-z][0-3]$' }, params: { degree: 3, add_counts: true } },
  SplineTransformer: { params: { handle_missing: 'zeros' } },
  SelectKBest: { params: { k: 2 } },
  SelectFromModel: { params: { estimator: { type: 'DecisionTreeClassifier' } } },
  RFE: { params: { estimator: { type: 'RidgeClassifier' }, step: 0.3 } },
  PolynomialFeatures: { columns: { pattern: '[a-z][0-3]$' } },
  Formula: { params: { formula: 'if(numeric0 > 9, "high", "low")', into: 'level' } },
  SMOTE: { params: { k_neighbors: 2 } },
  Custom: { params: { module: fileURLToPath(new URL('fixtures/count-cells.cjs', import.meta.url)) } },
};

/** These refuse a missing value, as samplers do. */
const NEED_COMPLETE_ROWS = [
  'TruncatedSVD',
  'PCA',
  'PolynomialFeatures',
  'Normalizer',
  'KBinsDiscretizer',
  'SelectKBest',
  'RFE',
];

describe.each(STEPS.map((step) => [step.type, step]))('%s', (type, step) => {
  const types = step.kind === 'sampler' ? (['numeric'] as const) : step.accepts;
  const fit = (input) => fitChain([{ type, ...SETTINGS[type] }], input);

  /** Columns of each type that the step accepts, in turn. Samplers get complete ones. */
  function drawTable({ random, rows, width }: Draw, letters = 'abcd'): Table {
    const cell = (columnType) => {
      if (step.kind !== 'sampler' && !NEED_COMPLETE_ROWS.includes(type) && random.below(8) === 0) return null;
      if (columnType === 'numeric') return (1 + random.below(200)) / 8;
      if (columnType === 'date') return random.uint32() * 1000;
      return `${letters[random.below(letters.length)]}-${random.below(3)}`;
    };
    return tableOf(
      Array.from({ length: width }, (_, j) => {
        const columnType = types[j % types.length];
        const cells = Array.from({ length: rows }, () => cell(columnType));
        return columnOf(`${columnType}${j}`, cells, columnType);
      }),
    );
  }
  const labelled = (table: Table, count: number) => ({
    table,
    // The first class is twice the size of each other.
    y: Float64Array.from({ length: table.rows }, (_, row) => (row % (count + 1)) % count),
    classes: labelsFor(count),
  });
  const drawInput = (draw: Draw) => labelled(drawTable(draw), draw.classCount);

  async function expectSound(input, held: Table) {
    const chain = await fit(input);
    const applied = await chain.apply(held);
    expect(namesOf(applied)).toEqual(namesOf(chain.output.table));
    expect(new Set(namesOf(applied)).size).toBe(applied.columns.length);
    expect(applied.rows).toBe(held.rows);
    expect(chain.output.y).toHaveLength(chain.output.table.rows);
    for (const table of [applied, chain.output.table]) {
      for (const column of table.columns) {
        const cells = cellsOf(column);
        expect(cells).toHaveLength(table.rows);
        expect(cells.filter((cell) => cell === undefined || Math.abs(Number(cell)) === Infinity)).toEqual([]);
      }
    }
    return { ...chain, applied };
  }

  test('learns the same when fitted twice, and changes none of its inputs', () =>
    forTables(async (draw) => {
      const [input, held] = [drawInput(draw), drawTable(draw)];
      const before = structuredClone({ input, held });
      const first = await expectSound(input, held);
      const second = await fit(input);
      expect(first.fitted).toEqual(second.fitted);
      expect(first.output).toEqual(second.output);
      expect({ input, held }).toEqual(before);
    }));

  test('transforms the same after being saved and loaded', () =>
    forTables(async (draw) => {
      const held = drawTable(draw);
      const { fitted, context, applied } = await expectSound(drawInput(draw), held);
      expect(await applySteps(saveAndLoad(fitted), held, context)).toEqual(applied);
    }));

  test('leaves its training rows as it would leave them later, unless it resamples or cross-fits', () =>
    forTables(async (draw) => {
      const input = drawInput(draw);
      const { output, applied, resampled, crossFitted } = await expectSound(input, input.table);
      expect(resampled).toBe(step.kind === 'sampler');
      expect(crossFitted).toBe(step.traits?.crossFits ?? false);
      if (!crossFitted) expect(applied).toEqual(resampled ? input.table : output.table);
    }));

  test('transforms a row alike in any company, column order and list of levels', () =>
    forTables(async (draw) => {
      const held = drawTable(draw);
      const { apply, applied } = await expectSound(drawInput(draw), held);
      const row = Int32Array.of(draw.random.below(held.rows));
      const alone = takeRows(held, row).columns.map((column) =>
        isCoded(column) ? codedColumn(column.name, cellsOf(column) as string[], column.type) : column,
      );
      expect(contentsOf(await apply(tableOf(alone.toReversed())))).toEqual(contentsOf(takeRows(applied, row)));
    }));

  test('learns nothing from levels that its rows do not hold', () =>
    forTables(async (draw) => {
      const few = takeRows(drawTable(draw), indexRange(12));
      const rebuilt = few.columns.map((c) => (isCoded(c) ? codedColumn(c.name, cellsOf(c) as string[], c.type) : c));
      expect((await fit(labelled(few, 2))).fitted).toEqual((await fit(labelled(tableOf(rebuilt), 2))).fitted);
    }));

  test('takes constant columns', () =>
    forTables(async (draw) => {
      const table = drawTable(draw);
      const columns = table.columns.map((column) => {
        const value = cellsOf(column).find((cell) => cell !== null)!;
        return columnOf(column.name, Array(table.rows).fill(value), column.type);
      });
      const { output, crossFitted, apply } = await expectSound(labelled(tableOf(columns), draw.classCount), table);
      for (const column of (crossFitted ? await apply(tableOf(columns)) : output.table).columns) {
        expect(new Set(cellsOf(column)).size).toBe(1);
        expect(cellsOf(column)[0]).not.toBeNull();
      }
    }));

  test.each(Object.entries(SIZES))('keeps numbers apart %s, or says that it cannot', async (_, change) => {
    const table = drawTable({ random: new RandomState(0), rows: 60, width: 3, classCount: 2 });
    const columns = table.columns.map((c) => (c.type === 'numeric' ? { ...c, values: c.values.map(change) } : c));
    const outcome = await fit(labelled(tableOf(columns), 2)).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    if (!outcome || outcome.warnings.length || type === 'Formula') return;
    const usual = await fit(labelled(table, 2));
    const [cells, usualCells] = [outcome, usual].map(({ output }) => output.table.columns.flatMap(cellsOf));
    expect(cells.filter((cell) => Math.abs(Number(cell)) === Infinity)).toEqual([]);
    expect(new Set(cells).size).toBeGreaterThan(new Set(usualCells).size / 4);
  });

  test('takes one feature', () =>
    forTables(async (draw) => {
      await expectSound(drawInput({ ...draw, width: 1 }), drawTable({ ...draw, width: 1 }));
    }));

  test('takes unseen categories', () =>
    forTables(async (draw) => {
      await expectSound(drawInput(draw), drawTable(draw, 'aXYZ'));
    }));

  test('takes a fold that lacks a class', () =>
    forTables(async (draw) => {
      const { table, y } = drawInput(draw);
      const absent = draw.random.below(draw.classCount + 1);
      const input = { table, y: y.map((k) => (k < absent ? k : k + 1)), classes: labelsFor(draw.classCount + 1) };
      const { output } = await expectSound(input, table);
      expect(new Set(output.y)).toEqual(new Set(input.y));
    }));

  test('takes more columns than rows', () =>
    forTables(async (draw) => {
      const wide = { ...draw, rows: 9, width: 25, classCount: 2 };
      await expectSound(drawInput(wide), drawTable(wide));
    }));
});
