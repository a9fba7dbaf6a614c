import { describe, expect, test } from 'vitest';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { pipelineEdit, pipelineState } from '../../../core/views/report/pipeline-edits';
import { rebaseFix } from '../../../core/experiment/pipeline/rebase-fix';
import { twoClassCsv, useFolder } from './support';

const forest = { name: 'Forest', type: 'RandomForestClassifier' };
const svc = { type: 'SVC' };
const original = { data: { path: 'a.csv', drop: ['x'] }, steps: [{ type: 'OneHotEncoder' }], models: [forest, svc] };
const json = JSON.stringify;

function applied(edits, now, then: object = original) {
  return JSON.parse(applyJsonEdits(json(now), rebaseFix({ title: 'Fix', edits }, json(then), json(now)).edits));
}

describe('a fix made for an earlier text', () => {
  const weigh = [{ op: 'set', path: ['models', 1, 'params', 'class_weight'], value: 'balanced' }];
  const weighed = { ...svc, params: { class_weight: 'balanced' } };

  test('follows a model that has moved', () => {
    expect(applied(weigh, { ...original, models: [svc, forest] }).models).toEqual([weighed, forest]);
  });

  test('tells unnamed models of one type apart by their order', () => {
    const then = { models: [svc, svc] };
    expect(applied(weigh, { models: [forest, svc, svc] }, then).models).toEqual([forest, svc, weighed]);
  });

  test('is refused when its model has gone', () => {
    expect(() => applied(weigh, { ...original, models: [forest, { type: 'GaussianNB' }] })).toThrow(
      /edited since the run/,
    );
  });

  test('inserts once, however often it is applied', () => {
    const scale = [{ op: 'insert', path: ['steps', 0], value: { type: 'StandardScaler' } }];
    const once = applied(scale, original);
    expect(once.steps).toEqual([{ type: 'StandardScaler' }, { type: 'OneHotEncoder' }]);
    expect(applied(scale, once)).toEqual(once);
  });

  test('keeps what another fix added to a list that it sets', () => {
    const drop = (column) => [{ op: 'set', path: ['data', 'drop'], value: ['x', column] }];
    expect(applied(drop('z'), applied(drop('y'), original)).data.drop).toEqual(['x', 'y', 'z']);
  });

  test('removes a member by what it is, and only once', () => {
    const restore = [{ op: 'remove', path: ['data', 'drop', 0] }];
    const once = applied(restore, { data: { drop: ['w', 'x', 'y'] } });
    expect(once.data.drop).toEqual(['w', 'y']);
    expect(applied(restore, once)).toEqual(once);
  });

  test('never removes another step of the same type', () => {
    const then = {
      steps: [
        { type: 'Log', columns: ['a'] },
        { type: 'Log', columns: ['b'] },
      ],
    };
    const remove = [{ op: 'remove', path: ['steps', 0] }];
    expect(applied(remove, applied(remove, then, then), then).steps).toEqual([then.steps[1]]);
  });

  test('that writes out the guided models keeps the changes of one that did so before it', () => {
    const guided = { data: original.data };
    const expand = { op: 'set', path: ['models'], value: [forest, svc] };
    const first = applied([expand, ...weigh], guided, guided);
    const second = applied([expand, { op: 'set', path: ['models', 0, 'threshold'], value: 'tune' }], first, guided);
    expect(second.models).toEqual([{ ...forest, threshold: 'tune' }, weighed]);
  });
});

describe('edits from a report', () => {
  const finding = {
    code: 'leakage',
    fixes: [{ title: 'Drop', edits: [{ op: 'insert', path: ['data', 'drop', -1], value: 'leak' }] }],
  };
  const run = { record: { advice: [finding] }, source: { path: 'a.mlpipe.json', text: json(original) } } as never;
  const edited = (request, text) => applyJsonEdits(text, pipelineEdit(run, request, text).edits);

  test('a comment is no change, and a fix is', () => {
    expect(pipelineState(run, `// A note\n${json(original, null, 2)}`)).toEqual({
      changed: false,
      muted: [],
      applied: [],
    });
    const fixed = edited({ kind: 'fix', finding: 0, fix: 0 }, json(original));
    expect(pipelineState(run, fixed)).toEqual({ changed: true, muted: [], applied: [[0, 0]] });
    expect(pipelineState(run, '{ "data": ').applied).toEqual([]);
  });

  test('muting twice lists the code once, and unmuting takes it out', () => {
    const mute = { kind: 'mute', finding: 0, muted: true };
    const muted = edited(mute, edited(mute, json(original)));
    expect(pipelineState(run, muted)).toEqual({ changed: false, muted: ['leakage'], applied: [] });
    expect(JSON.parse(edited({ ...mute, muted: false }, muted)).advice).toEqual({ mute: [] });
  });

  const folder = useFolder();

  test('real advice and a threshold can both be applied to a file that left its models to the guide', async () => {
    folder.write('guided.csv', twoClassCsv(300));
    const start = json({ data: { path: 'guided.csv', target: 'y' }, split: { test_size: 0.1 }, cv: { folds: 2 } });
    const real = await folder.run(start);
    const finding = real.record.advice.findIndex(({ code }) => code === 'small-test-set');
    const requests = [
      { kind: 'useThreshold', model: real.record.best!, threshold: 0.4 },
      { kind: 'fix', finding, fix: 0 },
    ] as const;
    const [one, other] = [requests, requests.toReversed()].map((order) =>
      order.reduce((text, request) => applyJsonEdits(text, pipelineEdit(real, request, text).edits), start),
    );
    expect(JSON.parse(one)).toEqual(JSON.parse(other));
    expect(
      JSON.parse(one)
        .models.filter(({ threshold }) => threshold === 0.4)
        .map(({ name }) => name),
    ).toEqual([real.record.best]);
    expect(pipelineState(real, one).applied).toContainEqual([finding, 0]);
  });

  test('a threshold goes to the model of that name, and keeps the comments', async () => {
    folder.write('a.csv', twoClassCsv(100));
    const text = (models) => `{\n  // Mine\n  "data": { "path": "a.csv", "target": "y" },\n  "models": [${models}]\n}`;
    const real = await folder.run(text('{ "type": "GaussianNB" }'));
    const request = { kind: 'useThreshold', model: 'GaussianNB', threshold: 0.35 } as const;
    const now = text('{ "type": "SVC" }, { "type": "GaussianNB" }');
    expect(applyJsonEdits(now, pipelineEdit(real, request, now).edits)).toBe(
      text('{ "type": "SVC" }, { "type": "GaussianNB", "threshold": 0.35 }'),
    );
    expect(() => pipelineEdit(real, request, text('{ "type": "SVC" }'))).toThrow(
      /no longer has this run's "GaussianNB"/,
    );
  });
});
