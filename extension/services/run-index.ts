import { existsSync } from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { messageOf, InputError } from '../../core/foundation/base/errors';
import { STORE_FOLDER, PIPELINE_SUFFIX } from '../../core/foundation/base/file-names';
import type { FinalNote, RunRef } from '../../core/experiment/record/run';
import type { EngineClient } from './engine-client';
import { runKey, type LiveRun, type LiveRuns, type RunEvent } from './live-runs';
import { resolveWritten } from '../../core/foundation/base/written-path';

/** A run, saved or under way. A saved one's record may lack its models' `search` lists: `getRun` has them. */
export interface RunEntry extends LiveRun {
  readonly name?: string;
  readonly starred: boolean;
  /** The data file now, against the one that was trained on. */
  readonly data: 'same' | 'changed' | 'missing';
  readonly dataPath: string;
  readonly finalFits?: readonly FinalNote[];
}

export interface DamagedRun {
  readonly ref: RunRef;
  readonly reason: string;
}

interface Listing {
  readonly runs: readonly RunEntry[];
  readonly damaged: readonly DamagedRun[];
}

const OUTSIDE_STORES_KEY = 'mlpipe.outsideStores';
const NOTHING = { runs: [], damaged: [] };
const SETTLE_MS = 250;

/** Every run in the workspace, kept current. It reads nothing, and starts no engine, until it is first asked. */
export class RunIndex implements vscode.Disposable {
  private readonly listings = new Map<string, Listing>();
  private readonly unreadable = new Map<string, string>();
  private readonly stale = new Set<string>();
  private readonly changes = new vscode.EventEmitter<void>();
  private readonly disposables: vscode.Disposable[] = [this.changes];
  private readonly watchedOutside = new Set<string>();
  /** The latest read of each store that has been looked at. */
  private readonly reads = new Map<string, Promise<void>>();
  private discovery?: Promise<void>;
  private watching = false;
  private settling?: NodeJS.Timeout;
  readonly onDidChange = this.changes.event;

  constructor(
    private readonly engine: EngineClient,
    private readonly live: LiveRuns,
    private readonly memory: vscode.Memento,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.disposables.push(live.onEvent((event) => this.follow(event)));
  }

  /** Newest first, those under way included. */
  async all(): Promise<RunEntry[]> {
    await this.readAll();
    return this.known();
  }

  /** Like `get`, it reads one store and does not wait for a search of the workspace. */
  async ofPipeline(pipeline: vscode.Uri): Promise<RunEntry[]> {
    await this.readOnce(path.join(path.dirname(pipeline.fsPath), STORE_FOLDER));
    return this.known().filter((run) => run.pipeline.fsPath === pipeline.fsPath);
  }

  async get(ref: RunRef): Promise<RunEntry | undefined> {
    await this.readOnce(normalise(ref.store));
    return this.known().find((run) => run.ref.id === ref.id && runKey(run.ref) === runKey(ref));
  }

  /** Every store that has been found, even one that holds only cached fits. */
  async stores(): Promise<string[]> {
    await this.readAll();
    return [...this.reads.keys()].filter((store) => !this.unreadable.has(store) && existsSync(store));
  }

  async damaged(): Promise<DamagedRun[]> {
    await this.readAll();
    return [...this.listings.values()].flatMap(({ damaged }) => damaged);
  }

  async unreadableStores(): Promise<{ store: string; reason: string }[]> {
    await this.readAll();
    return [...this.unreadable].map(([store, reason]) => ({ store, reason }));
  }

  /** Reads one store again, or looks for them all. */
  async refresh(store?: string): Promise<void> {
    await (store === undefined ? (this.discovery = this.discover()) : this.read(normalise(store)));
    this.changes.fire();
  }

  dispose(): void {
    clearTimeout(this.settling);
    for (const disposable of this.disposables) disposable.dispose();
  }

  private known(): RunEntry[] {
    const live = this.live.all().map(entryOf);
    const liveIds = new Set(live.map(({ ref }) => ref.id));
    const saved = [...this.listings.values()].flatMap(({ runs }) => runs).filter(({ ref }) => !liveIds.has(ref.id));
    return [...live, ...saved].sort((a, b) => Date.parse(b.record.created) - Date.parse(a.record.created));
  }

  private async readAll(): Promise<void> {
    await (this.discovery ??= this.discover());
    await Promise.all(this.reads.values());
  }

  private async discover(): Promise<void> {
    this.watchWorkspace();
    const stores = new Set([...this.reads.keys(), ...this.memory.get<string[]>(OUTSIDE_STORES_KEY, [])]);
    try {
      // With any other exclusion than null, a store hidden by `files.exclude` would not be found.
      for (const uri of await vscode.workspace.findFiles(`**/${STORE_FOLDER}/runs/*/*.json`, null)) {
        const store = storeHolding(uri.fsPath);
        if (store) stores.add(store);
      }
      // A store that cannot be read hides its runs from that search, but its pipeline file shows where it is.
      for (const uri of await vscode.workspace.findFiles(`**/*${PIPELINE_SUFFIX}`, '**/node_modules/**')) {
        stores.add(path.join(path.dirname(uri.fsPath), STORE_FOLDER));
      }
    } catch (error) {
      this.log.warn(`Could not search for runs: ${messageOf(error)}`);
    }
    await Promise.all([...stores].map((store) => this.read(store)));
  }

