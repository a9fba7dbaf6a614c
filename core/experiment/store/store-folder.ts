// The one way to touch a store's files. A store can arrive with a cloned repository, holding links to the user's other
// folders, so nothing here follows a link below the store's own folder.
import { existsSync, lstatSync, readFileSync, statSync, type BigIntStats, type Dirent } from 'node:fs';
import { link, lutimes, mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { replaceWithDraft, sweepDrafts, writeNewFile, type Content } from '../../foundation/files/drafts';
import { renamePatiently } from '../../foundation/files/rename';

export class StoreFolder {
  private constructor(
    /** For messages. Opening it directly would get round the checks here. */
    readonly path: string,
    private readonly parent?: StoreFolder,
  ) {}

  /** A folder that the user chose, which may itself be a link. */
  static at(path: string): StoreFolder {
    return new StoreFolder(path);
  }

  folder(name: string): StoreFolder {
    return new StoreFolder(this.pathOf(name), this);
  }

  pathOf(name: string): string {
    if (/^\.{0,2}$|[/\\]/.test(name)) throw new Error(`${quote(name)} is not the name of a file.`);
    return join(this.path, name);
  }

  exists(): boolean {
    this.refuseLinks();
    return existsSync(this.path);
  }

  /** Of the entry itself, if there is one. Inode numbers on Windows need all 64 bits. */
  look(name: string): BigIntStats | undefined {
    return lstatSync(this.checked(name), { bigint: true, throwIfNoEntry: false });
  }

  /** A folder that does not exist is empty. */
  async list(): Promise<Dirent[]> {
    this.refuseLinks();
    return readdir(this.path, { withFileTypes: true }).catch((error: unknown) => {
      // Windows says that there is no such folder when a file stands in its way.
      const isBlocked = this.parent && statSync(this.parent.path, { throwIfNoEntry: false })?.isFile();
      if (codeOf(error) === 'ENOENT' && !isBlocked) return [];
      throw error;
    });
  }

  async read(name: string): Promise<Buffer> {
    return readFile(this.ordinaryFile(name));
  }

  readNow(name: string): Buffer {
    return readFileSync(this.ordinaryFile(name));
  }

  async make(): Promise<void> {
    this.refuseLinks();
    await mkdir(this.path, { recursive: true });
  }

  /** Fails if the name is taken. With `flush`, it returns once the bytes are on the disk. */
  async create(name: string, content: Content, { flush = true } = {}): Promise<void> {
    await writeNewFile(this.checked(name), content, flush);
  }

  /** The file has its old content or its new content, whatever happens meanwhile. */
  async replace(name: string, content: Content): Promise<void> {
    await replaceWithDraft(this.checked(name), (draft) => writeNewFile(draft, content));
  }

  /** For a file whose loss costs little: it waits for neither the disk nor a virus scanner. */
  async replaceHastily(name: string, content: Content): Promise<void> {
    await replaceWithDraft(this.checked(name), (draft) => writeNewFile(draft, content, false), rename);
  }

  /** Makes `name` a second name of another file of the store. Not every file system can. */
  async share(name: string, from: StoreFolder, original: string): Promise<void> {
    const existing = from.ordinaryFile(original);
    await replaceWithDraft(this.checked(name), (draft) => link(existing, draft), rename);
  }

  /** `patiently` waits for a virus scanner to let go. */
  async move(name: string, to: StoreFolder, { as = name, patiently = true } = {}): Promise<void> {
    await (patiently ? renamePatiently : rename)(this.checked(name), to.checked(as));
  }

  /** Deletes a file, or a folder with all that it holds. Of a link, only the link goes. */
  async remove(name: string): Promise<void> {
    await rm(this.checked(name), { recursive: true, force: true });
  }

  async touch(name: string): Promise<void> {
    const now = new Date();
    await lutimes(this.checked(name), now, now);
  }

  async sweepDrafts(): Promise<void> {
    this.refuseLinks();
    await sweepDrafts(this.path);
  }

  private checked(name: string): string {
    this.refuseLinks();
    return this.pathOf(name);
  }

  private ordinaryFile(name: string): string {
    const found = this.look(name);
    if (found?.isSymbolicLink()) throw linkError(this.pathOf(name), 'file');
    // Reading a pipe or a device might never end.
    if (found && !found.isFile()) throw new Error('it is not a file');
    return this.pathOf(name);
  }

  private refuseLinks(): void {
    if (!this.parent) return;
    this.parent.refuseLinks();
    if (isLink(this.path)) throw linkError(this.path, 'folder');
  }
}

/** A junction on Windows counts. */
export function isLink(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

function linkError(file: string, kind: 'file' | 'folder'): InputError {
  const reason = `This is a link, and mlpipe follows none among its saved runs; delete it, or put the ${kind} itself here.`;
  return new InputError(reason, { file });
}
