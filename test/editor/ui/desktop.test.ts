import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { test, until, type Editor } from '../harness/ui';
import { acceptSteps, enginePids, finishedReport, isRunning, LOGISTIC, pipelineOf } from './moves';

const SPACESHIP = '../shared/data/spaceship.csv';

const setThreads = (editor: Editor, threads?: number) =>
  editor.inHost((vscode, count) => vscode.workspace.getConfiguration('mlpipe').update('threads', count, true), threads);

test('with Electron’s room for memories and 32 threads, a right-click leads to a report with every model', async (editor) => {
  const table = fs.existsSync(SPACESHIP) ? 'spaceship.csv' : 'customers.csv';
  if (fs.existsSync(SPACESHIP)) editor.workspace.write(table, fs.readFileSync(SPACESHIP, 'utf8'));
  // The engine inherits the cap from the extension host, so one that is already running must go.
  execFileSync('prlimit', ['--pid', String(await editor.inHost(() => process.pid)), `--as=${2 ** 40}`]);
  for (const pid of await enginePids(editor)) {
    process.kill(pid);
    await until(() => !isRunning(pid));
  }
  await setThreads(editor, 32);
  try {
    await editor.clickContextMenu(editor.explorerItem(table), 'Train Model…');
    await acceptSteps(editor);
    await finishedReport(editor);
  } finally {
    await setThreads(editor, undefined);
  }
  const [engine] = await enginePids(editor);
  assert.match(fs.readFileSync(`/proc/${engine}/limits`, 'utf8'), new RegExp(`address space\\s+${2 ** 40}`));
  const { models } = JSON.parse(await editor.cli('run', table.replace('.csv', '.mlpipe.json'), '--no-save', '--json'));
  const leaderboard = await editor.webview().locator('table[aria-label="Leaderboard"]').innerText();
  for (const { name } of models) assert.ok(leaderboard.includes(name), name);
  assert.doesNotMatch(leaderboard, /failed/i);
});

test('a model that fails puts "incomplete" in the headline and in the Runs view', async (editor) => {
  await editor.reset();
  const failing = { name: 'Neighbours', type: 'KNeighborsClassifier', params: { n_neighbors: 100_000 } };
  editor.workspace.write('partial.mlpipe.json', JSON.stringify(pipelineOf(LOGISTIC, failing)));
  await editor.open('partial.mlpipe.json');
  await editor.codeLens(/Run/).first().click();
  await finishedReport(editor);
  assert.match(await editor.webview().locator('.verdict').innerText(), /incomplete comparison.*"Neighbours" failed/s);
  await editor.showTrees();
  await editor
    .treeItems('Runs', /incomplete/)
    .first()
    .waitFor();
});

test('a store that cannot be read shows as an error in the Runs view', async (editor) => {
  await editor.reset();
  editor.workspace.write('.mlpipe', 'not a folder');
  await editor.showTrees();
  await editor.treeItems('Runs', /Saved runs cannot be read/).waitFor();
});
