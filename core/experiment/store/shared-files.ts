// Equal content is stored once, as one file with a name in each run's folder (a hard link). Every folder thus stays a
// whole run that can be copied or deleted alone, and the file system frees the content when its last name goes.
import { compareByCodePoint } from '../../foundation/base/text';
import { checksumOf } from '../../foundation/files/checksum';
import { RUN_FILES, runFolder } from './layout';
import { runRefs } from './list';
import type { StoreFolder } from './store-folder';

interface Location {
  readonly folder: StoreFolder;
  readonly name: string;
}

/** The files that a store's runs hold, by the checksums that each run lists. */
export class SharedFiles {
  private constructor(private readonly known: ReadonlyMap<unknown, Location>) {}

  /** The latest copy of each is the one used, since a file can have only so many names: 1,023 on Windows. */
  static async of(store: string): Promise<SharedFiles> {
    const known = new Map<unknown, Location>();
    for (const ref of (await runRefs(store).catch(() => [])).sort((a, b) => compareByCodePoint(a.id, b.id))) {
      try {
        const folder = runFolder(ref);
        const listed = JSON.parse(String(folder.readNow(RUN_FILES.checksums))) as object;
        for (const [name, checksum] of Object.entries(listed)) known.set(checksum, { folder, name });
      } catch {
        // A run without a list shares nothing.
      }
    }
    return new SharedFiles(known);
  }

  /** Returns the content's checksum. */
  async write(folder: StoreFolder, name: string, pieces: readonly Uint8Array[]): Promise<string> {
    const checksum = checksumOf(pieces);
    const twin = this.known.get(checksum);
    const isShared = twin && (await shareIfEqual(twin, { folder, name }, pieces).catch(() => false));
    if (!isShared) await folder.create(name, pieces);
    return checksum;
  }
}

/** The bytes are compared, so that a damaged file is never passed on to a new run. */
async function shareIfEqual(twin: Location, { folder, name }: Location, pieces: readonly Uint8Array[]) {
  const stored = await twin.folder.read(twin.name);
  let at = 0;
  const isEqual = pieces.every((piece) => stored.subarray(at, (at += piece.length)).equals(piece));
  if (!isEqual || at !== stored.length) return false;
  await folder.share(name, twin.folder, twin.name);
  return true;
}
