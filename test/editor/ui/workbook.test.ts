import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { parse } from 'jsonc-parser';
import { test, until, type Editor } from '../harness/ui';
import { finishedReport, flowStep, QUESTIONS } from './moves';

const FIXTURES = 'test/unit/data/fixtures/formats';
const focusedRow = (editor: Editor) => editor.page.locator('.quick-input-list .monaco-list-row.focused').innerText();

async function copyIn(editor: Editor, name: string): Promise<void> {
  editor.workspace.write(name, fs.readFileSync(path.join(editor.workspace.root, FIXTURES, name)));
  await editor.execute('workbench.files.action.refreshFilesExplorer');
}

test('a right-click on a workbook asks for the sheet, and leads to a report', async (editor) => {
  await copyIn(editor, 'report.xlsx');
  await editor.clickContextMenu(editor.explorerItem('report.xlsx'), 'Train Model…');
  for (const [step, question] of [/sheet/, ...QUESTIONS].entries()) {
    await flowStep(editor, `${step + 1}/5`, question);
    if (step < 2) assert.match(await focusedRow(editor), step === 0 ? /Orders/ : /returned/);
    await editor.page.keyboard.press('Enter');
  }
  await finishedReport(editor);
  assert.match(await editor.webview().locator('table[aria-label="Leaderboard"]').innerText(), /Baseline/);
  const { data } = parse(editor.workspace.read('report.mlpipe.json'));
  assert.deepEqual([data.path, data.sheet, data.target], ['report.xlsx', 'Orders', 'returned']);
});

test('predictions for a Parquet file show a row, and are saved as Parquet', async (editor) => {
  await editor.execute('workbench.action.closeAllEditors');
  await copyIn(editor, 'orders.parquet');
  const asked = editor.execute('mlpipe.predict', { ref: editor.workspace.runs()[0], model: 'Baseline' });
  await editor.quickPickRow(/^orders\.parquet/).click();
  await asked;
  await editor.webview().locator('.rows td.line').first().getByText('1', { exact: true }).click();
  await editor.tab('orders.parquet, row 1').waitFor();
  await editor.page.locator('.view-line', { hasText: /order_id\s+A1000/ }).waitFor();

  await editor.webview().getByText(/^Save/).click();
  await until(async () => (await editor.quickInput.inputValue()).endsWith('orders-predictions.parquet'));
  await editor.quickInput.press('Enter');
  await editor.notification('Saved 120 rows').waitFor();
  assert.match(await editor.cli('inspect', 'orders-predictions.parquet'), /120 rows and 11 columns: Parquet/);
});
