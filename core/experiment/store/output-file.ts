import { randomUUID } from 'node:crypto';
import { open, realpath, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf, codeOf } from '../../foundation/base/errors';
import { pathFrom } from '../pipeline/source';
import type { Run } from '../record/run';
import { renamePatiently } from './rename';

/** A file that an output must not replace, and what it is to the user. */
export type Guarded = readonly [path: string, role: string];

export function sourcesOf({ record: { data }, source }: Run): Guarded[] {
  return [
    [source.path, 'the pipeline file'],
    [pathFrom(source, data.path), 'the training data'],
    ...(data.test_file ? [[pathFrom(source, data.test_file.path), 'the test data'] as const] : []),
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

/** Writes a file that the user named. Do the work inside `write`, so that a refusal comes first. It appears whole or not at all, and never in place of a guarded one. */
export async function writeOutput<Result>(
  output: string,
  guarded: readonly Guarded[],
  write: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const refuse = (reason: string): InputError => new InputError(reason, { file: output });
  const cannotWrite = (error: unknown): never => {
    if (codeOf(error) === 'EBUSY') throw refuse(LOCKED);
    const isAbsent = codeOf(error) === 'ENOENT';
    throw refuse(
      isAbsent
        ? 'Its folder does not exist; create it, or choose another.'
        : `This file cannot be written (${messageOf(error)}); choose another.`,
    );
  };
  const existing = await stat(output, { bigint: true }).catch(() => undefined);
  if (existing?.isDirectory()) throw refuse('This is a folder; name a file in it.');
  for (const [path, role] of existing ? guarded : []) {
    const other = await stat(path, { bigint: true }).catch(() => undefined);
    // Device and inode see through links and letter case.
    const isSame =
      resolve(path) === resolve(output) || (existing?.ino && existing.ino === other?.ino && existing.dev === other.dev);
    if (isSame) throw refuse(`This file is ${role}, which is never overwritten; choose another name.`);
  }

  // A device or a pipe, such as /dev/stdout, cannot be replaced and is written as it is.
  const isDevice = existing !== undefined && !existing.isFile();
  if (existing && !isDevice && (await isLocked(output))) throw refuse(LOCKED);
  const final = existing && !isDevice ? await realpath(output) : output;
  const draft = isDevice ? final : join(dirname(final), `.${basename(final).slice(0, 100)}.${randomUUID()}.tmp`);
  const file = await open(draft, 'w').catch(cannotWrite);
  try {
    const result = await write(file).finally(() => file.close());
    if (!isDevice)
      await renamePatiently(draft, final).catch(async (error: unknown) => {
        if (await isLocked(final)) throw refuse(LOCKED);
        cannotWrite(error);
      });
    return result;
  } finally {
    if (!isDevice) await rm(draft, { force: true });
  }
}
