// Tables with the traits of real files that mislead, each beside its innocent look-alike.
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { createPipeline } from '../../../core/experiment/guide/setup';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { csv, experiment, ordinaryRow, project } from '../../support/project';

const NEIGHBOUR = { type: 'KNeighborsClassifier', params: { n_neighbors: 1 } };
const TREE = { type: 'DecisionTreeRegressor', steps: [{ type: 'DateParts' }] };

/** Four visits each. `label` is given a patient's own traits. */
function visits(name, label) {
  let patient;
  return csv(320, (draw, row) => {
    if (row % 4 === 0) patient = { a: draw.normal(), b: draw.normal(), coin: draw.pick('ill', 'well') };
    return { [name]: `P${row >> 2}`, a: patient.a, b: patient.b, pulse: draw.normal() / 100, y: label(patient) };
  });
}
const COIN_TOSSES = visits('patient_id', ({ coin }) => coin);
const HONEST_VISITS = visits('patient_id', ({ a }) => (a > 0 ? 'ill' : 'well'));

const day = (index) => new Date(Date.UTC(2022, 0, 1 + index)).toISOString().slice(0, 10);
function series(drift, dateOf = day) {
  let level = 0;
  return csv(300, (draw, row) => {
    const x = draw.normal();
    return { date: dateOf(row), x, y: (level += drift * draw.normal()) + x + draw.normal() / 2 };
  });
}
const WALK = series(1);
const shuffledLines = (table) => {
  const [header, ...lines] = table.trim().split('\n');
  return [header, ...lines.map((_, index) => lines[(index * 127) % lines.length])].join('\n');
};
const EVENTS = shuffledLines(series(1, (row) => day(4 * row + ((row * row) % 7))));

async function guide(table, wishes = {}) {
  const folder = project({ 'data.csv': table });
  const { text } = await createPipeline({ path: folder.path('data.csv'), target: 'y' }, { effort: 'quick', ...wishes });
  return { text, ...parse(text) };
}

async function run(table, settings) {
  const folder = experiment(table, settings);
  const text = folder.read('a.mlpipe.json');
  const { record } = await folder.run();
  return {
    record,
    found: (code) => record.advice.filter((finding) => finding.code === code),
    async fixed(fix) {
      folder.write('a.mlpipe.json', applyJsonEdits(text, fix.edits));
      return (await folder.run()).record;
    },
  };
}

describe('the guided split', () => {
  test('takes new patients where the others would be recognised, and says what that costs', async () => {
    const { split, text } = await guide(COIN_TOSSES);
    expect(split.group).toBe('patient_id');
    expect(text).toMatch(/ROC AUC (0\.9\d|1\.00) on shuffled rows, but 0\.[3-6]\d on new patients/);
  });

  test.each([
    ['rising', WALK],
    ['falling', series(1, (row) => day(300 - row))],
    ['no', shuffledLines(WALK)],
  ])('takes the latest rows of a file in %s date order, without repeats', async (_, table) => {
    const { split, cv } = await guide(table);
    expect([split.order, cv.repeats]).toEqual(['date', undefined]);
  });

  test.each([
    ['visits whose label follows from the columns', HONEST_VISITS],
    ['dated rows that do not drift', series(0)],
    ['events whose unsorted date may only describe them', EVENTS],
  ])('shuffles %s', async (_, table) => {
    const { split, advice } = await guide(table);
    expect([split.group, split.order, advice]).toEqual([undefined, undefined, undefined]);
  });

  test('follows the answer, either way', async () => {
    const declined = await guide(COIN_TOSSES, { split: { kind: 'shuffle' } });
    expect([declined.split.group, declined.split.entity]).toEqual([undefined, 'patient_id']);
    const asked = await guide(HONEST_VISITS.replace('P0,', ','), { split: { kind: 'group', column: 'patient_id' } });
    expect(asked).toMatchObject({
      split: { group: 'patient_id' },
      data: { filter: [{ column: 'patient_id', op: '!=', value: null }] },
    });
  });

  test('a refusal points at the table, and writes nothing', async () => {
    const folder = project({ 'data.csv': COIN_TOSSES });
    const path = folder.path('data.csv');
    const wish = (column) => ({ effort: 'quick', split: { kind: 'group', column } }) as const;
    await expect(createPipeline({ path, target: 'y' }, wish('patient'))).rejects.toThrow(/data\.csv: .*"patient_id"/);
    await expect(createPipeline({ path, target: 'y', task: 'regression' }, wish('a'))).rejects.toThrow(
      /data\.csv: .*No pipeline file was written/,
    );
    expect(() => folder.read('data.mlpipe.json')).toThrow(/ENOENT/);
  });
});

