import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pathFrom } from '../pipeline/source';
import type { FileStamp } from '../record/record';
import type { RunHeading } from './open';

export type Freshness = 'same' | 'changed' | 'missing';

const hashes = new Map<string, { readonly modified: number; readonly hash: Promise<string> }>();

/** Whether the files that a run was made from still hold the same bytes. */
export async function dataFreshness({
  record,
  pipelinePath,
}: Pick<RunHeading, 'record' | 'pipelinePath'>): Promise<Freshness> {
  for (const stamp of [record.data, record.data.test_file ?? []].flat()) {
    const state = await freshnessOf(pathFrom({ path: pipelinePath }, stamp.path), stamp).catch(
      (): Freshness => 'missing',
    );
    if (state !== 'same') return state;
  }
  return 'same';
}

/** Only a file that was touched but kept its size has to be read. */
async function freshnessOf(path: string, stamp: FileStamp): Promise<Freshness> {
  const { size, mtimeMs } = await stat(path);
  if (size !== stamp.bytes) return 'changed';
  if (mtimeMs === stamp.modified) return 'same';
  if (hashes.get(path)?.modified !== mtimeMs) hashes.set(path, { modified: mtimeMs, hash: hashFile(path) });
  return (await hashes.get(path)!.hash) === stamp.hash ? 'same' : 'changed';
}

async function hashFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}