  private readOnce(store: string): Promise<void> {
    return this.reads.get(store) ?? this.read(store);
  }

  /** Reads of one store take turns, so that an older listing never replaces a newer one. */
  private read(store: string): Promise<void> {
    this.watchWorkspace();
    const read = Promise.resolve(this.reads.get(store))
      .then(() => this.list(store))

      .catch((error: unknown) => {
        this.log.warn(`Could not list the runs in ${store}: ${messageOf(error)}`);
        if (error instanceof InputError) this.unreadable.set(store, error.reason);
      });
    this.reads.set(store, read);
    return read;
  }

  private async list(store: string): Promise<void> {
    const { runs, damaged } = existsSync(store) ? await this.engine.call('listRuns', { store }) : NOTHING;
    this.unreadable.delete(store);
    const entries = runs.map(({ pipelinePath, ...run }) => ({ ...run, pipeline: vscode.Uri.file(pipelinePath) }));
    if (entries.length || damaged.length) this.listings.set(store, { runs: entries, damaged });
    else this.listings.delete(store);
    this.trackOutside(store);
  }

  private watchWorkspace(): void {
    if (this.watching) return;
    this.watching = true;
    this.watch('**/*');
    this.disposables.push(vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh()));
  }

  // A table can be opened without its folder. No search or workspace watcher reaches its runs, so they are remembered.
  private trackOutside(store: string): void {
    if (vscode.workspace.getWorkspaceFolder(vscode.Uri.file(store))) return;
    const others = this.memory.get<string[]>(OUTSIDE_STORES_KEY, []).filter((other) => other !== store);
    void this.memory.update(OUTSIDE_STORES_KEY, this.listings.has(store) ? [...others, store] : others);
    if (this.watchedOutside.has(store) || !this.listings.has(store)) return;
    this.watchedOutside.add(store);
    this.watch(new vscode.RelativePattern(vscode.Uri.file(store), '**/*'));
    this.watch(new vscode.RelativePattern(vscode.Uri.file(path.dirname(store)), '*'));
  }

  private watch(pattern: vscode.GlobPattern): void {
    const watcher = vscode.workspace.createFileSystemWatcher(pattern);
    watcher.onDidCreate((uri) => this.notice(uri.fsPath, true));
    watcher.onDidDelete((uri) => this.notice(uri.fsPath, true));
    watcher.onDidChange((uri) => this.notice(uri.fsPath, false));
    this.disposables.push(watcher);
  }

  private notice(file: string, cameOrWent: boolean): void {
    const holder = storeHolding(file);
    // A run writes to the cache all through its training, which changes no listing.
    if (holder) return file.startsWith(path.join(holder, 'cache')) ? undefined : this.markStale(holder);
    for (const [store, { runs }] of this.listings) {
      // A folder that is moved or deleted reports only itself.
      const moved = cameOrWent && store.startsWith(file + path.sep);
      if (moved) void this.refresh();
      else if (runs.some((run) => wasTrainedOn(run, file))) this.markStale(store);
    }
  }

  private markStale(store: string): void {
    this.stale.add(store);
    this.settling ??= setTimeout(() => {
      this.settling = undefined;
      for (const stale of this.stale) void this.refresh(stale);
      this.stale.clear();
    }, SETTLE_MS);
  }

  private follow(event: RunEvent): void {
    if (event.kind === 'finished') void this.refresh(event.ref.store);
    else if (event.kind !== 'progress') this.changes.fire();
  }
}

function entryOf(run: LiveRun): RunEntry {
  const dataPath = resolveWritten(path.dirname(run.pipeline.fsPath), run.record.data.path);
  return { ...run, starred: false, data: 'same', dataPath };
}

function wasTrainedOn({ dataPath, pipeline, record }: RunEntry, file: string): boolean {
  const testFile = record.data.test_file?.path;
  return (
    dataPath === file || (testFile !== undefined && resolveWritten(path.dirname(pipeline.fsPath), testFile) === file)
  );
}

/** One spelling for each folder: VS Code gives Windows drive letters in lower case. */
function normalise(store: string): string {
  return vscode.Uri.file(store).fsPath;
}

function storeHolding(file: string): string | undefined {
  const parts = file.split(path.sep);
  const depth = parts.lastIndexOf(STORE_FOLDER);
  return depth < 0 || parts.includes('node_modules') ? undefined : parts.slice(0, depth + 1).join(path.sep);
}
