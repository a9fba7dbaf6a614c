// Which files a run was made from, and where they are now. A run keeps no copy of its data, only each file's path,
// size and hash, so a file is recognised by its contents.
import { existsSync, statSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, extname, join, parse } from 'node:path';
import type { JsonPath } from '../../foundation/base/errors';
import { applyJsonEdits } from '../../foundation/base/json-edits';
import { hashFile } from '../../table/file-bytes';
import type { SourceTable } from '../../table/source';
import { namedFiles, pointAt } from '../pipeline/named-files';
import { follow } from '../pipeline/rebase-fix';
import { pathFrom, readPipelineSource } from '../pipeline/source';
import type { DataSummary, FileStamp } from '../record/record';
import type { Run } from '../record/run';

/** Reaches `data/raw/sales.csv` from a project's top folder. */
const SEARCH_DEPTH = 2;
/** A pipeline may lie in a home folder, and the list of runs waits for the search. */
const MOST_FOLDERS = 200;

export interface RunFile {
  readonly role: 'training' | 'test';
  /** The section of the pipeline file whose `path` names it. */
  readonly section: 'data' | 'split';
  readonly stamp: FileStamp;
}

export type Freshness = 'same' | 'changed' | 'missing';

export interface FoundFile extends RunFile {
  /** `same` if `path` holds the bytes that the run read. Otherwise `path` is the saved one. */
  readonly state: Freshness;
  readonly path: string;
}

/** The training file comes first. */
export function filesOf(data: DataSummary): RunFile[] {
  const training: RunFile = { role: 'training', section: 'data', stamp: data };
  return data.test_file ? [training, { role: 'test', section: 'split', stamp: data.test_file }] : [training];
}

/** Out-of-fold rows are training rows. */
export type WhichRows = 'train' | 'test' | 'outOfFold';

export function fileOfRows(data: DataSummary, rows: WhichRows): RunFile {
  return filesOf(data).at(rows === 'test' ? -1 : 0)!;
}

export function stampOf(written: string, source: SourceTable): FileStamp {
  const stats = statSync(source.path, { throwIfNoEntry: false });
  return { path: written, hash: source.hash, bytes: stats?.size ?? 0, modified: stats?.mtimeMs ?? 0 };
}

/**
 * Tries the saved path, then the one that the pipeline file names now, then the files nearby. A file that was edited
 * has changed, even if an old copy lies beside it.
 */
export async function findFile(pipelinePath: string, file: RunFile): Promise<FoundFile> {
  const saved = pathFrom({ path: pipelinePath }, file.stamp.path);
  const state = await compare(saved, file.stamp, true);
  if (state !== 'missing') return { ...file, state, path: saved };
  for await (const path of otherPlaces(pipelinePath, file, saved)) {
    // The ending chooses the reader, so under another one the same bytes could be another table.
    const isSameKind = extname(path).toLowerCase() === extname(saved).toLowerCase();
    if (isSameKind && (await compare(path, file.stamp)) === 'same') return { ...file, state: 'same', path };
  }
  return { ...file, state, path: saved };
}

export function findFiles(pipelinePath: string, data: DataSummary): Promise<FoundFile[]> {
  return Promise.all(filesOf(data).map((file) => findFile(pipelinePath, file)));
}

/** What a list of runs says of a run's data. */
export async function dataStatus(pipelinePath: string, data: DataSummary) {
  const files = await findFiles(pipelinePath, data);
  const state: Freshness = files.find((file) => file.state !== 'same')?.state ?? 'same';
  return { state, paths: files.map(({ path }) => path) };
}

/** Whether `path` holds the file, and its saved path no longer does. */
export async function hasMovedTo(path: string, savedPath: string, stamp: FileStamp): Promise<boolean> {
  return (await compare(path, stamp)) === 'same' && (await compare(savedPath, stamp, true)) !== 'same';
}

const hashes = new Map<string, { readonly version: string; readonly hash: Promise<string> }>();

/** Reads only a file of the right size. At the saved path, an unchanged time of writing spares even that. */
async function compare(path: string, stamp: FileStamp, isSavedPath = false): Promise<Freshness> {
  try {
    const { size, mtimeMs, ctimeMs } = await stat(path);
    if (size !== stamp.bytes) return 'changed';
    if (isSavedPath && mtimeMs === stamp.modified) return 'same';
    const version = `${mtimeMs} ${ctimeMs}`;
    if (hashes.get(path)?.version !== version) hashes.set(path, { version, hash: hashFile(path) });
    return (await hashes.get(path)!.hash) === stamp.hash ? 'same' : 'changed';
  } catch {
    hashes.delete(path);
    return 'missing';
  }
}

async function* otherPlaces(pipelinePath: string, { section }: RunFile, savedPath: string): AsyncGenerator<string> {
  const named = pathNamedNow(pipelinePath, () => [section, 'path']);
  if (named !== undefined) yield named;

  // Nearest first. A link is neither a file nor a folder here, so the search never leaves these folders.
  const depths = new Map([dirname(savedPath), dirname(pipelinePath)].map((folder) => [folder, 0]));
  for (const [folder, depth] of depths) {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      const path = join(folder, entry.name);
      if (entry.isFile()) yield path;
      const isOrdinary = entry.isDirectory() && !entry.name.startsWith('.') && entry.name !== 'node_modules';
      if (isOrdinary && depth < SEARCH_DEPTH && depths.size < MOST_FOLDERS && !depths.has(path))
        depths.set(path, depth + 1);
    }
  }
}

/** The path at a setting of the pipeline file, which may have gone, or be half edited. */
function pathNamedNow(pipelinePath: string, settingIn: (text: string) => JsonPath | undefined): string | undefined {
  try {
    const source = readPipelineSource(pipelinePath);
    const wanted = settingIn(source.text)?.join();
    const file = namedFiles(source).find(({ setting }) => setting.join() === wanted);
    // Merely looking at a path on another machine contacts that machine.
    const isRemote = file && /^[\\/]{2}/.test(file.written) && parse(file.written).root !== parse(pipelinePath).root;
    return isRemote ? undefined : file?.path;
  } catch {
    return undefined;
  }
}

/** A run's pipeline as it was, but for the paths that no longer lead anywhere: those lead to where each file is now. */
export async function pipelineToRepeat({ source, record }: Pick<Run, 'source' | 'record'>): Promise<string> {
  const found = await findFiles(source.path, record.data);
  const edits = namedFiles(source).flatMap((file) => {
    if (existsSync(file.path)) return [];
    const moved = found.find(({ section, state }) => section === file.setting[0] && state === 'same')?.path;
    const path = moved ?? pathNamedNow(source.path, (text) => follow(file.setting, source.text, text));
    return path !== undefined && existsSync(path) ? [pointAt(file, source.path, path)] : [];
  });
  return applyJsonEdits(source.text, edits);
}
