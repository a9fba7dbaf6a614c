import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test, until } from '../harness/ui';

const FILE = 'plain.mlpipe.json';

test('Clean Up Runs says what goes and what stays, and deletes only after a yes', async (editor) => {
  const { workspace, page } = editor;
  for (const C of [1, 2, 3, 4]) {
    workspace.write(FILE, {
      data: { path: 'loans.csv', target: 'defaulted' },
      steps: [{ type: 'StandardScaler' }, { type: 'OneHotEncoder' }],
      models: [{ type: 'LogisticRegression', params: { C } }],
    });
    await editor.cli('run', FILE);
  }
  const ids = () => readdirSync(workspace.path('.mlpipe/runs')).sort();
  const before = ids();
  workspace.write(`.mlpipe/runs/${before[0]}/label.json`, { starred: true });
  await editor.showTrees();
  await editor.treeItems('Runs', /^plain4 runs/).waitFor();

  const asked = editor.execute('mlpipe.cleanUpRuns');
  const dialog = page.locator('.monaco-dialog-box');
  await dialog.getByText(/Deletes 2 older runs.*Keeps 2 runs: 1 latest and 1 starred/s).waitFor();
  await editor.dialogButton('Clean Up, but Keep Every Run').click();
  await asked;
  assert.deepEqual([ids(), readdirSync(workspace.path('.mlpipe/cache'))], [before, []]);

  const askedAgain = editor.execute('mlpipe.cleanUpRuns');
  await editor.dialogButton('Clean Up').click();
  await editor.dialogButton('Delete Permanently').click();
  await askedAgain;
  await until(() => ids().length === 2);
  assert.deepEqual(ids(), [before[0], before[3]]);
  await editor.treeItems('Runs', /^plain2 runs/).waitFor();
});
