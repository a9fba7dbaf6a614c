import { cpSync, mkdirSync, readdirSync, renameSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { finalizeAndSave } from '../../../core/experiment/store/finalize-and-save';
import { changeLabel } from '../../../core/experiment/store/labels';
import { listRuns } from '../../../core/experiment/store/list';
import { openRun } from '../../../core/experiment/store/open';
import { runAndSave } from '../../../core/experiment/store/run-and-save';
import { experiment, ordinaryTable, project } from '../../support/project';

const small = () => experiment(ordinaryTable(60), { cv: false });
const save = (folder) => runAndSave(folder.source(), folder.path('.mlpipe'));

/** Someone's own files, old enough to pass for abandoned. */
function elsewhere() {
  const other = project({ 'note.txt': 'mine' });
  mkdirSync(other.path('letters/sent'), { recursive: true });
  other.write('letters/sent/old.txt', 'mine too');
  other.write(`letters/${'a'.repeat(40)}.fit`, 'mine as well');
  for (const name of ['letters/sent/old.txt', 'letters/sent']) utimesSync(other.path(name), 0, 0);
  const contents = () =>
    readdirSync(other.folder, { recursive: true }).map((name) =>
      statSync(other.path(name)).isFile() ? [name, other.read(name)] : name,
    );
  return { ...other, contents, before: contents() };
}

describe.skipIf(process.platform === 'win32')('a link in a store', () => {
  test.each([
    ['.unfinished-runs', 'letters', undefined],
    ['.unfinished-runs/old', 'letters', undefined],
    ['cache', 'letters', undefined],
    ['.last-saved', 'note.txt', undefined],
    ['.last-saved', 'absent.txt', undefined],
    ['.gitignore', 'absent.txt', undefined],
    ['runs', 'letters', /runs: This is a link/],
    ['', 'letters', /link to a folder that holds other files/],
  ])('at "%s" to %s changes nothing where it leads', async (name, target, refusal) => {
    const [folder, other] = [small(), elsewhere()];
    mkdirSync(folder.path(`.mlpipe/${name}/..`), { recursive: true });
    symlinkSync(other.path(target), folder.path(`.mlpipe/${name}`).replace(/\/$/, ''));
    const { run, saveError } = await save(folder);
    expect(other.contents()).toEqual(other.before);
    expect(run.record.models[0].status).toBe('ok');
    expect(saveError).toEqual(refusal && expect.stringMatching(refusal));
  });

  test('in place of a label or a final fit is replaced', async () => {
    const [folder, other] = [small(), elsewhere()];
    const { ref } = await save(folder);
    for (const name of ['label.json', 'final-0.bin', 'final-0.json'])
      symlinkSync(other.path('note.txt'), folder.path(`.mlpipe/runs/${ref.id}/${name}`));
    await changeLabel(ref, { starred: true });
    await finalizeAndSave(ref);
    expect(other.contents()).toEqual(other.before);
    expect(await openRun(ref)).toMatchObject({ starred: true, finalFits: [{ rows: 60 }] });
  });

  test('gives no way to read a run that lies outside', async () => {
    const [folder, outside] = [small(), small()];
    const { ref } = await save(outside);
    const [theirs, ours] = [outside.path(`.mlpipe/runs/${ref.id}`), folder.path('.mlpipe/runs')];
    mkdirSync(`${ours}/files`, { recursive: true });
    for (const name of readdirSync(theirs)) symlinkSync(`${theirs}/${name}`, `${ours}/files/${name}`);
    symlinkSync(theirs, `${ours}/folder`);
    cpSync(theirs, `${ours}/model`, { recursive: true, filter: (path) => !path.endsWith('model-0.bin') });
    symlinkSync(`${theirs}/model-0.bin`, `${ours}/model/model-0.bin`);

    const store = folder.path('.mlpipe');
    const { runs, damaged } = await listRuns(store);
    expect([runs.map((run) => run.ref.id), damaged.map((run) => run.ref.id)]).toEqual([['model'], ['files']]);
    await expect(openRun({ store, id: 'folder' })).rejects.toThrow('This is a link');
    await expect((await openRun({ store, id: 'model' })).trained('LogisticRegression')).rejects.toThrow('is a link');
  });

  test('may be the store itself, moved to another disk or still empty', async () => {
    const [folder, fresh, disk] = [small(), small(), project()];
    await save(folder);
    renameSync(folder.path('.mlpipe'), disk.path('moved'));
    mkdirSync(disk.path('empty'));
    symlinkSync(disk.path('moved'), folder.path('.mlpipe'));
    symlinkSync(disk.path('empty'), fresh.path('.mlpipe'));
    await Promise.all([save(folder), save(fresh)]);
    expect(['moved', 'empty'].map((name) => readdirSync(disk.path(`${name}/runs`)).length)).toEqual([2, 1]);
  });
});
