import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { parse } from 'jsonc-parser';
import { test, until, type Editor } from '../harness/ui';
import { acceptSteps, finishedReport, flowStep, QUESTIONS } from './moves';

const focusedRow = (editor: Editor) => editor.page.locator('.quick-input-list .monaco-list-row.focused').innerText();
const tickBox = (editor: Editor, text: string) => editor.quickPickRow(text).getByRole('checkbox');
const goBack = (editor: Editor) =>
  editor.page.locator('.quick-input-titlebar').getByRole('button', { name: /^Back/ }).click();

test('a right-click on a CSV and four Enters give drawn charts, and a run in the trees', async (editor) => {
  await editor.clickContextMenu(editor.explorerItem('customers.csv'), 'Train Model…');
  await flowStep(editor, '1/4', QUESTIONS[0]);
  assert.match(await focusedRow(editor), /churned.*categorical.*(no, yes|yes, no)/s);
  await acceptSteps(editor);

  await finishedReport(editor);
  const report = editor.webview();
  assert.match(await report.locator('table[aria-label="Leaderboard"]').innerText(), /Baseline/);
  await report.locator('figure[aria-label="Confusion matrix"]').waitFor();
  await editor.drawn(report.locator('figure[aria-label^="ROC"] canvas').first());

  const { data } = parse(editor.workspace.read('customers.mlpipe.json'));
  assert.deepEqual([data.path, data.target, data.positive], ['customers.csv', 'churned', 'yes']);
  assert.equal(editor.workspace.runs().length, 1);
  await editor.showTrees();
  await editor.treeItems('Runs', /customers.*1 run/).waitFor();
  await editor.treeItems('Runs', /Baseline/).waitFor();
  assert.equal(await editor.treeItems('Runs', /failed/).count(), 0);
  await editor.treeItems('Best Parameters', /customers/).waitFor();
});

test('the pipeline that it wrote runs again from its CodeLens', async (editor) => {
  await editor.execute('workbench.action.closeAllGroups');
  await editor.open('customers.mlpipe.json');
  await editor.codeLens(/Run/).click();
  await editor.treeItems('Runs', /customers.*2 runs/).waitFor();
  await until(() => editor.workspace.runs().length === 2, 90_000);
});

test('Back keeps the answers, and every answer reaches the pipeline file', async (editor) => {
  await editor.reset();
  await editor.open('houses.csv');
  await editor.codeLens('Train Model…').click();
  await flowStep(editor, '1/4', QUESTIONS[0]);
  await editor.quickInput.fill('bedrooms');
  await until(async () => /^bedrooms/.test(await focusedRow(editor)));
  await editor.page.keyboard.press('Enter');
  await flowStep(editor, '2/4', QUESTIONS[1]);
  await editor.quickPickRow('Regression').click();
  await flowStep(editor, '3/4', QUESTIONS[2]);
  await tickBox(editor, 'price').click();
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();

  await flowStep(editor, '4/4', QUESTIONS[3]);
  await goBack(editor);
  await flowStep(editor, '3/4', QUESTIONS[2]);
  assert.ok(await tickBox(editor, 'price').isChecked());
  await goBack(editor);
  await flowStep(editor, '2/4', QUESTIONS[1]);
  assert.match(await focusedRow(editor), /^Regression/);
  await goBack(editor);
  await flowStep(editor, '1/4', QUESTIONS[0]);
  assert.match(await focusedRow(editor), /^bedrooms/);
  await acceptSteps(editor, 1, 3);

  await editor.quickPickRow('Choose models').click();
  await flowStep(editor, '5/5', /Tick the models/);
  const all = editor.page.locator('.quick-input-header').getByRole('checkbox');
  await all.check();
  await all.uncheck();
  await editor.quickInput.press('Enter');
  await flowStep(editor, '5/5', /at least one model/);
  await tickBox(editor, 'Ridge').click();
  await editor.quickInput.press('Enter');

  await finishedReport(editor);
  const { data, models } = parse(editor.workspace.read('houses.mlpipe.json'));
  assert.deepEqual([data.target, data.task, data.drop], ['bedrooms', 'regression', ['price']]);
  assert.deepEqual(models.map(({ type }) => type).sort(), ['DummyRegressor', 'Ridge']);
});

test('a column that should be left out starts ticked, with its reason, and Escape writes nothing', async (editor) => {
  await editor.reset();
  await editor.open('customers.csv');
  await editor.page.locator('.editor-actions').getByRole('button', { name: 'Train Model…' }).click();
  await acceptSteps(editor, 1, 2);
  await flowStep(editor, '3/4', QUESTIONS[2]);
  assert.ok(await tickBox(editor, 'customer_id').isChecked());
  assert.ok(await editor.quickPickRow('customer_id').locator('.quick-input-list-label-meta').innerText());
  assert.ok(!(await tickBox(editor, 'tenure_months').isChecked()));
  await editor.page.keyboard.press('Escape');
  await editor.quickInput.waitFor({ state: 'hidden' });
  assert.ok(!fs.existsSync(editor.workspace.path('customers.mlpipe.json')));
});

test('from the palette it asks which table, in any letter case, and odd names stay text', async (editor) => {
  await editor.execute('workbench.action.closeAllEditors');
  const rows = Array.from({ length: 60 }, (_, row) => `${row % 7}\t${row % 2 ? 'a' : 'b'}`);
  editor.workspace.write('deep/ODD.TSV', ['$(bug) <img src=x>\t__proto__', ...rows].join('\n'));
  await editor.runCommand('mlpipe: Train Model…');
  await editor.quickPickRow('ODD.TSV').click();
  await flowStep(editor, '1/4', QUESTIONS[0]);
  await editor.quickPickRow('__proto__').waitFor();
  assert.equal(await editor.quickPickRow('<img src=x>').locator('.codicon-bug, img').count(), 0);
  await editor.page.keyboard.press('Escape');
});

test('unsaved changes are offered for saving first', async (editor) => {
  await editor.open('loans.csv');
  await editor.execute('type', { text: 'yearly_' });
  await editor.runCommand('mlpipe: Train Model…');
  await editor.dialogButton('Save and Continue').click();
  await editor.quickPickRow('yearly_income').waitFor();
  await editor.page.keyboard.press('Escape');
});

test('a file over 50 MB, which extensions cannot open, is read from disk', async (editor) => {
  const [header, ...rows] = editor.workspace.read('payments.csv').split(/(?<=\n)/);
  editor.workspace.write('large.csv', header + rows.join('').repeat(560));
  assert.ok(fs.statSync(editor.workspace.path('large.csv')).size > 50 * 2 ** 20);
  await editor.open('large.csv');
  await editor.runCommand('mlpipe: Train Model…');
  await editor.page.locator('.quick-input-title', { hasText: 'large.csv' }).waitFor();
  await editor.quickPickRow('fraud').waitFor({ timeout: 90_000 });
  await editor.page.keyboard.press('Escape');
  await editor.execute('workbench.action.closeAllEditors');
});

test('a mistake in the table is explained, and leads to its line', async (editor) => {
  editor.workspace.write('ragged.csv', 'a,b\n1,2\n3,4\n5,6,7\n8,9\n');
  await editor.execute('mlpipe.trainModel', { file: 'ragged.csv' });
  await editor.notification('ragged.csv, line 4').getByRole('button', { name: 'Go to Line' }).click();
  await until(() => editor.inHost((api) => api.window.activeTextEditor?.selection.start.line === 3));
});
