import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { mkdir, open, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { version } from '../../../package.json';
import { decodePlainData, encodePlainData } from '../../foundation/base/plain-data';
import { sum } from '../../foundation/numeric/summary';
import type { Cache } from '../training/reuse/reuse';
import { cacheFolder } from './layout';
import { keepOutOfGit } from './save';

export interface CacheBounds {
  readonly bytes: number;
  readonly files: number;
}

export const CACHE_BOUNDS: CacheBounds = { bytes: 2 ** 30, files: 5000 };

const CHECKSUM_BYTES = 32;
/** The folder may be the user's own, so nothing but these is ever deleted from it. */
const OWN_FILE = /^[\da-f]{40}\.fit(\.[\da-f]{8}\.tmp)?$/;

/**
 * One run's access to the fits that earlier runs left in a store. Nothing depends on it: a file that is absent, damaged
 * or cannot be written only costs a fit. Each file is a checksum of its name and its content, and then plain data.
 */
export class DiskCache implements Cache {
  private readonly folder: string;
  private readonly read = new Set<string>();
  private readonly written = new Set<string>();
  private writing: Promise<unknown> = Promise.resolve();

  /** With `fresh`, it finds nothing, and still leaves this run's fits for the next. */
  constructor(
    private readonly store: string,
    private readonly options: { readonly fresh?: boolean; readonly bounds?: CacheBounds } = {},
  ) {
    this.folder = cacheFolder(store);
  }

  get(key: string): unknown {
    const name = nameOf(key);
    if (this.options.fresh || this.written.has(name)) return undefined;
    try {
      const bytes = readFileSync(join(this.folder, name));
      const content = bytes.subarray(CHECKSUM_BYTES);
      if (!checksum(name, [content]).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      this.read.add(name);
      return decodePlainData(content);
    } catch {
      return undefined;
    }
  }

  put(key: string, value: unknown): void {
    const name = nameOf(key);
    const pieces = encodePlainData(value);
    // One value must not drive out all the others.
    if (sum(pieces.map(({ length }) => length)) > this.bounds.bytes / 2) return;
    this.written.add(name);
    this.writing = this.writing.then(() => this.write(name, pieces)).catch(() => {});
  }

  /** Finishes writing, and deletes what was used longest ago until the cache is within its bounds. */
  async close(): Promise<void> {
    await this.writing;
    const now = new Date();
    await Promise.allSettled([...this.read].map((name) => utimes(join(this.folder, name), now, now)));
    if (this.written.size) await this.trim().catch(() => {});
  }

  private get bounds(): CacheBounds {
    return this.options.bounds ?? CACHE_BOUNDS;
  }

  private async write(name: string, pieces: readonly Uint8Array[]): Promise<void> {
    if (await mkdir(this.folder, { recursive: true })) await keepOutOfGit(this.store).catch(() => {});
    const draft = join(this.folder, `${name}.${randomBytes(4).toString('hex')}.tmp`);
    try {
      const file = await open(draft, 'wx');
      await file.writev([checksum(name, pieces), ...pieces]).finally(() => file.close());
      await rename(draft, join(this.folder, name));
    } catch {
      await rm(draft, { force: true });
    }
  }

  private async trim(): Promise<void> {
    const paths = (await readdir(this.folder))
      .filter((name) => OWN_FILE.test(name))
      .map((name) => join(this.folder, name));
    const looks = await Promise.allSettled(paths.map(async (path) => ({ path, stats: await stat(path) })));
    const files = looks.flatMap((look) => (look.status === 'fulfilled' ? [look.value] : []));
    let bytes = 0;
    const stale = files
      .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)
      .filter(({ stats }, rank) => (bytes += stats.size) > this.bounds.bytes || rank >= this.bounds.files);
    await Promise.allSettled(stale.map(({ path }) => rm(path, { force: true })));
  }
}

function checksum(name: string, pieces: readonly Uint8Array[]): Buffer {
  const hash = createHash('sha256').update(name);
  for (const piece of pieces) hash.update(piece);
  return hash.digest();
}

let engine: string | undefined;

/** Another build, runtime or processor may differ in the last bit, so each has names of its own. */
function nameOf(key: string): string {
  if (engine === undefined) {
    const hash = createHash('sha256').update([version, process.versions.v8, process.arch, hostname()].join());
    for (const bundle of [__filename, join(__dirname, 'worker.js')]) {
      try {
        hash.update(readFileSync(bundle));
      } catch {
        // Run from source, there is no worker bundle.
      }
    }
    engine = hash.digest('hex');
  }
  return `${createHash('sha256').update(engine).update(key).digest('hex').slice(0, 40)}.fit`;
}
