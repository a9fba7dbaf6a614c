import { existsSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { version } from '../../../package.json';
import { decodePlainData, encodePlainData } from '../../foundation/base/plain-data';
import { checksumOf } from '../../foundation/files/checksum';
import { sum } from '../../foundation/numeric/summary';
import type { Cache } from '../training/reuse/fold-book';
import { cacheFolder, makeStore } from './layout';

export interface CacheBounds {
  readonly bytes: number;
  readonly files: number;
}

/** A judgement: room for many runs of a large table, and few enough files to list after each run. */
const CACHE_BOUNDS: CacheBounds = { bytes: 2 ** 30, files: 5000 };

const CHECKSUM_BYTES = 32;
/** The folder may be the user's own, so nothing but these is ever deleted from it. */
const OWN_FILE = /^[\da-f]{40}\.fit(\.[\da-f]{8}\.tmp)?$/;

/**
 * One run's access to the fits that earlier runs left in a store. Nothing depends on it: a file that is absent, damaged
 * or cannot be written only costs a fit. Each file is a checksum of its name and its content, and then plain data.
 */
export class DiskCache implements Cache {
  private readonly read = new Set<string>();
  private readonly written = new Set<string>();
  private made?: Promise<void>;
  private writing: Promise<unknown> = Promise.resolve();

  /** With `fresh`, it finds nothing, and still leaves this run's fits for the next. */
  constructor(
    private readonly store: string,
    private readonly options: { readonly fresh?: boolean; readonly bounds?: CacheBounds } = {},
  ) {}

  get(key: string): unknown {
    const name = nameOf(key);
    if (this.options.fresh || this.written.has(name)) return undefined;
    try {
      const bytes = cacheFolder(this.store).readNow(name);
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
    await Promise.allSettled([...this.read].map(async (name) => cacheFolder(this.store).touch(name)));
    if (this.written.size) await trimCache(this.store, this.bounds).catch(() => {});
  }

  private get bounds(): CacheBounds {
    return this.options.bounds ?? CACHE_BOUNDS;
  }

  private async write(name: string, pieces: readonly Uint8Array[]): Promise<void> {
    const folder = cacheFolder(this.store);
    await (this.made ??= makeStore(this.store).then(() => folder.make()));
    await folder.replaceHastily(name, [checksum(name, pieces), ...pieces]);
  }
}

/** The most recently used first. */
export async function cachedFits(store: string): Promise<{ name: string; bytes: number; used: number }[]> {
  const folder = cacheFolder(store);
  const fits = (await folder.list()).flatMap(({ name }) => {
    const found = OWN_FILE.test(name) ? folder.look(name) : undefined;
    return found?.isFile() ? [{ name, bytes: Number(found.size), used: Number(found.mtimeNs) }] : [];
  });
  return fits.sort((a, b) => b.used - a.used);
}

export async function trimCache(store: string, bounds: CacheBounds): Promise<void> {
  const folder = cacheFolder(store);
  let total = 0;
  const stale = (await cachedFits(store)).filter(
    ({ bytes }, rank) => (total += bytes) > bounds.bytes || rank >= bounds.files,
  );
  await Promise.allSettled([folder.sweepDrafts(), ...stale.map(({ name }) => folder.remove(name))]);
}

const checksum = (name: string, pieces: readonly Uint8Array[]) => Buffer.from(checksumOf([name, ...pieces]), 'hex');

let engine: string | undefined;

/** Another build, runtime or processor may differ in the last bit, so each has names of its own. */
function nameOf(key: string): string {
  if (engine === undefined) {
    // Run from source, there is no worker bundle.
    const bundles = [__filename, join(__dirname, 'worker.js')].filter(existsSync).map((path) => readFileSync(path));
    engine = checksumOf([[version, process.versions.v8, process.arch, hostname()].join(), ...bundles]);
  }
  return `${checksumOf([engine, key]).slice(0, 40)}.fit`;
}
