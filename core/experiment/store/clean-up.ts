import type { BigIntStats } from 'node:fs';
import { InputError, messageOf } from '../../foundation/base/errors';
import { checksumOf } from '../../foundation/files/checksum';
import { sum } from '../../foundation/numeric/summary';
import type { CleanUpPlan } from '../record/clean-up';
import type { RunRef } from '../record/run';
import { cachedFits, trimCache } from './cache';
import { readLabel } from './labels';
import { draftsFolder, isRunFile, makeStore, RUN_FILES, runFolder, runsFolder } from './layout';
import { listRuns, runRefs } from './list';
import type { RunHeading } from './open';
import { announce, clearDrafts } from './save';
import type { StoreFolder } from './store-folder';

type Reason = CleanUpPlan['spared'][number]['reason'];

interface RunFile {
  readonly folder: StoreFolder;
  readonly name: string;
  readonly stats: BigIntStats;
  /** Equal for two names of one stored file. */
  readonly identity: string;
}

/** Changes nothing. `keep` is how many of each pipeline file's latest runs stay. */
export async function planCleanUp(stores: readonly string[], keep = 1): Promise<CleanUpPlan> {
  const runs: CleanUpPlan['runs'][number][] = [];
  const spared: CleanUpPlan['spared'][number][] = [];
  const bytes = { runs: 0, cache: 0, duplicates: 0 };
  for (const store of stores) {
    const { runs: all, damaged } = await listRuns(store);
    const latest = latestRuns(all, keep);
    for (const run of all) {
      const reason = (await reasonToSpare(run.ref)) ?? (latest.has(run) ? 'latest' : undefined);
      if (reason) spared.push({ ref: run.ref, reason });
      else runs.push({ ref: run.ref, pipeline: run.record.pipeline, created: run.record.created });
    }
    // One that cannot be read may be starred, or come from a later mlpipe.
    spared.push(...damaged.map(({ ref }) => ({ ref, reason: 'unreadable' as const })));

    const inStore = (list: readonly { ref: RunRef }[]) =>
      list.map(({ ref }) => ref).filter((ref) => ref.store === store);
    const going = await filesOf(inStore(runs));
    const copies = (await duplicatesAmong(await filesOf(inStore(spared)))).map(({ copy }) => copy);
    bytes.runs += bytesFreedBy(going);
    bytes.duplicates += bytesFreedBy([...going, ...copies]) - bytesFreedBy(going);
    bytes.cache += await cacheBytes(store);
  }
  return { stores, runs, spared, bytes: { ...bytes, total: sum(Object.values(bytes)) } };
}

/** Deletes the plan's runs and the cached fits, and stores equal files once. Returns the bytes that came free. */
export async function cleanUp({ stores, runs }: Pick<CleanUpPlan, 'stores' | 'runs'>): Promise<number> {
  const size = async (): Promise<number> => sum(await Promise.all(stores.map(storeBytes)));
  const before = await size();
  // A run may have been starred, named or refitted since the plan was made.
  for (const { ref } of runs) if (!(await reasonToSpare(ref))) await deleteRun(ref);
  for (const store of stores) {
    await Promise.allSettled([trimCache(store, { bytes: 0, files: 0 }), clearDrafts(store)]);
    const refs = await runRefs(store);
    for (const ref of refs) await runFolder(ref).sweepDrafts();
    for (const { original, copy } of await duplicatesAmong(await filesOf(refs)))
      await copy.folder.share(copy.name, original.folder, original.name).catch(() => {});
  }
  return before - (await size());
}

/** A stopped run does not push out the last one that finished. */
function latestRuns(newestFirst: readonly RunHeading[], keep: number): Set<RunHeading> {
  const paths = new Set(newestFirst.map(({ pipelinePath }) => pipelinePath));
  const kept = [...paths].flatMap((path) => {
    const own = newestFirst.filter(({ pipelinePath }) => pipelinePath === path);
    return [...own.slice(0, keep), own.find(({ record }) => record.status === 'done') ?? own[0]];
  });
  return new Set(kept);
}

async function reasonToSpare(ref: RunRef): Promise<Reason | undefined> {
  const label = await readLabel(ref).catch(() => undefined);
  if (!label) return 'unreadable';
  if (label.starred) return 'starred';
  if (label.name) return 'named';
  const names = (await runFolder(ref).list()).map(({ name }) => name).filter((name) => !name.startsWith('.'));
  if (names.some((name) => name.startsWith('final-'))) return 'refitted';
  return names.every(isRunFile) ? undefined : 'other-files';
}

/** The folder leaves the runs in one step, so that a kill or a locked file never leaves half a run among them. */
async function deleteRun(ref: RunRef): Promise<void> {
  const [drafts, name] = [draftsFolder(ref.store), `${ref.id}.deleted`];
  try {
    await makeStore(ref.store);
    // With this mark, what is left of it would be taken for a run that is waiting to be moved.
    await runFolder(ref).remove(RUN_FILES.wholeMark);
    await runsFolder(ref.store).move(ref.id, drafts, { as: name });
    await drafts.remove(name);
  } catch (error) {
    const reason = `This run could not be deleted (${messageOf(error)}); close the program that has it open, or check its permissions.`;
    throw new InputError(reason, { file: runFolder(ref).path });
  }
  await announce(ref).catch(() => {});
}

async function filesOf(refs: readonly RunRef[]): Promise<RunFile[]> {
  const files: RunFile[] = [];
  for (const folder of refs.map(runFolder)) {
    for (const { name } of await folder.list().catch(() => [])) {
      const stats = isRunFile(name) ? folder.look(name) : undefined;
      if (stats?.isFile()) files.push({ folder, name, stats, identity: `${stats.dev} ${stats.ino}` });
    }
  }
  return files;
}

/** Equal files that are stored apart, as they are in a store that was copied. Text is left, since people may edit it. */
async function duplicatesAmong(files: readonly RunFile[]): Promise<{ original: RunFile; copy: RunFile }[]> {
  const checksums = new Map<string, string>();
  const originals = new Map<string, RunFile>();
  const found = [];
  for (const file of files.filter(({ name }) => name.endsWith('.bin'))) {
    const bytes = checksums.has(file.identity) ? undefined : await file.folder.read(file.name).catch(() => undefined);
    if (bytes) checksums.set(file.identity, checksumOf([bytes]));
    const checksum = checksums.get(file.identity);
    if (checksum === undefined) continue;
    const original = originals.get(checksum);
    if (!original) originals.set(checksum, file);
    else if (original.identity !== file.identity) found.push({ original, copy: file });
  }
  return found;
}

/** Content comes free only when the last of its names goes. */
function bytesFreedBy(files: readonly RunFile[]): number {
  const namesGone = new Map<string, number>();
  const freed = files.map(({ identity, stats: { nlink, size } }) => {
    namesGone.set(identity, (namesGone.get(identity) ?? 0) + 1);
    return nlink === 1n || namesGone.get(identity) === Number(nlink) ? Number(size) : 0;
  });
  return sum(freed);
}

async function cacheBytes(store: string): Promise<number> {
  return sum((await cachedFits(store).catch(() => [])).map(({ bytes }) => bytes));
}

async function storeBytes(store: string): Promise<number> {
  const files = await filesOf(await runRefs(store));
  return bytesFreedBy(files) + (await cacheBytes(store));
}