describe('a hand-written split', () => {
  test('the date that orders the rows is no leak of a target that rises with it', async () => {
    const trend = csv(300, (draw, row) => ({ date: day(row), x: draw.normal(), y: row + draw.normal() }));
    const models = [{ type: 'LinearRegression', steps: [{ type: 'DateParts', params: { parts: ['epoch'] } }] }];
    const { record, found } = await run(trend, { split: { order: 'date' }, models });
    expect(record.data.features).toContain('date');
    expect(found('leakage')).toEqual([]);
  });

  const dropped = { data: { drop: ['patient_id'] }, models: [NEIGHBOUR] };

  test('grouped-rows gives both scores, and its fix gives the second', async () => {
    const { record, found, fixed } = await run(COIN_TOSSES, dropped);
    const [finding] = found('grouped-rows');
    const after = await fixed(finding.fixes[0]);
    expect(finding).toMatchObject({ severity: 'warning', columns: ['patient_id'], handled: false });
    for (const { models } of [record, after]) expect(finding.message).toContain(models[0].cv.accuracy.mean.toFixed(4));
    expect(after.validation.kind).toBe('group');
    // One cause, one warning.
    expect(['leakage', 'near-perfect', 'id-column'].flatMap(found)).toEqual([]);
  });

  test('a panel is known by its equal stretches, whatever its numbers are called, and a sorted amount is not', async () => {
    const groupsFound = async (table) => (await run(table, { models: [NEIGHBOUR] })).found('grouped-rows');
    const panel = visits('k', ({ coin }) => coin).replace(/^P(\d+)/gm, (_, number) => String(13 + 7 * number));
    expect(await groupsFound(panel)).toMatchObject([{ columns: ['k'] }]);
    let age = 18;
    const byAge = csv(320, (draw) => {
      if (draw.uniform() < 0.2) age++;
      return { k: age, a: draw.normal(), y: age + 10 * draw.normal() > 50 ? 'ill' : 'well' };
    });
    expect(await groupsFound(byAge)).toEqual([]);
  });

  test('time-order is a warning in a sorted file and a note among unsorted events, and its fix suits shuffled folds', async () => {
    const { found, fixed } = await run(WALK, { cv: { repeats: 2 }, models: [TREE] });
    expect(found('time-order')).toMatchObject([{ severity: 'warning', columns: ['date'] }]);
    expect((await fixed(found('time-order')[0].fixes[0])).validation.kind).toBe('time');
    expect((await run(EVENTS, { models: [TREE] })).found('time-order')).toMatchObject([{ severity: 'info' }]);
  });

  test('a file written animal by animal is grouped, whatever the column is called', async () => {
    let size;
    const table = csv(300, (draw, row) => ({
      chick: 1 + Math.floor(row / 6),
      y: (row % 6 ? size : (size = draw.normal())) + draw.normal() / 5,
    }));
    expect((await run(table, { models: [{ type: 'DecisionTreeRegressor' }] })).found('grouped-rows')).toMatchObject([
      { severity: 'warning', columns: ['chick'] },
    ]);
  });

  test('a category that matters is not a group', async () => {
    const shops = csv(400, (draw) =>
      ((shop) => ({ shop: `s${shop}`, a: draw.normal(), y: (shop % 7) + draw.normal() }))(draw.below(40)),
    );
    expect(
      (await run(shops, { steps: [{ type: 'OneHotEncoder' }], models: [{ type: 'Ridge' }] })).found('grouped-rows'),
    ).toEqual([]);
  });
});

const numbers = (row) => csv(200, (draw) => row(...[0, 0, 0].map(() => 10 + draw.below(90)), draw));
const RIDGE = { models: [{ type: 'Ridge' }] };

