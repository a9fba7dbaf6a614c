import { existsSync } from 'node:fs';
import * as path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { messageOf, InputError } from '../../core/foundation/base/errors';
import { isTableName, PIPELINE_SUFFIX, STORE_FOLDER } from '../../core/foundation/base/file-names';
import { isWithin, resolveWritten } from '../../core/foundation/base/written-path';
import type { FinalNote, RunRef } from '../../core/experiment/record/run';
import type { EngineClient } from './engine-client';
import { watchFiles } from './files';
import { runKey, type LiveRun, type LiveRuns, type LiveRunEvent } from './live-runs';

/** A run, saved or under way. A saved one's record may lack its models' `search` lists: `getRun` has them. */
export interface RunEntry extends LiveRun {
  readonly name?: string;
  readonly starred: boolean;
  readonly isSaved: boolean;
  /** The data file now, against the one that was trained on. */
  readonly data: 'same' | 'changed' | 'missing';
  /** Where the data is now. */
  readonly dataPath: string;
  readonly testPath?: string;
  /** False when the pipeline file has gone. */
  readonly hasPipeline: boolean;
  readonly finalFits?: readonly FinalNote[];
}

export interface DamagedRun {
  readonly ref: RunRef;
  readonly reason: string;
}

interface Listing {
  readonly runs: readonly RunEntry[];
  readonly damaged: readonly DamagedRun[];
  /** Why the store cannot be read. */
  readonly obstacle?: string;
}

const OUTSIDE_STORES_KEY = 'mlpipe.outsideStores';
/** A run writes to these all through its training, which changes no listing. */
const WORKING_FOLDERS = ['cache', '.unfinished-runs'];
const NOTHING = { runs: [], damaged: [] };
/** A save touches several files, and one read is enough for them all. */
const SETTLE_MS = 250;
/** The end of a process changes no file, so a store in which another has a run under way is looked at again. */
const BUSY_STORE_MS = 5000;

/** Every run in the workspace, kept current. It reads nothing, and starts no engine, until it is first asked. */
export class RunIndex implements vscode.Disposable {
  private readonly listings = new Map<string, Listing>();
  /** Runs that have ended and are not yet in a listing, which would otherwise vanish for a moment. */
  private readonly finishing = new Set<LiveRun>();
  private readonly stale = new Set<string>();
  private readonly changes = new vscode.EventEmitter<void>();
  private readonly disposables: vscode.Disposable[] = [this.changes];
  private readonly watchedOutside = new Set<string>();
  /** The latest read of each store that has been looked at. */
  private readonly reads = new Map<string, Promise<void>>();
  private readonly busyStores = new Map<string, NodeJS.Timeout>();
  private discovery?: Promise<void>;
  /** Until someone has been given all the runs, a first listing is news to nobody. */
  private hasListedAll = false;
  private watching = false;
  private settling?: NodeJS.Timeout;
  /** Fires only when something has changed, since a redrawn tree loses its tooltip. */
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

  /** Also finds a run that has moved to another store, with its pipeline file or its folder. */
  async find(ref: RunRef): Promise<RunEntry | undefined> {
    const found = await this.get(ref);
    if (found) return found;
    await this.refresh();
    return this.known().find((run) => run.ref.id === ref.id);
  }

  /** Every store that has been found, even one that holds only cached fits. */
  async stores(): Promise<string[]> {
    await this.readAll();
    return [...this.reads.keys()].filter((store) => !this.listings.get(store)?.obstacle && existsSync(store));
  }

  async damaged(): Promise<DamagedRun[]> {
    await this.readAll();
    return [...this.listings.values()].flatMap(({ damaged }) => damaged);
  }

  async unreadableStores(): Promise<{ store: string; reason: string }[]> {
    await this.readAll();
    return [...this.listings].flatMap(([store, { obstacle }]) => (obstacle ? { store, reason: obstacle } : []));
  }

  /** Reads one store again, or looks for them all. */
  async refresh(store?: string): Promise<void> {
    await (store === undefined ? (this.discovery = this.discover()) : this.read(normalise(store)));
  }

  dispose(): void {
    for (const timer of [this.settling, ...this.busyStores.values()]) clearTimeout(timer);
    for (const disposable of this.disposables) disposable.dispose();
  }

