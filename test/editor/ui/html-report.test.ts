import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { test, until, type Editor } from '../harness/ui';
import {
  button,
  cellsOf,
  figure,
  HOSTILE_LABELS,
  savedRun,
  thresholdSlider,
  untilText,
  writeHostileTable,
} from './report-moves';

/** Exports a run and opens the file offline. Nothing may be requested, logged as an error, or left waiting. */
async function withExport(editor: Editor, args: string[], check: (page: Page) => Promise<void>): Promise<void> {
  const name = `${args[0]}.html`;
  await editor.cli('export', ...args, '--to', 'html', '--out', name);
  const address = pathToFileURL(editor.workspace.path(name)).href;
  const context = await editor.page.context().browser()!.newContext({ offline: true, colorScheme: 'light' });
  try {
    const page = await context.newPage();
    const troubles: string[] = [];
    page.on('request', (request) => request.url() !== address && troubles.push(request.url()));
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
    await page.goto(address);
    await check(page);
    for (const model of await page.getByLabel('Model', { exact: true }).locator('option').allTextContents()) {
      await page.getByLabel('Model', { exact: true }).selectOption(model);
      assert.equal(await page.locator('vscode-progress-ring, vscode-button').count(), 0, `for ${model}`);
    }
    assert.deepEqual(troubles, []);
  } finally {
    await context.close();
  }
}

test('an exported report draws offline, in light and dark, without the controls that need the editor', async (editor) => {
  const { ref } = await savedRun(editor, 'first-comparison');
  await withExport(editor, [ref.id], async (page) => {
    await untilText(page.locator('.verdict'), /Clearly better than the baseline/);
    await untilText(figure(page, 'Main drivers'), /Higher values/);
    for (const title of [
      'Predicted against true',
      'tenure_months',
      'Confusion matrix',
      'ROC curve',
      'Search heatmap',
      'Class distribution',
    ])
      await editor.drawn(figure(page, title).locator('canvas'));
    await thresholdSlider(page).fill('0.3');
    await untilText(figure(page, 'Confusion matrix'), /out-of-fold rows at threshold 0\.30/);
    assert.equal(await button(page, 'Mute').count(), 0);

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await background(), 'rgb(255, 255, 255)');
    await page.emulateMedia({ colorScheme: 'dark' });
    await until(async () => (await background()) === 'rgb(31, 31, 31)');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByLabel('Save ROC curve as CSV').click(),
    ]);
    assert.equal(download.suggestedFilename(), 'roc-curve.csv');
  });
});

test('an exported regression opens on the model asked for', async (editor) => {
  const { ref } = await savedRun(editor, 'log-target');
  await withExport(editor, [ref.id, '--model', 'Random forest'], async (page) => {
    assert.equal(await page.getByLabel('Model', { exact: true }).inputValue(), 'Random forest');
    await editor.drawn(figure(page, 'Predicted against true').locator('canvas'));
  });
});

test('hostile labels are inert in an exported report', async (editor) => {
  const { ref } = await savedRun(editor, 'hostile', writeHostileTable(editor));
  await withExport(editor, [ref.id], async (page) => {
    await editor.drawn(figure(page, 'ROC curve').locator('canvas'));
    assert.deepEqual(
      (await cellsOf(page, 'Scores by class')).map(([name]) => name),
      HOSTILE_LABELS,
    );
    assert.deepEqual([await page.locator('img').count(), await page.title()], [0, 'hostile: mlpipe report']);
  });
});
