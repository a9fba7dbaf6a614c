import { spawnSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support/models';
import { built, project } from '../support/project';
import { node24, windowsNode } from './runtimes.mjs';

const TABLE = 'José/clés été.csv';

function projectOn(runtime) {
  const folder = project();
  mkdirSync(folder.path('José'));
  folder.write(TABLE, readFileSync('samples/customers.csv'));
  const { command, env } = runtime();
  /** Through files, since Windows' Node cannot use a Linux pipe. */
  const node = (...args) => {
    const files = ['out', 'err'].map((name) => openSync(folder.path(name), 'w'));
    const options = { cwd: folder.folder, env, stdio: ['ignore', ...files] };
    const { status } = spawnSync(command[0], [...command.slice(1), ...args], options);
    files.forEach((file) => closeSync(file));
    return { status, stdout: folder.read('out'), stderr: folder.read('err') };
  };
  const mlpipe = (...args) => {
    const { status, stdout, stderr } = node(built('cli.js'), ...args);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return { ...folder, node, mlpipe };
}

function expectSameScores({ best, models }, reference) {
  expect([best, models.map(({ status }) => status)]).toEqual([reference.best, reference.models.map(() => 'ok')]);
  const scores = (list) => list.flatMap((model) => Object.values(model.test));
  expectClose(scores(models), scores(reference.models), 1e-6, 'test score');
}

describe.runIf(process.platform === 'linux').each([
  ['Node 24', node24, TABLE],
  ['Windows’ Node under Wine', windowsNode, TABLE.replace('/', '\\')],
])('%s', (_, runtime, table) => {
  test('the command line and the forked engine give this Node’s scores', () => {
    const own = projectOn(() => ({ command: [process.execPath] }));
    const reference = JSON.parse(own.mlpipe('train', TABLE, '--target', 'churned', '--json'));
    const { mlpipe, node, read } = projectOn(runtime);
    expectSameScores(JSON.parse(mlpipe('train', table, '--target', 'churned', '--threads', '16', '--json')), reference);

    mlpipe('predict', 'latest', table, '--out', 'predicted.csv');
    expect(read('predicted.csv').trim().split('\n')).toHaveLength(reference.data.rows + 1);
    for (const format of ['python', 'html', 'onnx']) {
      mlpipe('export', 'latest', '--to', format, '--out', `exported.${format}`);
      expect(read(`exported.${format}`)).toContain('churned');
    }

    const driver = resolve('test/desktop/drive-engine.cjs');
    const { stdout } = node(driver, built('engine.js'), table.replace('.csv', '.mlpipe.json'), table);
    const { run, exploreTable, reviewPipeline } = JSON.parse(stdout);
    expectSameScores(run.record, reference);
    expect([run.saveError, exploreTable.rows, reviewPipeline.problems]).toEqual([undefined, reference.data.rows, []]);
  });
});

test.runIf(process.platform === 'linux')('on Windows, an output that another program holds is refused', () => {
  const { mlpipe, node, write, read } = projectOn(windowsNode);
  mlpipe('train', TABLE, '--target', 'churned');
  write('held.csv', 'mine');
  // libuv's flag for opening a file with no sharing, as Excel does.
  write('hold.cjs', `require('node:fs').openSync('held.csv', 0x10000000 | 2);`);
  const { status, stderr } = node('-r', './hold.cjs', built('cli.js'), 'predict', 'latest', TABLE, '--out', 'held.csv');
  expect([status, stderr, read('held.csv')]).toEqual([2, expect.stringContaining('close it there'), 'mine']);
});
