import assert from 'node:assert/strict';
import { test, until, type Editor } from '../harness/ui';
import { clearWindow } from '../harness/workspace';
import { ENDLESS, enginePids, isRunning, LOGISTIC, pipelineOf } from './moves';
import { button, cellsOf, figure, openAlone, savedRun, settled, untilText } from './report-moves';

/** Starts a run without waiting for it to end. */
async function start(editor: Editor, file: string): Promise<void> {
  await editor.inHost(clearWindow);
  await editor.inHost(
    (api, path) => void api.commands.executeCommand('mlpipe.runPipeline', api.Uri.file(path)),
    editor.workspace.path(file),
  );
}

test('a report fills in as models finish, and stopping keeps them', async (editor) => {
  editor.workspace.write('slow.mlpipe.json', pipelineOf(LOGISTIC, ENDLESS));
  await start(editor, 'slow.mlpipe.json');
  const panel = editor.webview();
  await untilText(
    panel.locator('main[data-status="running"] .verdict'),
    /Logistic leads so far.*1 of 2 models finished/,
  );
  await editor.drawn(figure(panel, 'ROC curve').locator('canvas'));
  await button(panel, 'Stop and Keep the Best').click();
  await untilText(panel.locator('main[data-status="cancelled"]'), /This run was cancelled/);
  assert.ok((await cellsOf(panel, 'Leaderboard')).some(([name]) => name === 'Endlesscancelled'));
});

test('the panel opens before the engine has answered, and can cancel from there', async (editor) => {
  const [engine] = await enginePids(editor);
  process.kill(engine, 'SIGSTOP');
  try {
    await start(editor, 'slow.mlpipe.json');
    const panel = editor.webview();
    await untilText(panel.locator('main[data-status="working"]'), /Running slow.*Starting…/);
    await button(panel, 'Cancel').click();
    await untilText(panel.locator('main[data-status="cancelled"]'), /The run was stopped.*Run Again/);
  } finally {
    if (isRunning(engine)) process.kill(engine, 'SIGCONT');
  }
});

test('a mistake in the data shows in the panel, and leads to its line', async (editor) => {
  editor.workspace.write('ragged.csv', 'a,b,y\n1,2,p\n3,4,q\n5,6,7,8,p\n9,9,q\n');
  editor.workspace.write('ragged.mlpipe.json', { data: { path: 'ragged.csv', target: 'y' }, models: [LOGISTIC] });
  await start(editor, 'ragged.mlpipe.json');
  const panel = editor.webview();
  await untilText(panel.locator('main[data-status="failed"] h1'), /Could not run ragged/);
  await button(panel, 'ragged.csv, line 4').click();
  await until(async () => (await editor.inHost(({ window }) => window.activeTextEditor?.selection.active.line)) === 3);
});

test('advice can be muted and fixed, and Run Again shows the honest run in the same panel', async (editor) => {
  const file = 'leakage.mlpipe.json';
  const { ref } = await savedRun(editor, 'leakage');
  const panel = await openAlone(editor, 'mlpipe.openReport', ref);
  const finding = panel.locator('.finding[data-code="leakage"]');
  await untilText(panel.locator('.verdict'), /too good to be true/);

  await button(finding, 'Mute').click();
  await until(async () => /"mute": \["leakage"\]/.test(await editor.textOf(file)));
  await panel.locator('.quiet > summary', { hasText: '1 muted' }).click();
  await button(finding, 'Unmute').click();

  await button(finding, 'Leave out').click();
  await untilText(finding, /Applied: Leave out/);
  assert.match(await editor.textOf(file), /^\/\/ Leakage[^]*"drop": \["collection_letters"\][^]*"mute": \[\]/);

  await button(panel.locator('.stale'), 'Run Again').click();
  await until(() => editor.workspace.runs().length === 3);
  await untilText(figure(await settled(editor), 'Columns left out'), /collection_letters/);
  assert.equal(await panel.locator('.finding:not(.settled)[data-code="leakage"]').count(), 0);
  assert.equal(await editor.page.locator('.tabs-container .tab', { hasText: 'Report' }).count(), 1);
});

test('Predict… and Export… run their commands on the report’s run', async (editor) => {
  for (const [label, title] of [
    ['Predict…', /Predict/],
    ['Export…', /Export/],
  ] as const) {
    await button(editor.webview(), label).click();
    await untilText(editor.page.locator('.quick-input-title:visible'), title);
    await editor.execute('workbench.action.closeQuickOpen');
  }
});

test('a report says when its data has changed, and why a run that is gone cannot open', async (editor) => {
  const ref = editor.workspace.runs().at(-1)!;
  const panel = await openAlone(editor, 'mlpipe.openReport', ref);
  editor.workspace.write('loans.csv', editor.workspace.read('loans.csv').replace(/\n.*\n/, '\n'));
  await panel.getByText('loans.csv has changed since this run.').waitFor();
  await button(panel, 'Compute Importance').click();
  await untilText(figure(panel, 'Permutation importance'), /has changed since this run; run the pipeline again/);

  await editor.inHost(clearWindow);
  await editor.execute('mlpipe.openReport', { ...ref, id: 'gone' });
  await untilText(panel.locator('main[data-status="failed"]'), /Could not open this run.*There is no run "gone"/);
});

test('50 classes, 300 columns and 450 candidates are paged and drawn', async (editor) => {
  const names = Array.from({ length: 300 }, (_, column) => `x${column}`);
  const rows = Array.from({ length: 400 }, (_, row) => [
    ...names.map((_, column) => (((row % 50) * (column + 1)) % 11) + ((row * row + column * 31) % 7)),
    `class ${row % 50}`,
  ]);
  editor.workspace.write('wide.csv', [[...names, 'y'], ...rows].join('\n'));
  const grid = { n_neighbors: { range: [1, 151, 1] }, p: [1, 2, 3] };
  const models = [
    { name: 'Neighbours', type: 'KNeighborsClassifier', grid },
    { name: 'Discriminant', type: 'LinearDiscriminantAnalysis' },
  ];
  const { ref } = await savedRun(editor, 'wide', { data: { path: 'wide.csv', target: 'y' }, cv: { folds: 2 }, models });
  const panel = await openAlone(editor, 'mlpipe.openReport', ref, 'Discriminant');
  await untilText(figure(panel, 'Scores by class'), /1–12 of 50/);
  await untilText(figure(panel, 'Candidates'), /1–8 of 450/);
  await figure(panel, 'Coefficients').getByRole('button', { name: 'Last page' }).click();
  await untilText(figure(panel, 'Coefficients'), /286–300 of 300/);
  for (const title of ['Confusion matrix', 'Search heatmap', 'ROC curve'])
    await editor.drawn(figure(panel, title).locator('canvas'));
  assert.ok((await panel.locator('main *').count()) < 2000);
});
