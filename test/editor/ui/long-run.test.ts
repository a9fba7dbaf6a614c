import assert from 'node:assert/strict';
import type { RunRecord } from '../../../core/experiment/record/record';
import { test } from '../harness/ui';
import { clearWindow } from '../harness/workspace';
import { LOGISTIC, pipelineOf, startRun } from './moves';
import { button, untilText } from './report-moves';

/** Many short fits, so that it has a pace, and far more of them than any test waits for. */
const WIDE = {
  name: 'Wide',
  type: 'HistGradientBoostingClassifier',
  random: { n_iter: 3000, space: { learning_rate: { loguniform: [0.01, 0.3] } } },
};
const BLEND = {
  name: 'Blend',
  type: 'VotingClassifier',
  params: { estimators: ['Logistic', 'Bayes', 'Wide'], voting: 'soft', weights: 'tune' },
};

test('a long run shows the time left, and stopping it blends what has finished', async (editor) => {
  editor.workspace.write('long.mlpipe.json', pipelineOf(LOGISTIC, { name: 'Bayes', type: 'GaussianNB' }, WIDE, BLEND));
  await editor.inHost(clearWindow);
  await startRun(editor, 'long.mlpipe.json');
  await editor.notification(/fits, about .* left/).waitFor({ timeout: 90_000 });
  const panel = editor.webview();
  await button(panel, 'Stop and Keep the Best').click();
  await untilText(panel.locator('main[data-status="cancelled"]'), /Blend/);

  const [{ id }] = JSON.parse(await editor.cli('runs', '--json')) as { id: string }[];
  const { models } = JSON.parse(editor.workspace.read(`.mlpipe/runs/${id}/run.json`)) as RunRecord;
  assert.deepEqual(
    models.map(({ status }) => status),
    ['ok', 'ok', 'cancelled', 'ok'],
  );
});

test('Refit on All Rows says what it did, and the run keeps the fit', async (editor) => {
  const [{ id, store }] = JSON.parse(await editor.cli('runs', '--json')) as { id: string; store: string }[];
  await editor.execute('mlpipe.finalizeModel', { store, id }, 'Blend');
  await editor.notification(/final fit of Blend, on all [\d,]+ labelled rows/).waitFor();
  const [{ finalized }] = JSON.parse(await editor.cli('runs', '--json')) as { finalized: string[] }[];
  assert.deepEqual(finalized, ['Blend']);
});
