import assert from 'node:assert/strict';
import { Editor, test, until } from '../harness/ui';
import { ENDLESS, enginePids, finishedReport, isRunning, LOGISTIC, pipelineOf, progressKept } from './moves';

const savedRecords = ({ workspace }: Editor) =>
  workspace.runs().map(({ id }) => JSON.parse(workspace.read(`.mlpipe/runs/${id}/run.json`)));

/** Starts a run, and returns once its first model has finished and its second has not. */
async function startEndlessRun(editor: Editor): Promise<number> {
  editor.workspace.write('endless.mlpipe.json', pipelineOf(LOGISTIC, ENDLESS));
  await editor.open('endless.mlpipe.json');
  await editor.showTrees();
  await editor.runCommand('mlpipe: Run Pipeline');
  try {
    await editor.treeItems('Runs', /1 of 2 models/).waitFor({ timeout: 90_000 });
    await editor
      .treeItems('Runs', /^Logistic0\.\d+ ROC AUC/)
      .first()
      .waitFor();
    await progressKept(editor);
  } catch (error) {
    // Left running, it would fail every later file too.
    await editor.execute('mlpipe.cancelRun');
    throw error;
  }
  const [pid, ...others] = await enginePids(editor);
  assert.deepEqual(others, []);
  return pid;
}

async function runsAsUsual(editor: Editor): Promise<void> {
  const before = editor.workspace.runs().length;
  editor.workspace.write('short.mlpipe.json', pipelineOf(LOGISTIC));
  await editor.execute('mlpipe.runPipeline', { file: 'short.mlpipe.json' });
  assert.deepEqual(
    savedRecords(editor)
      .slice(before)
      .map(({ status }) => status),
    ['done'],
  );
}

test('Cancel stops a long fit and keeps the models that finished', async (editor) => {
  const pid = await startEndlessRun(editor);
  await editor.notification('endless').getByRole('button', { name: 'Cancel' }).click();
  await editor.treeItems('Runs', /^Endlesscancelled/).waitFor();
  const [{ status, models }] = (await until(
    () => savedRecords(editor).length > 0 && savedRecords(editor),
  )) as ReturnType<typeof savedRecords>;
  assert.deepEqual([status, ...models.map((model) => model.status)], ['cancelled', 'ok', 'cancelled']);
  // The engine is killed if it takes a second to answer, so its survival shows that it was quicker.
  assert.ok(isRunning(pid));
});

test('an engine that does not answer a cancellation is killed, and the next command works', async (editor) => {
  await editor.reset();
  const pid = await startEndlessRun(editor);
  process.kill(pid, 'SIGSTOP');
  await editor.runCommand('mlpipe: Cancel Run');
  await until(() => !isRunning(pid));
  await editor.treeItems('Runs', /interrupted.*Logistic/).waitFor();
  await runsAsUsual(editor);
});

test('when the engine dies the extension says so, and the next command works', async (editor) => {
  await editor.reset();
  process.kill(await startEndlessRun(editor), 'SIGKILL');
  await editor.notification('The mlpipe engine stopped').waitFor();
  await editor.treeItems('Runs', /interrupted.*Logistic/).waitFor();
  await runsAsUsual(editor);
});

test('the engine ends with an extension host that is killed in the middle of a run', async (editor) => {
  await editor.reset();
  const pid = await startEndlessRun(editor);
  process.kill(await editor.inHost(() => process.pid), 'SIGKILL');
  await until(() => !isRunning(pid));
  await editor.reload();
});

test('Restricted Mode runs everything but Custom steps, and no process outlives the window', async () => {
  const editor = await Editor.launch({ trusted: false });
  try {
    assert.equal(await editor.inHost((api) => api.workspace.isTrusted), false);
    await editor.open('customers.csv');
    await editor.codeLens('Train Model…').waitFor();
    await editor.showTrees();
    await editor.page.getByText('No runs yet').waitFor();
    assert.deepEqual(await enginePids(editor), [], 'the engine starts only on first use');
    await runsAsUsual(editor);
    await finishedReport(editor);

    const marker = editor.workspace.path('ran.txt');
    const tripwire = `import { writeFileSync } from 'node:fs';\nwriteFileSync(${JSON.stringify(marker)}, '');\n`;
    editor.workspace.write('waves.mjs', tripwire + editor.workspace.read('waves.mjs'));
    await editor.execute('workbench.action.closeAllGroups');
    await editor.open('custom-step.mlpipe.json');
    await editor.execute('mlpipe.runPipeline');
    await editor.notification('trusted workspace').getByRole('button', { name: 'Manage Workspace Trust' }).waitFor();
    assert.throws(() => editor.workspace.read('ran.txt'), /ENOENT/);

    const pid = await startEndlessRun(editor);
    await editor.page.goto('about:blank');
    await until(() => !isRunning(pid));
  } finally {
    await editor.close();
  }
}, 240_000);
