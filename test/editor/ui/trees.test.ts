import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { parse } from 'jsonc-parser';
import { test, until, type Editor } from '../harness/ui';
import { finishedReport } from './moves';

const FILE = 'tuned.mlpipe.json';
const TEXT = `{
\t// Kept as it is.
\t"data":   { "path": "loans.csv", "target": "defaulted", "drop": ["collection_letters"] },
\t"steps": [{ "type": "StandardScaler" }, { "type": "OneHotEncoder" }],
\t"models": [
\t\t{ "name": "Near", "type": "KNeighborsClassifier", "grid": { "n_neighbors": [1, 51] } }, // so is this
\t\t{ "name": "Linear", "type": "LogisticRegression" },
\t],
\t"metrics": ["roc_auc"]
}
`;

const runRows = (editor: Editor) => editor.treeItems('Runs').and(editor.page.locator('[aria-level="2"]'));
const named = (editor: Editor) => editor.treeItems('Runs', 'My first');

test('empty views say what to do', async (editor) => {
  await editor.showTrees();
  await editor.page.locator('.welcome-view').getByRole('button', { name: 'Train Model…' }).waitFor();
  await editor.page.getByText('the best values appear here').waitFor();
});

test('a run made on the command line appears by itself, with its score and its models', async (editor) => {
  editor.workspace.write(FILE, TEXT);
  const record = JSON.parse(await editor.cli('run', FILE, '--json'));
  const score = record.models.find(({ name }) => name === record.best).cv.roc_auc.mean.toFixed(4);
  await editor.treeItems('Runs', /^tuned1 run/).waitFor();
  await editor.treeItems('Runs', `${score} ROC AUC · ${record.best}`).waitFor();
  await editor.tooltip(editor.treeItems('Runs', /^Near/), 'n_neighbors = 51');
  await editor.treeItems('Runs', /^Near/).click();
  await finishedReport(editor);
});

test('Apply to Pipeline keeps the formatting, and one undo takes it back', async (editor) => {
  await editor.execute('workbench.action.closeAllGroups');
  await editor.treeItems('Best Parameters', 'n_neighbors: 51').waitFor();
  const model = editor.treeItems('Best Parameters', /^Near/);
  await model.hover();
  await model.getByRole('button', { name: 'Apply to Pipeline' }).click();
  await until(async () => (await editor.textOf(FILE)) !== TEXT);

  const applied = await editor.textOf(FILE);
  assert.deepEqual(parse(applied).models[0], {
    name: 'Near',
    type: 'KNeighborsClassifier',
    params: { n_neighbors: 51 },
  });
  const otherLines = (text: string) => text.replace(/\{ "name": "Near".*\},/, '');
  assert.equal(otherLines(applied), otherLines(TEXT));
  await editor.tab(FILE).waitFor();
  await editor.execute('undo');
  await until(async () => (await editor.textOf(FILE)) === TEXT);
  await editor.execute('workbench.action.closeAllGroups');
});

test('a run can be renamed with F2, and starred', async (editor) => {
  await runRows(editor).click();
  await finishedReport(editor);
  await editor.execute('mlpipe.runs.focus');
  await editor.page.keyboard.press('F2');
  await editor.quickInput.fill('My first');
  await editor.quickInput.press('Enter');
  await editor.clickContextMenu(named(editor), 'Star Run');
  await named(editor).locator('.custom-view-tree-node-item-icon.codicon-star-full').waitFor();
  assert.match(await editor.cli('runs'), /My first/);
});

test('Run Again uses the pipeline as it was, and Restore Pipeline brings that back', async (editor) => {
  editor.workspace.write(FILE, TEXT.replace('"Linear"', '"Changed"'));
  await editor.clickContextMenu(named(editor), 'Run Again');
  const [, again] = await until(() => (editor.workspace.runs().length === 2 ? editor.workspace.runs() : undefined));
  assert.equal(editor.workspace.read(`.mlpipe/runs/${again.id}/pipeline.mlpipe.json`), TEXT);
  await runRows(editor).nth(1).locator('.custom-view-tree-node-item-icon.codicon-pass').waitFor();
  assert.match(await runRows(editor).first().innerText(), /My first/);

  await editor.open(FILE);
  await until(async () => (await editor.textOf(FILE)).includes('Changed'));
  await editor.clickContextMenu(named(editor), 'Restore Pipeline');
  await until(async () => (await editor.textOf(FILE)) === TEXT);
  await editor.execute('workbench.action.files.saveAll');
  await editor.execute('workbench.action.closeAllGroups');

  fs.rmSync(editor.workspace.path(FILE));
  await editor.clickContextMenu(named(editor), 'Restore Pipeline');
  await until(() => editor.workspace.read(FILE) === TEXT);
  await editor.page.locator('.monaco-editor.focused').waitFor();
});