  private known(): RunEntry[] {
    const live = [...this.live.all(), ...this.finishing].map(entryOf);
    const liveIds = new Set(live.map(({ ref }) => ref.id));
    const saved = [...this.listings.values()].flatMap(({ runs }) => runs).filter(({ ref }) => !liveIds.has(ref.id));
    return [...live, ...saved].sort((a, b) => Date.parse(b.record.created) - Date.parse(a.record.created));
  }

  private async readAll(): Promise<void> {
    await (this.discovery ??= this.discover());
    await Promise.all(this.reads.values());
    this.hasListedAll = true;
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
  private read(store: string, finished?: LiveRun): Promise<void> {
    this.watchWorkspace();
    const earlier = this.reads.get(store);
    const read = Promise.resolve(earlier).then(async () => {
      const before = this.listings.get(store) ?? NOTHING;
      const listing = await this.list(store, before);
      const isChanged = !isDeepStrictEqual(comparable(before), comparable(listing));
      if (listing.runs.length || listing.damaged.length || listing.obstacle) this.listings.set(store, listing);
      else this.listings.delete(store);
      this.trackOutside(store);
      if (finished) this.finishing.delete(finished);
      if (finished || (isChanged && (earlier || this.hasListedAll))) this.changes.fire();
    });
    this.reads.set(store, read);
    return read;
  }

  /** A store that cannot be read keeps the runs that it had. */
  private async list(store: string, before: Listing): Promise<Listing> {
    try {
      if (!existsSync(store)) return NOTHING;
      const { runs, damaged, isBusyElsewhere } = await this.engine.call('listRuns', { store });
      if (isBusyElsewhere) this.lookAgainLater(store);
      const entries = runs.map(({ pipelinePath, ...run }) => ({
        ...run,
        isSaved: true,
        pipeline: vscode.Uri.file(pipelinePath),
      }));
      return { runs: entries, damaged };
    } catch (error) {
      this.log.warn(`Could not list the runs in ${store}: ${messageOf(error)}`);
      return error instanceof InputError ? { ...before, obstacle: error.reason } : before;
    }
  }

  private lookAgainLater(store: string): void {
    clearTimeout(this.busyStores.get(store));
    this.busyStores.set(
      store,
      setTimeout(() => void this.refresh(store), BUSY_STORE_MS),
    );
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
    this.disposables.push(watchFiles(pattern, (file, cameOrWent) => this.notice(file.fsPath, cameOrWent)));
  }

  private notice(file: string, cameOrWent: boolean): void {
    const holder = storeHolding(file);
    if (holder) {
      if (!WORKING_FOLDERS.some((name) => isWithin(file, path.join(holder, name)))) this.markStale(holder);
      return;
    }
    for (const [store, { runs }] of this.listings) {
      // A folder that is moved or deleted reports only itself.
      const moved = cameOrWent && store.startsWith(file + path.sep);
      if (moved) void this.refresh();
      else if (runs.some((run) => concerns(run, file, cameOrWent))) this.markStale(store);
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

  private follow(event: LiveRunEvent): void {
    if (event.kind === 'progress') return;
    if (event.kind !== 'finished') return this.changes.fire();
    const run = { ref: event.ref, record: event.record, pipeline: event.pipeline };
    this.finishing.add(run);
    void this.read(normalise(run.ref.store), run);
  }
}

/** A URI caches its spellings as they are used, so two equal ones can differ inside. */
function comparable({ runs, ...rest }: Listing): unknown {
  return { ...rest, runs: runs.map((run) => ({ ...run, pipeline: run.pipeline.fsPath })) };
}

function entryOf(run: LiveRun): RunEntry {
  const { data } = run.record;
  const [dataPath, testPath] = [data, data.test_file ?? []]
    .flat()
    .map((stamp) => resolveWritten(path.dirname(run.pipeline.fsPath), stamp.path));
  return { ...run, starred: false, isSaved: false, data: 'same', dataPath, testPath, hasPipeline: true };
}

/** Whether a change to a file or folder could change what is known of a run. Any newcomer may be a file that it has lost. */
function concerns(
  { dataPath, testPath, data, pipeline, hasPipeline }: RunEntry,
  file: string,
  cameOrWent: boolean,
): boolean {
  if (!cameOrWent) return file === dataPath || file === testPath || (data !== 'same' && file === pipeline.fsPath);
  const isLookedFor = (data === 'missing' && isTableName(file)) || (!hasPipeline && file.endsWith(PIPELINE_SUFFIX));
  return isLookedFor || [dataPath, testPath, pipeline.fsPath].some((own) => own !== undefined && isWithin(own, file));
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
