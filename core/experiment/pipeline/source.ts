import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { InputError, messageOf } from '../../foundation/base/errors';
import { PIPELINE_SUFFIX, isTableName } from '../../foundation/base/file-names';
import { LIMITS } from '../../foundation/base/limits';
import type { PipelineSource } from './pipeline';
import { resolveWritten } from '../../foundation/base/written-path';

export function readPipelineSource(given: string): PipelineSource {
  const path = resolve(given);
  const refuse = (reason: string): InputError => new InputError(reason, { file: path });
  if (isTableName(path)) throw refuse('This is a table, not a pipeline file; start from it with "mlpipe train".');
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw refuse('There is no such file; check the path.');
  if (stats.isDirectory()) throw refuse(`This is a folder; name a ${PIPELINE_SUFFIX} file in it.`);
  if (stats.size > LIMITS.pipelineBytes)
    throw refuse(
      `A pipeline file may be at most ${LIMITS.pipelineBytes / 2 ** 20} MB; check that this is the right file.`,
    );
  try {
    return { path, text: decode(readFileSync(path)) };
  } catch (error) {
    throw refuse(`The file cannot be read (${messageOf(error)}); check its permissions.`);
  }
}

/** Windows PowerShell writes UTF-16 with a byte-order mark. */
function decode(bytes: Buffer): string {
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8';
  return bytes.toString(encoding).replace(/^\uFEFF/, '');
}

/** Resolves a path that the pipeline file gives. */
export function pathFrom(source: Pick<PipelineSource, 'path'>, written: string): string {
  return resolveWritten(dirname(source.path), written);
}

export function pipelineName(path: string): string {
  return basename(path).replace(/(\.mlpipe)?\.jsonc?$/i, '');
}