test('two selected runs are compared', async (editor) => {
  await runRows(editor).nth(0).click();
  await runRows(editor)
    .nth(1)
    .click({ modifiers: ['Control'] });
  await editor.clickContextMenu(runRows(editor).nth(1), 'Compare Runs');
  await editor.tab(/Compar/).waitFor();
  await editor.execute('workbench.action.closeAllGroups');
});

test('Export writes Python, HTML and ONNX', async (editor) => {
  const exports = [
    ['Python script', 'tuned-linear.py', /from sklearn/],
    ['HTML report', 'tuned.html', /^<!doctype html>/i],
    ['ONNX model', 'tuned-linear.onnx', /mlpipe/],
  ] as const;
  await editor
    .treeItems('Runs', /^Linear/)
    .first()
    .click();
  await finishedReport(editor);
  for (const [format, file, content] of exports) {
    await editor.clickContextMenu(editor.treeItems('Runs', /^Linear/).first(), 'Export…');
    await editor.quickPickRow(format).click();
    await until(async () => (await editor.quickInput.inputValue()).endsWith(file));
    await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await until(() => content.test(editor.workspace.read(file)));
    // What comes next takes the focus, which would close the next menu.
    await (
      format === 'Python script' ? editor.page.locator('.monaco-editor.focused') : editor.notification(file)
    ).waitFor();
  }
  await editor.execute('notifications.clearAll');
});

test('runs are marked while their data is changed or missing', async (editor) => {
  const data = editor.workspace.read('loans.csv');
  editor.workspace.write('loans.csv', data.replace('rents', 'owns'));
  await editor.treeItems('Runs', /My first.*data changed/).waitFor();
  fs.rmSync(editor.workspace.path('loans.csv'));
  await editor.treeItems('Runs', /My first.*data missing/).waitFor();
  editor.workspace.write('loans.csv', data);
  await editor.treeItems('Runs', /My first0\./).waitFor();
});

test('a damaged run is shown, hides no other, and is deleted only after asking where there is no trash', async (editor) => {
  const [, { id }] = editor.workspace.runs();
  editor.workspace.write(`.mlpipe/runs/${id}/run.json`, '{"version": 1, "id');
  // A saved run does not change, and the watcher need not see inside a folder that was renamed into place.
  await editor.execute('mlpipe.refreshRuns');
  await editor.treeItems('Runs', 'Cannot be read').waitFor();
  await named(editor).waitFor();

  await editor.clickContextMenu(editor.treeItems('Runs', id), 'Delete Run');
  await editor.dialogButton('Cancel').click();
  assert.equal(editor.workspace.runs().length, 2);
  await editor.clickContextMenu(editor.treeItems('Runs', id), 'Delete Run');
  await editor.dialogButton('Delete Permanently').click();
  await editor.treeItems('Runs', 'Cannot be read').waitFor({ state: 'detached' });
  assert.equal(editor.workspace.runs().length, 1);
});

test('the oldest of 500 runs can be reached and opened', async (editor) => {
  const { workspace } = editor;
  const [{ id }] = workspace.runs();
  const record = JSON.parse(workspace.read(`.mlpipe/runs/${id}/run.json`));
  for (let copy = 1; copy < 500; copy++) {
    const folder = `.mlpipe/runs/${id}-${copy}`;
    const created = new Date(Date.UTC(2020, 5, 1, 0, copy)).toISOString();
    fs.cpSync(workspace.path(`.mlpipe/runs/${id}`), workspace.path(folder), { recursive: true });
    workspace.write(`${folder}/run.json`, { ...record, id: `${id}-${copy}`, created });
    workspace.write(`${folder}/label.json`, { name: `Copy ${copy}.` });
  }
  await editor.execute('workbench.action.closeAllGroups');
  await editor.execute('mlpipe.refreshRuns');
  await editor.treeItems('Runs', /^tuned500 runs/).waitFor();
  await editor.execute('mlpipe.runs.focus');
  await until(async () => {
    await editor.page.keyboard.press('End');
    return editor.treeItems('Runs', 'Copy 1.').isVisible();
  });
  await editor.treeItems('Runs', 'Copy 1.').click();
  await finishedReport(editor);
});
