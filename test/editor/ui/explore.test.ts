import assert from 'node:assert/strict';
import { test, until, type Editor } from '../harness/ui';
import { HOSTILE, hostileTable } from './editing-moves';

const chart = (editor: Editor, title: string) =>
  editor.webview().getByRole('figure', { name: title, exact: true }).first();
const drawn = (editor: Editor, title: string) => editor.drawn(chart(editor, title).locator('canvas'));
const choose = (editor: Editor, list: string, label: string) =>
  editor.webview().getByRole('combobox', { name: list, exact: true }).selectOption({ label });
const names = (editor: Editor) => editor.webview().locator('.twisty');

async function explore(editor: Editor, file: string, text: string): Promise<void> {
  await editor.execute('workbench.action.closeAllEditors');
  editor.workspace.write(file, text);
  await editor.execute('mlpipe.exploreData', { file });
}

test('Explore Data shows the classes, the columns and box plots by class', async (editor) => {
  await editor.clickContextMenu(editor.explorerItem('customers.csv'), 'Explore Data');
  await drawn(editor, 'Class distribution');
  assert.match((await chart(editor, 'Class distribution').locator('canvas').getAttribute('aria-label'))!, /churned/);
  await editor.webview().locator('tr', { hasText: 'customer_id' }).getByText('ID-like').waitFor();
  await names(editor).filter({ hasText: 'monthly_fee' }).click();
  await drawn(editor, 'Histogram');
  await drawn(editor, 'By class');
});

test('another target can be chosen', async (editor) => {
  await choose(editor, 'Predict', 'tenure_months');
  await drawn(editor, 'Target histogram');
  await drawn(editor, 'Target by value');
});

test('a step of the pipeline is shown before and after', async (editor) => {
  await choose(editor, 'Step', '2. StandardScaler');
  await chart(editor, 'After').getByText('Mean 0 · std. deviation 1').waitFor();
  await drawn(editor, 'Before');
  await drawn(editor, 'After');
});

test('the panel and its choices are restored after a reload', async (editor) => {
  await editor.reload();
  await drawn(editor, 'Target histogram');
  await drawn(editor, 'Target by value');
  await chart(editor, 'After').getByText('Mean 0 · std. deviation 1').waitFor();
});

test('it says how the file was read, and a note leads to its line', async (editor) => {
  const rows = Array.from({ length: 200 }, (_, i) => `${i === 40 ? 'broken' : `${i},5`};${i % 2 ? 'a' : 'b'}`);
  await explore(editor, 'european.csv', ['size;kind', ...rows].join('\n'));
  await editor.webview().getByText('semicolon-separated · UTF-8 · decimal comma').waitFor();
  await editor
    .webview()
    .locator('.notice', { hasText: 'broken' })
    .getByRole('button', { name: 'Go to line 42' })
    .click();
  await until(() => editor.inHost((api) => api.window.activeTextEditor?.selection.active.line === 41));
});

test('it follows the file, through a mistake and back', async (editor) => {
  editor.workspace.write('european.csv', 'a,b\n1,2\n3,4\n5,6,7\n8,9\n');
  await editor.webview().getByRole('alert').getByText('Go to line 4').waitFor();
  editor.workspace.write('european.csv', 'a,b\n1,2\n3,4\n');
  await editor.webview().getByText('2 rows · 2 columns').waitFor();
});

test('hostile names and labels stay text', async (editor) => {
  await explore(editor, 'hostile.csv', hostileTable());
  await drawn(editor, 'Class distribution');
  assert.deepEqual(await names(editor).allTextContents(), [...HOSTILE, 'label']);
  for (const index of [0, 2]) {
    await names(editor).nth(index).click();
    await drawn(editor, 'By class');
  }
  await choose(editor, 'Column', '__proto__');
  await editor.webview().locator('code', { hasText: '"columns": ["__proto__"]' }).waitFor();
  assert.equal(await editor.webview().locator('img').count(), 0);
});

test('300 columns are paged and filtered, with 50 classes', async (editor) => {
  const line = (cell: (column: number) => string | number) =>
    Array.from({ length: 300 }, (_, column) => cell(column)).join();
  const rows = Array.from(
    { length: 1000 },
    (_, row) => `${line((column) => ((row * (column + 7)) % 101) / 4)},kind ${row % 50}`,
  );
  await explore(editor, 'wide.csv', [`${line((column) => `x${column}`)},label`, ...rows].join('\n'));
  await chart(editor, 'Class distribution').getByText('50 classes').waitFor();
  const pager = (list: string) => editor.webview().getByRole('navigation', { name: `Pages of ${list}` });
  await pager('Relation to the target').getByRole('button', { name: 'Next page' }).click();
  await pager('Relation to the target').getByText('16–30 of 300').waitFor();
  await pager('Columns').getByRole('button', { name: 'Next page' }).click();
  await pager('Columns').getByText('16–30 of 301').waitFor();
  await editor.webview().getByRole('searchbox').fill('x299');
  assert.deepEqual(await names(editor).allTextContents(), ['x299']);
  await names(editor).click();
  await drawn(editor, 'By class');
});
