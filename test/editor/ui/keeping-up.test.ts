// What is on screen stays true as things change underneath, and keys and clicks do what they seem to.
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { parse } from 'jsonc-parser';
import { test, until } from '../harness/ui';
import { completions, edit, problems, suggest, suggestion } from './editing-moves';
import { acceptSteps, ENDLESS, flowStep, LOGISTIC, pipelineOf, QUESTIONS, startRun } from './moves';
import { button, figure, goTo, openAlone, savedRun, settled, thresholdSlider, untilText } from './report-moves';

const BAYES = { name: 'Bayes', type: 'GaussianNB' };

test('a stopped run is checked for leaks, and gets no tick beside the warning', async (editor) => {
  const leaky = parse(editor.workspace.read('leakage.mlpipe.json'));
  editor.workspace.write('stopped.mlpipe.json', { ...leaky, models: [LOGISTIC, ENDLESS] });
  await startRun(editor, 'stopped.mlpipe.json');
  await button(editor.webview(), 'Stop and Keep the Best').click();
  await editor.webview().locator('main[data-status="cancelled"] .finding[data-code="leakage"]').waitFor();
  const result = await editor.webview().locator('.verdict').innerText();
  assert.match(result, /too good to be true/);
  assert.doesNotMatch(result, /Clearly better/);
});

test('a double-click applies a fix once, and Run Again runs the unsaved fix', async (editor) => {
  await editor.reset();
  const { ref, record } = await savedRun(editor, 'leakage');
  const [{ columns, fixes }] = record.advice;
  const panel = await openAlone(editor, 'mlpipe.openReport', ref);
  await button(panel, fixes[0].title).dblclick();
  await panel.getByText(`Applied: ${fixes[0].title}`).waitFor();
  assert.deepEqual(parse(await editor.textOf('leakage.mlpipe.json')).data.drop, columns);
  assert.equal(parse(editor.workspace.read('leakage.mlpipe.json')).data.drop, undefined);

  await button(panel.locator('.stale'), 'Run Again').click();
  const { id } = await until(() => editor.workspace.runs()[1], 90_000);
  const { data } = JSON.parse(editor.workspace.read(`.mlpipe/runs/${id}/run.json`));
  assert.ok(!data.features.includes(columns[0]));
});

test('Run Again in the Runs view asks about unsaved edits, and Enter takes them', async (editor) => {
  await editor.reset();
  const { ref } = await savedRun(editor, 'churn', pipelineOf(LOGISTIC));
  await edit(editor, 'churn.mlpipe.json', JSON.stringify(pipelineOf(BAYES)));
  const running = editor.execute('mlpipe.runAgain', ref);
  await editor.quickPickRow('With your edits').waitFor();
  await editor.page.keyboard.press('Enter');
  await running;
  assert.equal(JSON.parse(await editor.cli('runs', '--json'))[0].best, 'Bayes');
});

test('an open Predictions panel follows a refit and a changed file', async (editor) => {
  await editor.reset();
  const { ref } = await savedRun(editor, 'churn', pipelineOf(LOGISTIC));
  const lines = editor.workspace.read('customers.csv').split('\n');
  editor.workspace.write('new.csv', lines.slice(0, 21).join('\n'));
  await editor.execute('mlpipe.predict', { ref, model: 'Logistic' }, { file: 'new.csv' });
  const shown = () => editor.webview().locator('.rows td.probability').allInnerTexts();
  await editor.webview().getByText('20 rows predicted').waitFor();
  const before = await shown();

  await editor.cli('finalize', 'latest');
  await editor.webview().getByText('final fit').waitFor();
  const { predictions } = JSON.parse(await editor.cli('predict', 'latest', 'new.csv', '--json'));
  const highest = Math.max(...predictions.map(({ probabilities }) => probabilities.yes));
  assert.notDeepEqual(await shown(), before);
  assert.ok(Math.abs(parseFloat((await shown())[0]) - 100 * highest) < 0.06);

  editor.workspace.write('new.csv', lines.slice(0, 11).join('\n'));
  await editor.webview().getByText('10 rows predicted').waitFor();
});

test('Compare drops a run that is deleted, and closes with one left', async (editor) => {
  await savedRun(editor, 'churn', pipelineOf(BAYES));
  await savedRun(editor, 'churn', pipelineOf({ type: 'DecisionTreeClassifier' }));
  const refs = editor.workspace.runs();
  const panel = await openAlone(editor, 'mlpipe.compareRuns', refs);
  await untilText(panel.locator('h1'), /Comparing 3 runs/);
  const remove = ({ id }: { id: string }) =>
    fs.rmSync(editor.workspace.path(`.mlpipe/runs/${id}`), { recursive: true });
  remove(refs[1]);
  await editor.tab('Compare 2 Runs').waitFor();
  await untilText(panel.locator('h1'), /B is clearly worse/);
  remove(refs[2]);
  await editor.tab('Compare').waitFor({ state: 'detached' });
});

