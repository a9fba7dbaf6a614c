import type { BigIntStats } from 'node:fs';
import { open, realpath, stat, type FileHandle } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError, codeOf } from '../../foundation/base/errors';
import { replaceWithDraft, sweepDrafts } from '../../foundation/files/drafts';
import { isRefusal } from '../../foundation/files/rename';
import { isOutOfRoom, writeError } from '../../foundation/files/write-errors';
import { filesOf, hasMovedTo } from '../dataset/run-files';
import { pathFrom } from '../pipeline/source';
import type { FileStamp } from '../record/record';
import type { Run } from '../record/run';

/** A file that an output must not replace, and what it is to the user. With a stamp, it is known after a move too. */
export type Guarded = readonly [path: string, role: string, stamp?: FileStamp];

export function sourcesOf({ record, source }: Run): Guarded[] {
  return [
    [source.path, 'the pipeline file'],
    ...filesOf(record.data).map(({ role, stamp }): Guarded => [
      pathFrom(source, stamp.path),
      `the ${role} data`,
      stamp,
    ]),
  ];
}

const LOCKED = 'Another program, such as Excel, has this file open; close it there, or choose another name.';

/** Opening for writing changes nothing, and Windows refuses it while another program holds the file. */
async function isLocked(path: string): Promise<boolean> {
  try {
    await (await open(path, 'r+')).close();
    return false;
  } catch (error) {
    return codeOf(error) === 'EBUSY';
  }
}

/**
 * Writes a file that the user named. It appears whole or not at all, and never in place of a guarded one. Do the work
 * inside `write`, so that a refusal comes first.
 */
export async function writeOutput<Result>(
  output: string,
  guarded: readonly Guarded[],
  write: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const existing = await stat(output, { bigint: true }).catch(() => undefined);
  if (existing) await refuseToReplace(output, existing, guarded);

  let result: Result;
  let isWorking = false;
  const fill = async (path: string, flags: string): Promise<void> => {
    // A file that was private stays so.
    const file = await open(path, flags, existing && Number(existing.mode));
    try {
      isWorking = true;
      result = await write(file);
      isWorking = false;
      if (path !== output) await file.sync();
    } finally {
      await file.close();
    }
  };
  try {
    // A device or a pipe, such as /dev/stdout, cannot be replaced and is written as it is.
    if (existing && !existing.isFile()) await fill(output, 'w');
    else {
      const final = existing ? await realpath(output) : output;
      await sweepDrafts(dirname(final));
      await replaceWithDraft(final, (draft) => fill(draft, 'wx'));
    }
    return result!;
  } catch (error) {
    throw isWorking && !isOutOfRoom(error) ? error : await explainFailure(error, output);
  }
}

async function refuseToReplace(output: string, existing: BigIntStats, guarded: readonly Guarded[]): Promise<void> {
  const refuse = (reason: string): InputError => new InputError(reason, { file: output });
  if (existing.isDirectory()) throw refuse('This is a folder; name a file in it.');
  for (const [path, role, stamp] of guarded) {
    const other = await stat(path, { bigint: true }).catch(() => undefined);
    // Device and inode see through links and letter case.
    const isSame =
      resolve(path) === resolve(output) || (existing.ino && existing.ino === other?.ino && existing.dev === other.dev);
    if (isSame || (stamp && (await hasMovedTo(output, path, stamp))))
      throw refuse(`This file is ${role}, which is never overwritten; choose another name.`);
  }
  if (existing.isFile() && (await isLocked(output))) throw refuse(LOCKED);
}

async function explainFailure(error: unknown, output: string): Promise<InputError> {
  if (codeOf(error) === 'ENOENT')
    return new InputError('Its folder does not exist; create it, or choose another.', { file: output });
  if (codeOf(error) === 'EBUSY' || (isRefusal(error) && (await isLocked(output))))
    return new InputError(LOCKED, { file: output });
  return writeError(error, output, 'choose another');
}
