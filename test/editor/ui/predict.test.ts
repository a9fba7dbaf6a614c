import assert from 'node:assert/strict';
import { test, until, type Editor } from '../harness/ui';

const MARKUP = '<img src=x onerror=alert(1)>';

const cells = (editor: Editor, role: string) => editor.webview().locator(`.rows td.${role}`);
const shares = async (editor: Editor) => (await cells(editor, 'probability').allInnerTexts()).map(parseFloat);

test('a right-click on a CSV leads to its predictions, most likely first, with scores', async (editor) => {
  const [header, ...rows] = editor.workspace.read('customers.csv').trim().split('\n');
  const strange = rows[60].split(',').with(2, MARKUP).join(',');
  editor.workspace.write('new.csv', [header, ...rows.slice(0, 60), strange].join('\n'));
  editor.workspace.write('churn.mlpipe.json', {
    data: { path: 'customers.csv', target: 'churned', id: 'customer_id' },
    steps: [{ type: 'SimpleImputer' }, { type: 'OneHotEncoder' }, { type: 'StandardScaler' }],
    models: [{ type: 'LogisticRegression' }, { type: 'GaussianNB' }],
  });
  await editor.cli('run', 'churn.mlpipe.json');
  await editor.execute('workbench.files.action.refreshFilesExplorer');

  await editor.clickContextMenu(editor.explorerItem('new.csv'), 'Predict with Model…');
  await editor.quickPickRow('churn').click();
  await editor.quickPickRow(/^LogisticRegression/).click();

  const panel = editor.webview();
  await panel.getByText('61 rows predicted by LogisticRegression').waitFor();
  const shown = await shares(editor);
  assert.equal(shown.length, 25);
  assert.deepEqual(
    shown,
    shown.toSorted((a, b) => b - a),
  );
  await panel.getByRole('figure', { name: 'Scores' }).getByText('On 61 rows').waitFor();
  await panel.getByRole('note').getByText(MARKUP).waitFor();
  assert.equal(await panel.locator('img').count(), 0);
});

test('the table sorts and pages, and keeps its place through a reload', async (editor) => {
  const firstLineIs = (line: string) => until(async () => (await cells(editor, 'line').first().innerText()) === line);
  await editor.webview().getByRole('button', { name: 'Line', exact: true }).click();
  await firstLineIs('2');
  await editor.webview().getByRole('button', { name: 'Next page' }).click();
  await firstLineIs('27');
  // The editor stores a page's state a moment after it changes.
  await editor.page.waitForTimeout(1500);
  await editor.reload();
  await firstLineIs('27');
});

test('saving writes what the command line writes', async (editor) => {
  await editor.webview().getByText('Save…').click();
  await until(async () => (await editor.quickInput.inputValue()).endsWith('new-predictions.csv'));
  await editor.quickInput.press('Enter');
  await editor.notification('Saved 61 rows').waitFor();
  const expected = await editor.cli('predict', 'latest', 'new.csv', '--model', 'LogisticRegression');
  assert.equal(editor.workspace.read('new-predictions.csv'), expected);
});

test('from a run it asks for the file, names a missing column, and recovers', async (editor) => {
  await editor.execute('workbench.action.closeAllEditors');
  const text = editor.workspace.read('new.csv');
  editor.workspace.write('new.csv', text.replace('monthly_fee', 'monthly_fees'));
  const asked = editor.execute('mlpipe.predict', { ref: editor.workspace.runs()[0], model: 'GaussianNB' });
  await editor.quickPickRow(/^new\.csv/).click();
  await asked;
  await editor.webview().getByRole('alert').getByText('needs the column "monthly_fee"').waitFor();

  editor.workspace.write('new.csv', text);
  await editor.webview().getByText('61 rows predicted by GaussianNB').waitFor();
});
