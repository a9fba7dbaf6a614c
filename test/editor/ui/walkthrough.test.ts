import assert from 'node:assert/strict';
import { test } from '../harness/ui';
import { acceptSteps, finishedReport } from './moves';

test('the walkthrough leads from an empty folder to a report', async (editor) => {
  editor.workspace.empty();
  await editor.showTrees();
  await editor.page.getByText('take the tour').click();
  const tour = editor.page.locator('.gettingStartedContainer');
  await tour.getByText('Open a table').click();
  await tour.getByRole('button', { name: 'Open customers.csv' }).click();
  await editor.tab('customers.csv').waitFor();
  await tour.getByText('Train models').click();
  await tour.getByRole('button', { name: 'Train Model…' }).click();
  await acceptSteps(editor);
  await editor.treeItems('Runs', /customers.*1 run/).waitFor();
  await editor.tab('Welcome').or(editor.tab('Walkthrough')).first().click({ button: 'middle' });
  await finishedReport(editor);
  assert.equal(editor.workspace.runs('mlpipe-samples').length, 1);
});

test('the extension’s page shows the README, with no broken picture', async (editor) => {
  await editor.execute('workbench.action.closeAllGroups');
  await editor.execute('extension.open', 'mlpipe.mlpipe');
  await editor.webview().locator('h1').first().waitFor();
  assert.equal(await editor.webview().locator('img:not([src^="https:"])').count(), 0);
});
