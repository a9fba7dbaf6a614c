// A run keeps its identity when files are renamed, models deleted and the window reloaded.
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { test, until, type Editor } from '../harness/ui';
import { applyQuickFix, edit, problems, quickFix } from './editing-moves';
import { ENDLESS, LOGISTIC, pipelineOf, progressKept, startRun } from './moves';
import { savedRun, settled, untilText } from './report-moves';

/** As the explorer does it, so that extensions are told. */
function renameInEditor(editor: Editor, from: string, to: string): Promise<boolean> {
  return editor.inHost(
    (api, from, to) => {
      const change = new api.WorkspaceEdit();
      change.renameFile(api.Uri.file(from), api.Uri.file(to));
      return api.workspace.applyEdit(change);
    },
    editor.workspace.path(from),
    editor.workspace.path(to),
  );
}

const renameOnDisk = ({ workspace }: Editor, from: string, to: string) =>
  fs.renameSync(workspace.path(from), workspace.path(to));
const dataPathOf = async (editor: Editor, file: string) => JSON.parse(await editor.textOf(file)).data.path;
const updatePaths = (editor: Editor) =>
  editor.notification('Update the paths').getByRole('button', { name: 'Update Paths' }).click();

test('a table renamed outside the editor is found by its contents, and old runs refit, run again and export', async (editor) => {
  const { ref } = await savedRun(editor, 'churn', pipelineOf(LOGISTIC));
  const text = editor.workspace.read('churn.mlpipe.json');
  await editor.open('churn.mlpipe.json');
  await editor.codeLens('Last run').waitFor();
  renameOnDisk(editor, 'customers.csv', 'clients.csv');
  await until(async () =>
    (await problems(editor, 'churn.mlpipe.json')).some(({ marked }) => marked.includes('customers')),
  );
  await edit(editor, 'churn.mlpipe.json', text.replace('customers.csv', 'cust|omers.csv'));
  await quickFix(editor, 'Locate…');
  await applyQuickFix(editor, 'which has the same contents');
  await until(async () => (await dataPathOf(editor, 'churn.mlpipe.json')) === 'clients.csv');
  await editor.execute('workbench.action.files.saveAll');

  await editor.execute('mlpipe.finalizeModel', ref, 'Logistic');
  await editor.notification('final fit of Logistic').waitFor();
  await editor.execute('mlpipe.runAgain', ref);
  assert.equal(editor.workspace.runs().length, 2);
  await editor.cli('export', ref.id, '--to', 'python', '--out', 'churn.py');
  assert.match(editor.workspace.read('churn.py'), /clients\.csv/);
});

test('renaming a table in the explorer offers to update the pipelines that name it', async (editor) => {
  await editor.execute('notifications.clearAll');
  await renameInEditor(editor, 'clients.csv', 'people.csv');
  await updatePaths(editor);
  await until(() => editor.workspace.read('churn.mlpipe.json').includes('people.csv'));
});

test('runs, lenses, paths and an open report follow a pipeline file to another folder', async (editor) => {
  await editor.reset();
  const { ref } = await savedRun(editor, 'churn', pipelineOf(LOGISTIC));
  await editor.execute('mlpipe.openReport', ref);
  await settled(editor);
  await renameInEditor(editor, 'churn.mlpipe.json', 'work/leavers.mlpipe.json');
  await updatePaths(editor);
  await until(() => editor.workspace.read('work/leavers.mlpipe.json').includes('../customers.csv'));
  assert.deepEqual([editor.workspace.runs().length, editor.workspace.runs('work')[0].id], [0, ref.id]);
  await editor.tab('Report: leavers').waitFor();

  await editor.showTrees();
  await editor.treeItems('Runs', /leavers.*1 run/).waitFor();
  await editor.treeItems('Runs', 'missing').waitFor({ state: 'detached' });
  await editor.open('work/leavers.mlpipe.json');
  await editor.codeLens('Last run').waitFor();
  await editor.execute('mlpipe.restorePipeline', editor.workspace.runs('work')[0]);
  assert.equal(await dataPathOf(editor, 'work/leavers.mlpipe.json'), '../customers.csv');
  assert.ok(!fs.existsSync(editor.workspace.path('churn.mlpipe.json')));
});

test('a pipeline file renamed outside the editor is found by its contents, or with Locate…', async (editor) => {
  await editor.execute('workbench.action.closeAllGroups');
  renameOnDisk(editor, 'work/leavers.mlpipe.json', 'work/stayers.mlpipe.json');
  await editor.treeItems('Runs', /stayers.*1 run/).waitFor();

  renameOnDisk(editor, 'work/stayers.mlpipe.json', 'far.mlpipe.json');
  await editor.clickContextMenu(editor.treeItems('Runs', /stayers.*file missing/), 'Locate…');
  await editor.quickPickRow(/far\.mlpipe\.json.*Has the same contents/).waitFor();
  await editor.page.keyboard.press('Enter');
  await editor.treeItems('Runs', /far.*1 run/).waitFor();
});

test('the second of two unnamed models keeps its own result when the first is deleted', async (editor) => {
  await editor.reset();
  const [first, second] = [
    [1, 2],
    [31, 41],
  ].map((n_neighbors) => ({ type: 'KNeighborsClassifier', grid: { n_neighbors } }));
  const { record, ref } = await savedRun(editor, 'pair', pipelineOf(first, second));
  const { best_params, name } = record.models[1];
  editor.workspace.write('pair.mlpipe.json', pipelineOf(second));
  await editor.open('pair.mlpipe.json');
  await editor.codeLens(`n_neighbors = ${best_params.n_neighbors}`).waitFor();

  await editor.execute('mlpipe.applyBestParams', { ref, model: record.models[0].name });
  await editor.notification('no longer has').waitFor();
  await editor.execute('mlpipe.applyBestParams', { ref, model: name });
  assert.deepEqual(JSON.parse(await editor.textOf('pair.mlpipe.json')).models, [
    { type: second.type, params: best_params },
  ]);
});

test('a reload during a run keeps the finished models, marked as interrupted', async (editor) => {
  await editor.reset();
  editor.workspace.write('long.mlpipe.json', pipelineOf(LOGISTIC, ENDLESS));
  await startRun(editor, 'long.mlpipe.json');
  await untilText(editor.webview().locator('.verdict h1'), /Logistic leads so far/);
  await progressKept(editor);
  await editor.reload();

  const page = editor.webview().locator('main[data-status="cancelled"]');
  await untilText(page, /This run was interrupted.*Logistic.*have not been checked/s);
  await editor.showTrees();
  await editor.treeItems('Runs', /interrupted · 0\.\d+ ROC AUC · Logistic/).waitFor();
  assert.match(await editor.cli('predict', 'latest', 'customers.csv'), /probability_yes/);
});
