import { describe, expect, test } from 'vitest';
import { parsePipeline, requirePipeline } from '../../../core/experiment/pipeline/parse';
import { roundsOf } from '../../../core/experiment/pipeline/rounds';
import { modelInUse } from '../../../core/experiment/record/final-fit';
import { formatTimeLeft } from '../../../core/experiment/record/time-left';
import { finalizeAndSave } from '../../../core/experiment/store/finalize-and-save';
import { openRun } from '../../../core/experiment/store/open';
import { runAndSave } from '../../../core/experiment/store/run-and-save';
import { Progress } from '../../../core/experiment/training/progress';
import { rankCandidates } from '../../../core/experiment/training/ranking';
import { csv, experiment, ordinaryRow, ordinaryTable, pipeline, project } from '../../support/project';

const sourceOf = (settings) => ({ path: 'a.mlpipe.json', text: JSON.stringify(pipeline(settings)) });
const forest = (count, halving) => ({
  type: 'RandomForestClassifier',
  params: { n_estimators: 270 },
  grid: { max_depth: { range: [1, count + 1] } },
  halving,
});

describe('halving', () => {
  // Each round as [candidates, resources].
  test.each([
    ['rows', forest(27, true), 9000, '27,1000 9,3000 3,9000'],
    ['few rows, where early rounds merge', forest(81, true), 900, '81,200 9,300 3,900'],
    ['too few rows to gain by', forest(27, true), 300, '27,300'],
    ['folds', forest(20, { resource: 'folds' }), 900, '20,1 7,2 3,5'],
    ['trees, by twos', forest(8, { resource: 'n_estimators', factor: 2 }), 900, '8,68 4,135 2,270'],
  ])('plans its rounds by %s', (_, model, rows, expected) => {
    const rounds = roundsOf(requirePipeline(sourceOf({ models: [model] })).models[0], { folds: 5, rows, classes: 2 });
    expect(rounds.map(({ candidates, resources }) => [candidates, resources]).join(' ')).toBe(expected);
  });

  test.each([{ min_resources: 40 }, { resource: 'folds' }])(
    'with %o ends as a full search of its finalists',
    async (halving) => {
      const grid = { type: 'KNeighborsClassifier', grid: { n_neighbors: [1, 2, 3, 4, 15, 19, 23, 27, 31] } };
      const counted = [];
      const settings = { metrics: ['roc_auc'], models: [grid, { ...grid, halving }] };
      const run = await experiment(ordinaryTable(300), settings).run(undefined, {
        onProgress: (...counts) => counted.push(counts),
      });
      const [full, halved] = run.record.models;
      const finalists = [...halved.search.keys()].filter((at) => halved.search[at].dropped_after === undefined);
      expect(finalists).toHaveLength(3);
      expect(Math.min(...finalists)).toBeGreaterThan(2);
      for (const at of finalists) expect(halved.search[at]).toEqual(full.search[at]);
      expect(halved.cv.roc_auc.mean).toBe(Math.max(...finalists.map((at) => full.search[at].mean.roc_auc)));
      expect((await run.predictions(halved.name)).outOfFold.rows).toHaveLength(240);
      expect(counted.at(-1)[0]).toBe(counted.at(-1)[1]);
    },
  );
});

test('a tie-break chooses only among those within half a standard error', () => {
  const results = [0.89, 0.9, 0.8951, 0.8949].map((accuracy, at) => ({
    mean: { accuracy, log_loss: [0.1, 0.4, 0.3, 0.2][at] },
    std: { accuracy: 0.02 },
  }));
  expect(rankCandidates(results, { leading: 'accuracy', folds: 4 })).toEqual([1, 2, 3, 0]);
  expect(rankCandidates(results, { leading: 'accuracy', tieBreak: 'log_loss', folds: 4 })).toEqual([2, 1, 3, 0]);
});

test.each([
  [{ split: false, cv: false }, 'nothing would judge'],
  [{ split: { test_size: 0, train_size: 0.5 } }, 'every row trains'],
  [{ cv: { test_size: 0.3 } }, 'Only shuffle splits'],
  [{ split: { order: 'a' }, cv: { kind: 'leave-one-out' } }, 'train on the future'],
  [{ models: [{ type: 'SVC', halving: true }] }, 'needs a "grid" or "random"'],
  [{ models: [forest(9, { resource: 'n_estimator' })] }, '"n_estimators"'],
  [{ models: [{ type: 'SVC', grid: [{ C: [1] }, { gama: [1] }] }] }, '"gamma"'],
])('%j is a mistake', (settings, words) => {
  expect(parsePipeline(sourceOf(settings)).problems.map(({ message }) => message)).toEqual([
    expect.stringContaining(words),
  ]);
});

test('leave-one-out refuses a metric that one row cannot give', async () => {
  const folder = experiment(ordinaryTable(30), { cv: { kind: 'leave-one-out' }, metrics: ['roc_auc'] });
  await expect(folder.run()).rejects.toThrow('put "accuracy" first');
});

