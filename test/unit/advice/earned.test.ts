// Advice that must keep quiet where it has nothing to add, and defaults that must not give it cause.
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { roleOf } from '../../../core/experiment/guide/column-roles';
import { createPipeline } from '../../../core/experiment/guide/setup';
import { guessTask } from '../../../core/experiment/guide/targets';
import { summaryOf } from '../../../core/views/explain/summary';
import { csv, experiment, ordinaryRow, project } from '../../support/project';

const RIDGE = { models: [{ type: 'Ridge' }] };
const numbers = (name, values) => ({ name, type: 'numeric', values: Float64Array.from(values) }) as const;
const adviceOf = async (table, settings, ...codes) =>
  (await experiment(table, settings).run()).record.advice.filter(({ code }) => codes.includes(code));

async function guide(table, wishes = {}) {
  const folder = project({ 'data.csv': table });
  const { text } = await createPipeline({ path: folder.path('data.csv'), target: 'y' }, { effort: 'quick', ...wishes });
  return { json: parse(text), run: async () => (await folder.run('data.mlpipe.json')).record };
}

describe('duplicates', () => {
  const once = csv(300, (draw) => ordinaryRow(draw))
    .trim()
    .split('\n');
  const twice = (idOf) =>
    [
      `order_id,${once[0]}`,
      ...[...once.slice(1), ...once.slice(1, 101)].map((line, row) => `${idOf(row)},${line}`),
    ].join('\n');

  test.each([{ id: 'order_id' }, { drop: ['order_id'] }])('are told by their IDs, under %j', async (data) => {
    expect(
      await adviceOf(
        twice((row) => row),
        { data },
        'duplicates',
      ),
    ).toEqual([]);
    expect(
      await adviceOf(
        twice((row) => row % 300),
        { data },
        'duplicates',
      ),
    ).toHaveLength(1);
  });

  test('are not answers to a survey that go together', async () => {
    const table = csv(600, (draw) => {
      const mood = draw.normal();
      const answer = () => Math.max(-2, Math.min(2, Math.round(mood + draw.normal() / 2)));
      return [...[...'abcdefg'].map((name) => [name, answer()]), ['y', answer() > 0 ? 'yes' : 'no']];
    });
    expect(await adviceOf(table, {}, 'duplicates')).toEqual([]);
  });

  test('are still found among coarse columns that have room to differ', async () => {
    const lines = csv(300, (draw) => [...'abcdefghijkly'].map((name) => [name, draw.below(4)]))
      .trim()
      .split('\n');
    expect(await adviceOf([...lines, ...lines.slice(1, 101)].join('\n'), {}, 'duplicates')).toHaveLength(1);
  });
});

describe('skewed-target', () => {
  test('is quiet where the skew comes from a column that a line already fits', async () => {
    const table = csv(300, (draw) => ((a) => ({ a, y: 5 + 3 * a + draw.normal() }))(Math.exp(draw.normal())));
    expect(await adviceOf(table, RIDGE, 'skewed-target')).toEqual([]);
  });

  test('is quiet where its fix cannot be tried', async () => {
    const table = csv(600, (draw) => ((a) => ({ a, y: Math.exp(a + draw.normal() / 3) }))(draw.normal()));
    expect(await adviceOf(table, RIDGE, 'skewed-target')).toHaveLength(1);
    expect(await adviceOf(table, { ...RIDGE, cv: false }, 'skewed-target')).toEqual([]);
  });
});

test('a rare class that is never found is not called handled', async () => {
  const table = csv(600, (draw) =>
    ((a) => ({ a, y: draw.uniform() < 0.06 ? 'rare' : a > 0 ? 'up' : 'down' }))(draw.normal()),
  );
  const weighing = (rare) => ({ models: [{ type: 'LogisticRegression', params: { class_weight: { rare } } }] });
  expect(await adviceOf(table, weighing(1.5), 'imbalance')).toMatchObject([
    { handled: false, message: expect.stringMatching(/none of its \d+ test rows is found/) },
  ]);
  expect(await adviceOf(table, weighing(30), 'imbalance')).toMatchObject([{ handled: true }]);
});

