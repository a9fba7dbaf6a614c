import assert from 'node:assert/strict';
import { test, until, type Editor } from '../harness/ui';
import { edit, HOSTILE, hostileTable } from './editing-moves';

const FILE = 'drawn.mlpipe.json';
const data = { path: 'hostile.csv', target: 'label' };
const steps = [{ type: 'OneHotEncoder' }, { type: 'DropColumns', columns: ['=1+1', '__proto__'] }];
const textOf = (...models: object[]) => JSON.stringify({ data, steps, models }, null, 2);
const untilCounts = (editor: Editor, ...counts: string[]) =>
  until(async () => assert.deepEqual(await editor.webview().locator('.count').allTextContents(), counts) ?? true);

test('the diagram counts the columns after each step, and keeps names as text', async (editor) => {
  editor.workspace.write('hostile.csv', hostileTable());
  editor.workspace.write(FILE, textOf({ type: 'SVC', name: HOSTILE[0] }));
  await editor.open(FILE);
  await editor.codeLens(/Show\sDiagram/).click();
  await untilCounts(editor, '5 columns', '7 columns +2', '5 columns −2');
  assert.equal(await editor.webview().locator('.model strong').textContent(), HOSTILE[0]);
  assert.equal(await editor.webview().locator('img').count(), 0);
});

test('it follows unsaved edits, branches, and marks a mistake', async (editor) => {
  await edit(
    editor,
    FILE,
    textOf({ type: 'SVC' }, { type: 'SVC', steps: [{ type: 'OrdinalEncoder' }], params: { C: -1 } }),
  );
  await untilCounts(editor, '5 columns', '7 columns +2', '5 columns −2', '5 columns');
  assert.equal(await editor.webview().locator('.branch').count(), 2);
  await editor.webview().locator('.model.faulty', { hasText: 'SVC 2' }).waitFor();
});

test('a click reveals the setting', async (editor) => {
  await editor.webview().locator('.model.faulty').click();
  const selected = () =>
    editor.inHost((api) => api.window.activeTextEditor?.document.getText(api.window.activeTextEditor.selection));
  await until(async () => (await selected()) === '-1');
  await editor.webview().locator('.step', { hasText: 'DropColumns' }).click();
  await until(async () => (await selected())?.includes('DropColumns'));
});

test('it is restored after a reload', async (editor) => {
  await editor.execute('workbench.action.files.saveAll');
  await editor.reload();
  await untilCounts(editor, '5 columns', '7 columns +2', '5 columns −2', '5 columns');
});
