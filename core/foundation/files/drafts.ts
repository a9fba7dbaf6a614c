// A file is written as a hidden draft beside its place and then renamed, so that nobody sees half of it.
import { randomBytes } from 'node:crypto';
import { lstat, open, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../base/errors';
import { checksumOf } from './checksum';
import { renamePatiently } from './rename';

export type Content = string | readonly Uint8Array[];

/** No write pauses for an hour, so a draft that has lain this long belongs to a process that was killed. */
export const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/** Leaves room for the rest of a draft's name in 255 bytes, at up to 3 bytes a character. */
const LONGEST_STEM = 60;
/** `.NAME.MACHINE-PROCESS-RANDOM.mlpipe.tmp` */
const DRAFT_NAME = /^\..*\.([\da-f]{8}-\d+)-[\da-f]{8}\.mlpipe\.tmp$/s;

/** A folder may be shared between machines, and a process id means something on only one of them. */
const thisMachine = (): string => checksumOf([hostname()]).slice(0, 8);

/** Names this process to others. */
export const thisProcess = (): string => `${thisMachine()}-${process.pid}`;

/** Whether a process that `thisProcess` named still runs. Undefined for one of another machine. */
export function isAlive(named: string): boolean | undefined {
  const [machine, pid] = named.split('-');
  return machine === thisMachine() ? isRunning(Number(pid)) : undefined;
}

export function draftPathFor(path: string): string {
  const owner = `${thisProcess()}-${randomBytes(4).toString('hex')}`;
  return join(dirname(path), `.${basename(path).slice(0, LONGEST_STEM)}.${owner}.mlpipe.tmp`);
}

/** Deletes the drafts that killed processes left in a folder. It never fails: they are only litter. */
export async function sweepDrafts(folder: string): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  const sweep = async (name: string): Promise<void> => {
    const [, owner] = DRAFT_NAME.exec(name)!;
    const path = join(folder, name);
    if (isAlive(owner) === false || Date.now() - (await lstat(path)).mtimeMs > ABANDONED_AFTER_MS) await rm(path);
  };
  await Promise.allSettled(names.filter((name) => DRAFT_NAME.test(name)).map(sweep));
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Fails if anything has this name, a link included. With `flush`, it returns once the bytes are on the disk. */
export async function writeNewFile(path: string, content: Content, flush = true): Promise<void> {
  const pieces = typeof content === 'string' ? [Buffer.from(content)] : content;
  const file = await open(path, 'wx');
  try {
    const { bytesWritten } = await file.writev(pieces);
    // A write that runs out of room part-way reports fewer bytes. Writing the rest brings out the reason.
    if (bytesWritten < pieces.reduce((total, piece) => total + piece.length, 0))
      await file.writeFile(Buffer.concat(pieces).subarray(bytesWritten));
    if (flush) await file.sync();
  } finally {
    await file.close();
  }
}

/** `path` keeps its old content until `make` has finished the draft. A link there is replaced, and not followed. */
export async function replaceWithDraft(
  path: string,
  make: (draft: string) => Promise<void>,
  move = renamePatiently,
): Promise<void> {
  const draft = draftPathFor(path);
  try {
    await make(draft);
    await move(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

/** Makes a file that is whole or absent. Fails with `EEXIST` if the name is taken. */
export async function createWholeFile(path: string, content: Content): Promise<void> {
  await sweepDrafts(dirname(path));
  let isClaimed = false;
  await replaceWithDraft(path, async (draft) => {
    await writeNewFile(draft, content);
    // A rename would replace a file without asking, so an empty one claims the name first.
    await (await open(path, 'wx')).close();
    isClaimed = true;
  }).catch(async (error: unknown) => {
    if (isClaimed) await rm(path, { force: true });
    throw error;
  });
}