describe('leaks', () => {
  const REFUNDS = csv(200, (draw) => {
    const { a, y } = ordinaryRow(draw);
    const afterwards = () => (y === 'yes' ? 1 + draw.below(50) : 0);
    return { a, days: afterwards(), amount: afterwards(), y };
  });

  test('two that hide each other are left out together, with both scores, and one fix puts them back', async () => {
    const { data } = await guide(REFUNDS);
    expect(data.drop).toEqual(['days', 'amount']);
    const { found, fixed } = await run(REFUNDS, { data: { drop: data.drop } });
    const [finding] = found('leakage');
    expect(finding).toMatchObject({
      handled: true,
      message: expect.stringMatching(/1\.00 with them, and 0\.\d\d without/),
    });
    expect((await fixed(finding.fixes[0])).data.features).toEqual(['a', 'days', 'amount']);
  });

  test('a ratio worked out from a leak does not vouch for it', async () => {
    const table = csv(800, (draw) => {
      const row = ordinaryRow(draw);
      const spent = row.y === 'yes' && draw.uniform() > 0.01 ? 1 + 100 * draw.uniform() : 0;
      return { ...row, spent, share: (draw.uniform() < 0.01 ? 5 : spent + 0.1) / (1 + draw.uniform()) };
    });
    const { data } = await guide(table);
    expect(data.drop).toEqual(['spent']);
    const { found } = await run(table, { data: { drop: data.drop } });
    expect(found('leakage')).toMatchObject([
      { columns: ['share'], handled: false },
      {
        columns: ['spent'],
        handled: true,
        message: expect.stringMatching(/0\.[5-9]\d without\. Neither score uses "share"/),
      },
    ]);
  });

  test('a label that is put back gets an encoder', async () => {
    const table = csv(100, (draw) => ((row) => ({ ...row, copy: row.y.toUpperCase() }))(ordinaryRow(draw)));
    const { found, fixed } = await run(table, { data: { drop: ['copy'] } });
    expect((await fixed(found('leakage')[0].fixes[0])).models[0].test.accuracy).toBe(1);
  });

  test.each([
    ['"a" + "b"', (a, b) => a + b],
    ['"b" − "a"', (a, b) => b - a],
    ['"a" ÷ "b"', (a, b) => Number((a / b).toFixed(3))],
    ['a weighted sum of "a" and "b"', (a, b) => 3 * a + 2 * b + 7],
    ['"a" + "b"', (a, b, draw) => (draw.uniform() < 0.02 ? 100 : a + b)],
  ])('a target that is %s is named so', async (formula, target) => {
    const { found } = await run(
      numbers((a, b, c, draw) => ({ a, b, c, y: target(a, b, draw) })),
      RIDGE,
    );
    expect(found('leakage')).toMatchObject([{ columns: ['a', 'b'], message: expect.stringContaining(formula) }]);
    expect(found('skewed-target')).toEqual([]);
  });

  test('a sum with honest noise is no leak', async () => {
    const table = numbers((a, b, c, draw) => ({ a, b, c, y: a + b + 6 * draw.normal() }));
    expect((await run(table, RIDGE)).record.advice.map(({ code }) => code)).toEqual([]);
  });

  test('a class that two columns decide is found from its near-perfect score', async () => {
    const { found } = await run(numbers((a, b, c) => ({ a, b, c, y: a > b ? 'won' : 'lost' })));
    expect(found('leakage')).toMatchObject([{ columns: ['a', 'b'], handled: false }]);
  });

  test('a score that may honestly decide the target is kept, and asked about', async () => {
    const table = numbers((score, b, c) => ({ score, b, c, y: score > 60 ? 'approved' : 'refused' }));
    expect((await guide(table)).data.drop).toBeUndefined();
    expect((await run(table)).found('leakage')).toMatchObject([
      { columns: ['score'], handled: false, message: expect.stringMatching(/with it, and 0\.\d\d without/) },
    ]);
  });

  test('a near-perfect score that many columns share is no leak, and is not called handled', async () => {
    const table = csv(200, (draw, row) => [
      ...[...'abcdef'].map((name) => [name, 3 * (row % 2) + draw.normal()]),
      ['y', row % 2],
    ]);
    const { found } = await run(table);
    expect([found('leakage'), found('near-perfect')]).toMatchObject([[], [{ handled: false, severity: 'info' }]]);
  });
});

describe('outlier', () => {
  const withCell = (cell, target = (y) => y) =>
    csv(300, (draw, row) => ((a) => ({ a, b: cell(draw, row), y: target(a + draw.normal(), row) }))(draw.normal()));

  test('an absurd cell is given by value and line, and each fix removes it', async () => {
    const { found, fixed } = await run(
      withCell((draw, row) => (row === 40 ? 7e9 : draw.below(5000))),
      RIDGE,
    );
    expect(found('outlier')).toMatchObject([
      { columns: ['b'], message: expect.stringContaining('7000000000 on line 42') },
    ]);
    for (const fix of found('outlier')[0].fixes) {
      const { advice, models } = await fixed(fix);
      expect([advice.filter(({ code }) => code === 'outlier'), models[0].status]).toEqual([[], 'ok']);
    }
  });

  test('one placeholder in a feature and the target is one finding, and no skew', async () => {
    const table = withCell(
      (draw, row) => (row % 20 ? draw.normal() : 9999),
      (y, row) => (row % 50 === 1 ? 9999 : 20 + y),
    );
    const { found, fixed } = await run(table, RIDGE);
    expect([found('outlier'), found('skewed-target')]).toMatchObject([[{ columns: ['y', 'b'] }], []]);
    expect((await fixed(found('outlier')[0].fixes[0])).data.left_out_rows.no_target).toBe(6);
  });

  test.each([
    [true, '-1 among ages', (draw, row) => (row % 25 ? 18 + draw.below(60) : -1)],
    [true, '99 among ratings', (draw, row) => (row % 25 ? 1 + draw.below(5) : 99)],
    [false, 'a long tail', (draw) => Math.exp(2 * draw.normal())],
    [false, 'prices that end at 999', (draw, row) => (row % 25 ? draw.below(900) : 999)],
    [false, 'changes that go down to -1', (draw) => draw.below(20) - 1],
    [false, 'mostly zeros', (draw, row) => (row % 30 ? 0 : Math.round(1000 * Math.exp(draw.normal())))],
  ])('is %s of %s', async (fires, _, cell) => {
    expect((await run(withCell(cell), RIDGE)).found('outlier').length > 0).toBe(fires);
  });
});
