import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Comparison } from '../../../core/views/report/compare';
import { test, until } from '../harness/ui';
import { LOGISTIC, pipelineOf } from './moves';
import {
  button,
  cellsOf,
  figure,
  MARKUP,
  openAlone,
  savedRun,
  settled,
  untilText,
  writeHostileTable,
} from './report-moves';

const BAYES = { name: 'Bayes', type: 'GaussianNB' };
const full = pipelineOf(LOGISTIC, BAYES);
const reduced = { ...full, data: { ...full.data, drop: ['contract', 'tenure_months', 'support_calls'] } };

test('two runs on the same test rows get the paired intervals that the command line prints', async (editor) => {
  const [a, b] = [await savedRun(editor, 'churn', reduced), await savedRun(editor, 'churn', full)];
  const panel = await openAlone(editor, 'mlpipe.compareRuns', [b.ref, a.ref]);
  await untilText(panel.locator('h1'), /^B is clearly better than A on cross-validated ROC AUC$/);

  const printed = JSON.parse(await editor.cli('compare', a.ref.id, b.ref.id, '--json')) as Comparison;
  const { test: score, difference, interval } = printed.metrics[0].scores[1];
  const signed = (value: number) => `+${value.toFixed(4)}`;
  assert.deepEqual((await cellsOf(panel, 'Test metrics'))[0].slice(2), [
    score!.toFixed(4),
    signed(difference!),
    interval!.map(signed).join(' to '),
    'clearly better',
  ]);
  const [first, second] = printed.metrics[0].scores;
  const [plain, lessLuck] = await cellsOf(panel, 'Cross-validation metrics');
  assert.equal(plain[3], signed(second.cv!.mean - first.cv!.mean));
  assert.deepEqual(lessLuck.slice(3), [
    signed(second.cv_difference!.difference),
    second.cv_difference!.interval.map(signed).join(' to '),
    'clearly better',
  ]);
  assert.deepEqual(await cellsOf(panel, 'Setting'), [
    ['data.drop', '["contract", "tenure_months", "support_calls"]', '[]'],
  ]);
  for (const title of ['ROC curve', 'Precision-recall curve', /^A: /, /^B: /])
    await editor.drawn(figure(panel, title).locator('canvas'));
});

test('the choice of model and of reference survives a reload', async (editor) => {
  const panel = editor.webview();
  await panel.getByLabel('Model of B').selectOption('Bayes');
  await figure(panel, 'B: Bayes').waitFor();
  await button(panel, 'Make reference').click();
  await figure(panel, 'A: Bayes').waitFor();
  await editor.reload();
  await editor.drawn(figure(await settled(editor), 'A: Bayes').locator('canvas'));
});

test('the two pipelines open in a read-only diff', async (editor) => {
  await button(editor.webview(), 'Diff pipeline with A').click();
  const sides = await until(() =>
    editor.inHost(async (api) => {
      const input = api.window.tabGroups.activeTabGroup.activeTab?.input;
      if (!(input instanceof api.TabInputTextDiff)) return undefined;
      const read = async (uri: typeof input.original) => [
        uri.scheme,
        (await api.workspace.openTextDocument(uri)).getText(),
      ];
      return Promise.all([input.original, input.modified].map(read));
    }),
  );
  assert.deepEqual(
    sides.map(([scheme, text]) => [scheme, JSON.parse(text)]),
    [
      ['mlpipe-run', full],
      ['mlpipe-run', reduced],
    ],
  );
});

test('runs on other test rows say so, and get no interval', async (editor) => {
  const { ref } = await savedRun(editor, 'churn', { ...full, split: { seed: 1 } });
  const panel = await openAlone(editor, 'mlpipe.compareRuns', [editor.workspace.runs()[1], ref]);
  await untilText(panel.getByRole('note'), /The test rows are not the same/);
  assert.equal(await panel.getByText('95% interval').count(), 0);
  assert.deepEqual(await cellsOf(panel, 'Setting'), [['split.seed', '0', '1']]);
});

test('regressions are drawn side by side, and hostile labels stay text', async (editor) => {
  const runs = [await savedRun(editor, 'hostile', writeHostileTable(editor)), await savedRun(editor, 'log-target')];
  const panel = await openAlone(
    editor,
    'mlpipe.compareRuns',
    runs.map(({ ref }) => ref),
  );
  await untilText(panel.getByRole('note'), /measure different things/);
  await editor.drawn(panel.getByRole('region', { name: 'Predicted against true' }).locator('canvas'));
  assert.ok((await panel.getByLabel('Model of A').textContent())!.includes(MARKUP));
  assert.equal(await panel.locator('img').count(), 0);
});

test('500 runs are compared a page at a time', async (editor) => {
  const [{ store, id }] = editor.workspace.runs();
  const refs = Array.from({ length: 500 }, (_, copy) => ({ store, id: `${id}-${copy}` }));
  for (const ref of refs)
    fs.cpSync(path.join(store, 'runs', id), path.join(store, 'runs', ref.id), { recursive: true });
  const panel = await openAlone(editor, 'mlpipe.compareRuns', refs);
  await untilText(panel.locator('h1'), /Comparing 500 runs/);
  await panel.getByRole('button', { name: 'Last page' }).click();
  await untilText(panel.getByRole('navigation'), /496–499 of 499/);
  assert.equal(await panel.getByRole('article').count(), 5);
});
