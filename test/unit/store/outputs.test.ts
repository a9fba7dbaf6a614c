import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, statSync, utimesSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeOutput } from '../../../core/experiment/store/output-file';
import { draftPathFor } from '../../../core/foundation/files/drafts';
import { built, experiment, ordinaryTable, project } from '../../support/project';

/** Runs the command line with files limited to 512 bytes, and standard output sent to the file `printed`. */
const capped = (folder, ...args) =>
  spawnSync('sh', ['-c', 'ulimit -f 1; exec "$@" > printed', 'sh', process.execPath, built('cli.js'), ...args], {
    cwd: folder.folder,
    encoding: 'utf8',
  });

describe.skipIf(process.platform === 'win32')('when a write falls short', () => {
  test('standard output that is cut is a failure', () => {
    const folder = experiment(ordinaryTable(60));
    folder.cli('run', 'a.mlpipe.json');
    for (const args of [['predict', 'latest', 'data.csv'], ['predict', 'latest', 'data.csv', '--json'], ['help']]) {
      const { status, stderr } = capped(folder, ...args);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^standard output: .*largest size.*free some space/)]);
    }
  });

  test('an output keeps its old content, and the message names it', () => {
    const folder = experiment(ordinaryTable(60));
    folder.cli('run', 'a.mlpipe.json');
    folder.write('out.csv', 'mine');
    for (const args of [
      ['predict', 'latest', 'data.csv'],
      ['explain', 'latest', 'data.csv'],
      ['export', 'latest', '--to', 'python'],
    ]) {
      const { status, stderr } = capped(folder, ...args, '--out', 'out.csv');
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^out\.csv: .*free some space/)]);
    }
    expect(folder.read('out.csv')).toBe('mine');
    expect(readdirSync(folder.folder).sort()).toEqual(['.mlpipe', 'a.mlpipe.json', 'data.csv', 'out.csv', 'printed']);
  });

  test('train leaves no part of a pipeline file', () => {
    const folder = project({ 'data.csv': ordinaryTable(60) });
    expect(capped(folder, 'train', 'data.csv', '--target', 'y').stderr).toMatch(/^data\.mlpipe\.json: .*free some/);
    expect(readdirSync(folder.folder).sort()).toEqual(['data.csv', 'printed']);
  });

  test('a private file stays private', async () => {
    const folder = project({ 'out.csv': 'old' });
    chmodSync(folder.path('out.csv'), 0o600);
    await writeOutput(folder.path('out.csv'), [], (file) => file.writeFile('new'));
    expect([folder.read('out.csv'), statSync(folder.path('out.csv')).mode & 0o777]).toEqual(['new', 0o600]);
  });
});

test('a write clears the drafts of ended processes, and leaves live ones and the user’s own files', async () => {
  const live = basename(draftPathFor('other.csv'));
  const ended = live.replace(`-${process.pid}-`, `-${spawnSync(process.execPath, ['-e', '']).pid}-`);
  const [afar, afarAndOld] = ['a', 'b'].map((name) => `.${name}.csv.00000000-1-00000000.mlpipe.tmp`);
  const folder = project(Object.fromEntries([live, ended, afar, afarAndOld, '.own.tmp'].map((name) => [name, ''])));
  for (const name of [afarAndOld, '.own.tmp']) utimesSync(folder.path(name), 0, 0);
  await writeOutput(folder.path('out.csv'), [], (file) => file.writeFile('new'));
  expect(readdirSync(folder.folder).sort()).toEqual([afar, live, '.own.tmp', 'out.csv']);
});