describe('the guided defaults', () => {
  const quarter = (strength) =>
    csv(500, (draw) =>
      ((a) => ({
        a,
        b: draw.normal(),
        y: strength * a + draw.normal() > 0.7 * Math.hypot(strength, 1) ? 'yes' : 'no',
      }))(draw.normal()),
    );
  const LINEAR = { models: ['Logistic regression'] };

  test('find a class of a quarter of the rows on weak evidence', async () => {
    const { json, run } = await guide(quarter(0.3), LINEAR);
    expect(json.models[1].threshold).toBe('tune');
    expect((await run()).models[1].test.recall).toBeGreaterThan(0.3);
  });

  test('leave the threshold alone on strong evidence', async () => {
    expect((await guide(quarter(3), LINEAR)).json.models[1].threshold).toBeUndefined();
  });

  test('blend no model that has lost its class weights', async () => {
    const table = csv(200, (draw, row) => ({ a: draw.normal(), y: ['x', 'z'][row % 10] ?? 'usual' }));
    const { models } = (await guide(table)).json;
    const members = models.filter(({ name }) => models.at(-1).params.estimators.includes(name));
    expect(members.length).toBeGreaterThan(1);
    for (const { params } of members)
      expect([params.class_weight, params.probability]).toEqual(['balanced', undefined]);
  });

  test('encode links without a warning', async () => {
    const table = csv(900, (draw) => ({ link: `https://example.com/p/${draw.below(900)}?s=1`, ...ordinaryRow(draw) }));
    const { data, models } = await (await guide(table, LINEAR)).run();
    expect([data.features[0], data.columns[0].type]).toEqual(['link', 'text']);
    expect(models.flatMap(({ warnings }) => warnings)).toEqual([]);
  });
});

describe('a count', () => {
  const target = (sizes) =>
    numbers(
      'y',
      Object.entries(sizes).flatMap(([value, rows]) => Array(rows).fill(Number(value))),
    );

  test.each([
    ['that skips values', { 0: 400, 1: 30, 2: 15, 4: 20, 8: 45, 12: 40 }, 'regression'],
    ['that thins out', { 0: 130, 1: 270, 2: 270, 3: 180, 4: 90, 5: 36, 6: 12 }, 'regression'],
    ['digits', [50, 55, 48, 52, 50, 47, 51, 50, 49, 45], 'classification'],
    ['classes of uneven sizes', [300, 20, 200, 15, 150, 30], 'classification'],
    ['grades from 1', { 1: 300, 2: 200, 3: 100, 4: 50, 5: 20, 6: 10 }, 'classification'],
    ['codes with a 99', { 0: 300, 1: 200, 2: 100, 3: 50, 4: 20, 99: 10 }, 'classification'],
  ])('or not: %s', (_, sizes, task) => expect(guessTask(target(sizes))).toBe(task));

  const VISITS = csv(300, (draw, row) => ({ a: draw.normal(), y: [1, 2, 3, 7, 12][row % 20] ?? 0 }));

  test('is a regression in the guide', async () => expect((await guide(VISITS)).json.data.task).toBe('regression'));

  test('stays a class in a file that treats it as one', async () => {
    expect((await experiment(VISITS).run()).record.task).toBe('classification');
    const guided = experiment(VISITS, { models: undefined, metrics: ['accuracy'], cv: false });
    expect((await guided.run(undefined, { model: 'Baseline' })).record.task).toBe('classification');
  });
});

test.each([
  ['X', (row) => 3 * row + (row % 3), 'id'],
  ['index', (row) => row % 120, 'id'],
  ['population', (row) => 5000 + 3 * row + (row % 3), undefined],
  ['sales', (row) => row * row, undefined],
  ['day', (row) => 3 * row, undefined],
  ['number', (row) => (row * 7) % 13, undefined],
])('a row counter, or not: %s', (name, valueOf, role) => {
  expect(
    roleOf(
      numbers(
        name,
        Array.from({ length: 200 }, (_, row) => valueOf(row)),
      ),
    )?.role,
  ).toBe(role);
});

describe('with the same patients on both sides', () => {
  /** Each patient's label is a coin toss, which their build gives away only by saying who they are. */
  function visits(more = (_ill) => ({})) {
    let patient;
    return csv(480, (draw, row) => {
      if (row % 12 === 0)
        patient = {
          height: 170 + 9 * draw.normal(),
          weight: 70 + 9 * draw.normal(),
          age: 20 + draw.below(60),
          y: draw.pick('ill', 'well'),
        };
      return { patient_id: Math.floor(row / 12), ...patient, pulse: draw.normal(), ...more(patient.y === 'ill') };
    });
  }
  const SETTINGS = { split: { entity: 'patient_id' }, models: [{ type: 'DecisionTreeClassifier' }] };

  test.each([[[]], [['patient_id']]])('nothing that names them is accused, with %j left out', async (drop) => {
    const run = await experiment(visits(), { ...SETTINGS, data: { drop } }).run();
    expect(run.record.models[0].test.accuracy).toBeGreaterThan(0.98);
    expect(run.record.advice.filter(({ code }) => ['leakage', 'near-perfect', 'id-column'].includes(code))).toEqual([]);
    expect((await summaryOf(run, run.record.best!)).headline).toMatch(/ This holds only for known patients\.$/);
  });

  test('a real leak still is, though it is the same for each patient', async () => {
    const found = await adviceOf(
      visits((ill) => ({ treated: Number(ill) })),
      SETTINGS,
      'leakage',
    );
    expect(found).toMatchObject([{ columns: ['treated'], handled: false }]);
  });
});