test('the time left follows the pace so far, and reused fits do not set it', () => {
  let now = 0;
  const { models } = requirePipeline(sourceOf({ models: [forest(4), forest(4)] }));
  const progress = new Progress(models, { folds: 5, rows: 100, classes: 2 }, () => now);
  progress.count(models[0].name, { count: 10, share: 1, reused: 10 });
  expect(progress.secondsLeft()).toBeUndefined();
  now = 12;
  progress.count(models[0].name, { count: 4, share: 1, reused: 0 });
  // 3 s a fit, and 28 of the 42 remain.
  expect(progress.secondsLeft()).toBeCloseTo(84);
  expect([3, 12, 44, 84].map(formatTimeLeft)).toEqual([
    'a few seconds left',
    'about 10 s left',
    'about 40 s left',
    'about 1 min left',
  ]);
});

describe('a blend whose members do not all finish', () => {
  const members = { a: { type: 'GaussianNB' }, b: { type: 'LogisticRegression' } };
  const blendOf = (models) => ({
    models: [
      ...Object.entries(models).map(([name, model]) => ({ name, ...model })),
      { type: 'VotingClassifier', params: { estimators: Object.keys(models), voting: 'soft', weights: 'tune' } },
    ],
  });
  const expectBlendOfTwo = async (run) => {
    const blend = run.record.models.at(-1);
    const expected = (await experiment(ordinaryTable(150), blendOf(members)).run()).record.models.at(-1);
    expect(blend).toMatchObject({ status: 'ok', cv: expected.cv, test: expected.test });
    expect(blend.warnings[0]).toContain('without "c"');
    expect(run.pipeline.models.at(-1).params.estimators).toEqual(['a', 'b']);
    expect((await run.trained(blend.name)).members.map(({ name }) => name)).toEqual(['a', 'b']);
  };

  test('is made of those that had finished when the run was stopped', async () => {
    const folder = experiment(ordinaryTable(150), blendOf({ ...members, c: forest(2) }));
    const stop = new AbortController();
    const onUpdate = ({ record }) => record.models[1].status === 'ok' && stop.abort();
    const { ref } = await runAndSave(folder.source(), folder.path('store'), { signal: stop.signal, onUpdate });
    const run = await openRun(ref);
    expect([run.record.status, run.record.models[2].status]).toEqual(['cancelled', 'cancelled']);
    await expectBlendOfTwo(run);
  });

  test('does without one that failed', async () => {
    const c = { type: 'KNeighborsClassifier', params: { n_neighbors: 500 } };
    await expectBlendOfTwo(await experiment(ordinaryTable(150), blendOf({ ...members, c })).run());
  });
});

describe('finalize', () => {
  const rows = (count, seed, kinds) =>
    csv(count, (draw) => ({ kind: draw.pick(...kinds), ...ordinaryRow(draw, 0.5) }), seed);
  const [first, second] = [rows(120, 1, ['b', 'c']), rows(40, 2, ['a', 'c'])];
  const files = { 'data.csv': first, 'later.csv': second, 'both.csv': first + second.replace(/.*\n/, '') };
  const steps = [{ type: 'OneHotEncoder' }, { type: 'StandardScaler' }];
  async function saved(settings) {
    const folder = project({ ...files, 'a.mlpipe.json': pipeline({ steps, ...settings }) });
    return { folder, ...(await runAndSave(folder.source(), folder.path('store'))) };
  }

  test.each([
    ['sampled and tested', { sample: 80 }, 'data.csv', 120],
    ['of a test file', { path: 'later.csv' }, 'both.csv', 160],
  ])('fits the winning candidate on every row, those %s included', async (_, split, path, count) => {
    const { ref, run } = await saved({
      split,
      models: [{ type: 'LogisticRegression', grid: { C: [1e-6, 2] }, threshold: 'tune' }],
    });
    const [{ name, best_params: params, threshold }] = run.record.models;
    expect(await finalizeAndSave(ref)).toMatchObject({ model: name, rows: count });

    const whole = await saved({ data: { path }, split: false, models: [{ type: name, params, threshold }] });
    const opened = await openRun(ref);
    const used = await modelInUse(opened, name);
    expect(used.final.rows).toBe(count);
    expect(used.trained).toEqual(await whole.run.trained(name));
    expect(used.inputs).toEqual((await whole.run.rows()).inputs);
    expect(await opened.trained(name)).toEqual(await run.trained(name));
    expect(opened.record).toEqual(JSON.parse(JSON.stringify(run.record)));
  });

  test('refits a blend’s members under its tested weights, and keeps the classes balanced if they were', async () => {
    const blend = { type: 'VotingClassifier', params: { estimators: ['a', 'b'], voting: 'soft', weights: [1, 3] } };
    const models = [{ name: 'a', type: 'GaussianNB' }, { name: 'b', type: 'LogisticRegression' }, blend];
    const { ref, run } = await saved({ split: { undersample: {} }, models });
    const rarer = first.match(/,yes$/gm).length;
    expect(await finalizeAndSave(ref, { model: blend.type })).toMatchObject({
      rows: 2 * rarer,
      undersampled: 120 - 2 * rarer,
    });
    const [{ trained }, tested] = [await modelInUse(await openRun(ref), blend.type), await run.trained(blend.type)];
    expect(trained.model).toEqual(tested.model);
    for (const at of [0, 1]) expect(trained.members[at].trained.model).not.toEqual(tested.members[at].trained.model);
  });

  test('refuses data that has changed', async () => {
    const { folder, ref } = await saved({ cv: false });
    folder.write('data.csv', files['both.csv']);
    await expect(finalizeAndSave(ref)).rejects.toThrow('has changed since the run');
    expect((await openRun(ref)).finalFits).toEqual([]);
  });
});
