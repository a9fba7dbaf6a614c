import { readdirSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parsePipeline } from '../../../core/experiment/pipeline/parse';
import { completeAt } from '../../../core/views/language/assist';
import { readTable } from '../../../core/table/read';
import { experiment, ordinaryTable, pipeline, withoutClock } from '../../support/project';

const vote = (estimators, more = {}) => ({
  name: 'Vote',
  type: 'VotingClassifier',
  params: { estimators, voting: 'soft' },
  ...more,
});
const LINE = { name: 'Line', type: 'LogisticRegression' };
const FOREST = { name: 'Forest', type: 'RandomForestClassifier', params: { n_estimators: 20 } };

describe('mistakes', () => {
  test.each([
    [[LINE, vote(['Lin'])], /no model named "Lin".*"Line"/],
    [[LINE, vote(['Line', 'Vote'])], /member of itself/],
    [[LINE, vote(['Other']), vote(['Vote'], { name: 'Other' })], /member of itself, through "Other"/],
    [[LINE, vote(['Line', 'Line'])], /listed twice/],
    [[{ type: 'SVC' }, vote(['SVC'])], /gives no probabilities.*"probability"/],
    [[LINE, vote(['Line'], { steps: [{ type: 'StandardScaler' }] })], /give the steps to the members/],
    [[LINE, vote(['Line'], { grid: { estimators: [['Line']] } })], /cannot be searched/],
    [[LINE, vote([], { params: { estimators: ['Line'], weights: [1, 2] } })], /1 member but 2 weights/],
    [[LINE, vote([], { params: { estimators: ['Line'] }, threshold: 0.3 })], /needs probabilities/],
  ])('%j', (models, message) => {
    expect(parsePipeline({ text: JSON.stringify(pipeline({ models })) }).problems[0].message).toMatch(message);
  });
});

test('a saved combiner keeps no second copy of its members, and predicts every row that they all can', () => {
  const folder = experiment(ordinaryTable(200), {
    models: [vote(['Line', 'Forest'], { threshold: 'tune' }), LINE, FOREST],
  });
  expect(folder.cli('run', 'a.mlpipe.json').status).toBe(0);
  const run = folder.path(`.mlpipe/runs/${readdirSync(folder.path('.mlpipe/runs'))[0]}`);
  expect(statSync(`${run}/model-0.bin`).size).toBeLessThan(1000);

  folder.write('new.csv', 'a,b,c\n0.3,0.1,0.2\n,1,1\n');
  const [both, line, forest] = ['Vote', 'Line', 'Forest'].map((model) =>
    folder
      .cli('predict', 'latest', 'new.csv', '--model', model)
      .stdout.trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(',').at(-1)),
  );
  expect(Number(both[0])).toBeCloseTo((Number(line[0]) + Number(forest[0])) / 2, 12);
  expect([both[1], line[1], forest[1] === '']).toEqual(['', '', false]);
});

test('running one combiner runs its members, and gives the same on any number of threads', () => {
  const searched = vote(['Line', 'Forest'], {
    grid: {
      weights: [
        [1, 0],
        [0, 1],
      ],
    },
  });
  const folder = experiment(ordinaryTable(200), { models: [LINE, { type: 'GaussianNB' }, FOREST, searched] });
  const [one, many] = ['1', '6'].map((threads) =>
    withoutClock(
      folder.cli('run', 'a.mlpipe.json', '--model', 'Vote', '--no-save', '--json', '--threads', threads).json(),
    ),
  );
  expect(one).toEqual(many);
  const [line, forest, both] = one.models;
  expect(both.search.map(({ mean }) => mean.accuracy)).toEqual([line.cv.accuracy.mean, forest.cv.accuracy.mean]);
});

test('a combiner whose member failed says so', async () => {
  const broken = { name: 'Near', type: 'KNeighborsClassifier', params: { n_neighbors: 500 } };
  const { record } = await experiment(ordinaryTable(100), { models: [LINE, broken, vote(['Line', 'Near'])] }).run();
  expect(record.models[2].error).toContain('Its member "Near" failed');
});

test('completion offers the other models as members', async () => {
  const source = experiment(ordinaryTable(50), { models: [LINE, FOREST, vote(['Line', 'F'])] }).source();
  const { choices } = await completeAt(source, source.text.indexOf('"F"') + 1, readTable);
  expect(choices.map(({ value }) => value)).toEqual(['Forest']);
});