test('Problems notices a renamed workbook, and paths complete to workbooks and Parquet files', async (editor) => {
  await editor.cli('predict', 'latest', 'customers.csv', '--out', 'book.xlsx');
  await editor.cli('predict', 'latest', 'customers.csv', '--out', 'columns.parquet');
  editor.workspace.write('book.mlpipe.json', {
    data: { path: 'book.xlsx', target: 'churned' },
    models: [{ type: 'DummyClassifier' }],
  });
  await editor.open('book.mlpipe.json');
  await editor.codeLens('Run All').waitFor();
  const isLost = async () =>
    (await problems(editor, 'book.mlpipe.json')).some(({ marked }) => marked.includes('book.xlsx'));
  fs.renameSync(editor.workspace.path('book.xlsx'), editor.workspace.path('renamed.xlsx'));
  await until(isLost);
  fs.renameSync(editor.workspace.path('renamed.xlsx'), editor.workspace.path('book.xlsx'));
  await until(async () => !(await isLost()));

  await edit(editor, 'book.mlpipe.json', '{ "data": { "path": "|" } }');
  const offered = await completions(editor);
  assert.ok(offered.includes('book.xlsx') && offered.includes('columns.parquet'), offered.join());
});

test('the New pipeline snippet keeps its tab stop after a path is completed', async (editor) => {
  await edit(editor, 'book.mlpipe.json', '|');
  await suggest(editor, 'New pipeline');
  await editor.page.keyboard.press('Enter');
  await until(async () => (await editor.textOf('book.mlpipe.json')).includes('target'));
  await editor.page.keyboard.type('custom');
  await suggest(editor, 'customers.csv');
  await editor.page.keyboard.press('Enter');
  await suggestion(editor, 'customers.csv').waitFor({ state: 'detached' });
  await editor.page.keyboard.press('Tab');
  await editor.page.keyboard.insertText('churned');
  await until(async () =>
    (await editor.textOf('book.mlpipe.json')).includes('{ "path": "customers.csv", "target": "churned" }'),
  );
});

test('F2 renames a run that has just been clicked', async (editor) => {
  await editor.reset();
  await savedRun(editor, 'churn', pipelineOf({ ...LOGISTIC, name: 'Clicked' }));
  await editor.showTrees();
  await editor.treeItems('Runs', /ROC AUC · Clicked/).click();
  await settled(editor);
  await editor.page.keyboard.press('F2');
  await editor.quickInput.fill('Mine');
  await editor.page.keyboard.press('Enter');
  await editor.tab('Report: churn (Mine)').waitFor();
});

test('the flow takes the other positive class, and Enter after a click on a tick box goes on', async (editor) => {
  await editor.reset();
  const training = editor.execute('mlpipe.trainModel', { file: 'customers.csv' });
  await acceptSteps(editor, 1, 1);
  await flowStep(editor, '2/4', QUESTIONS[1]);
  await editor.quickPickRow('“no” as the one to find').click();
  await flowStep(editor, '3/4', QUESTIONS[2]);
  await editor.quickPickRow('region').getByRole('checkbox').click();
  await editor.page.locator('.quick-input-list [role=checkbox]:focus').waitFor({ state: 'detached' });
  await editor.page.keyboard.press('Enter');
  await acceptSteps(editor, 4);
  const { data } = parse(await until(() => editor.workspace.read('customers.mlpipe.json')));
  assert.deepEqual([data.positive, data.drop], ['no', ['region']]);
  await editor.execute('mlpipe.cancelRun');
  await training;
});

test('applying a threshold keeps the reader’s place and model, and a tuned one is costed as it is', async (editor) => {
  await editor.reset();
  const { ref, record } = await savedRun(editor, 'churn', pipelineOf(LOGISTIC, { ...BAYES, threshold: 0.0522 }));
  assert.equal(record.best, 'Logistic');
  const panel = await openAlone(editor, 'mlpipe.openReport', ref, 'Bayes');
  await goTo(editor, 'Predictions');
  await untilText(figure(panel, 'Cost of mistakes'), /against [\d.]+ at 0\.0522/);
  await thresholdSlider(panel).fill('0.3');
  await button(panel, 'Use this threshold').click();
  await panel.locator('.stale').waitFor();
  await until(async () => (await panel.locator('body').evaluate(() => innerWidth)) < 800);
  await untilText(panel.locator('.model-bar [aria-current="true"]'), /Predictions/);

  await button(panel.locator('.stale'), 'Run Again').click();
  await until(() => editor.workspace.runs().length === 2, 90_000);
  await untilText((await settled(editor)).locator('.verdict h1'), /^Bayes/);
});

test('at half width nothing of the report’s bar or of Compare’s scores is cut off', async (editor) => {
  const overflowing = (selector: string) =>
    editor
      .webview()
      .locator(selector)
      .evaluateAll((all) => all.map((each) => each.scrollWidth > each.clientWidth + 1));
  await editor.page.setViewportSize({ width: 1280, height: 800 });
  await editor.execute('workbench.view.explorer');
  await until(async () => (await overflowing('.model-bar nav, .model-bar select')).join() === 'false,false');
  await editor.execute('workbench.action.focusFirstEditorGroup');
  await editor.execute('workbench.action.closeActiveEditor');
  await editor.execute('mlpipe.compareRuns', editor.workspace.runs());
  await editor.execute('vscode.open', { file: 'churn.mlpipe.json' }, { viewColumn: 2 });
  await settled(editor);
  await until(async () => (await overflowing('.scores .scroller')).join() === 'false,false');
});
