import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import * as vscode from 'vscode';
import { applyFix } from '../../../extension/services/edits';
import { test, until } from '../harness/host';

const execute = vscode.commands.executeCommand;
const recordOf = ({ store, id }) => JSON.parse(fs.readFileSync(`${store}/runs/${id}/run.json`, 'utf8'));

test('a table has its CodeLenses, in any letter case, until the setting turns them off', async ({ workspace }) => {
  const { uri } = await vscode.workspace.openTextDocument(workspace.write('LOUD.TSV', 'a\tb\n1\t2\n'));
  const commands = async () =>
    (await execute<vscode.CodeLens[]>('vscode.executeCodeLensProvider', uri)).map((lens) => lens.command?.command);
  assert.deepEqual(await commands(), ['mlpipe.trainModel', 'mlpipe.exploreData']);
  const settings = vscode.workspace.getConfiguration('mlpipe');
  await settings.update('tableCodeLens', false, true);
  assert.deepEqual(await commands(), []);
  await settings.update('tableCodeLens', undefined, true);
});

test('running a pipeline saves its unsaved changes first, and can run one model alone', async ({ uri }) => {
  const pipeline = uri('log-target.mlpipe.json');
  await applyFix(pipeline, { title: 'Rename', edits: [{ op: 'set', path: ['models', 1, 'name'], value: 'Mine' }] });
  const record = recordOf(await execute('mlpipe.runPipeline', pipeline, 'Mine'));
  assert.deepEqual(
    record.models.map(({ name, status }) => [name, status]),
    [['Mine', 'ok']],
  );
});

test('the threads setting changes no score', async ({ uri }) => {
  const settings = vscode.workspace.getConfiguration('mlpipe');
  const scores: unknown[] = [];
  for (const threads of [1, 3]) {
    await settings.update('threads', threads, true);
    const { models } = recordOf(await execute('mlpipe.runPipeline', uri('leakage.mlpipe.json')));
    scores.push(models.map(({ cv, test }) => ({ cv, test })));
  }
  await settings.update('threads', undefined, true);
  assert.deepEqual(scores[0], scores[1]);
});

test('a Custom step runs in a trusted workspace', async ({ uri }) => {
  assert.equal(recordOf(await execute('mlpipe.runPipeline', uri('custom-step.mlpipe.json'))).best, 'Hour as waves');
});

test('a fix is one undoable edit that keeps comments and line endings', async ({ workspace }) => {
  const before = '{\r\n  // mine\r\n  "data": { "target": "😀" },\r\n  "cv": false\r\n}\r\n';
  const document = await vscode.workspace.openTextDocument(workspace.write('fix.mlpipe.json', before));
  const edits = [
    { op: 'set', path: ['data', 'target'], value: '😁' },
    { op: 'set', path: ['metrics'], value: ['f1'] },
  ] as const;
  assert.equal(await applyFix(document.uri, { title: 'Two changes', edits }), true);
  assert.equal(document.getText(), before.replace('😀', '😁').replace('false', 'false,\r\n  "metrics": ["f1"]'));
  assert.equal(await applyFix(document.uri, { title: 'The same again', edits }), false);
  await execute('undo');
  await until(() => document.getText() === before);
});

test('samples are copied into the workspace, never over a changed one', async ({ workspace }) => {
  await execute('workbench.action.closeAllGroups');
  workspace.empty();
  workspace.write('mlpipe-samples/loans.csv', 'mine');
  await execute('mlpipe.openSample', 'leakage.mlpipe.json');
  await until(() => vscode.window.activeTextEditor?.document.getText().startsWith('// Leakage'));
  assert.equal(workspace.read('mlpipe-samples/loans.csv'), 'mine');
  assert.match(workspace.read('mlpipe-samples/houses.csv'), /^district,/);
});
