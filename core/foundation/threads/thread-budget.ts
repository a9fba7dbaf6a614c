// Shares threads and bytes among all the pools of a process: runs, importance and predictions may overlap.
import { readFileSync } from 'node:fs';
import { unlessItFails } from '../base/errors';
import { measureBudget, shareOutSpareBytes } from './memory-budget';

/** A thread's WebAssembly memory and its own code, in addresses. The main thread and the side threads have theirs too. */
const THREAD_ADDRESSES = 11 * 2 ** 30;
const OTHER_THREADS = 3;

/** Linux's `ulimit -v`. It must be respected beforehand, since V8 ends the process if a new thread finds no room. */
function addressLimit(): number {
  const limits = unlessItFails(() => readFileSync('/proc/self/limits', 'latin1')) ?? '';
  return Number(/^Max address space\s+(\d+)/m.exec(limits)?.[1] ?? Infinity);
}

/** Each thread has one WebAssembly memory, and Electron allows about 100 in a process. */
export const MOST_THREADS = Math.max(1, Math.min(64, Math.floor(addressLimit() / THREAD_ADDRESSES) - OTHER_THREADS));
/** The last few are kept for pools that have none, so that a new job need not wait for a long one. */
const KEPT_FOR_NEWCOMERS = MOST_THREADS >> 3;

/** A pool, as the budget sees it. */
export interface Claimant {
  /** The threads that it would use if it were alone. */
  readonly size: number;
  readonly hasWork: boolean;
  /** Its share may have changed. */
  dispatch(): void;
}

export class ThreadBudget {
  private readonly claimants = new Set<Claimant>();
  /** Threads count from their start until they have exited, when their memory is returned. */
  private threads = 0;
  private routines = 0;
  private bytesInUse = 0;
  private bytes = 0;

  constructor(private readonly measureBytes = measureBudget) {}

  join(claimant: Claimant): void {
    if (this.claimants.size === 0) this.bytes = this.measureBytes();
    this.claimants.add(claimant);
  }

  leave(claimant: Claimant): void {
    this.claimants.delete(claimant);
    this.redispatch();
  }

  /** Pools with work divide the largest size that any of them asked for. */
  shareOf(claimant: Claimant): number {
    const rivals = [...this.claimants].filter((other) => other.hasWork || other === claimant);
    const total = Math.max(...rivals.map(({ size }) => size));
    return Math.min(claimant.size, Math.ceil(total / rivals.length));
  }

  mayStartThread(alreadyOwned: number): boolean {
    return this.threads < MOST_THREADS - (alreadyOwned > 0 ? KEPT_FOR_NEWCOMERS : 0);
  }

  threadStarted(): void {
    this.threads++;
  }

  threadExited(): void {
    this.threads--;
    this.redispatch();
  }

  get isQuiet(): boolean {
    return this.routines === 0;
  }

  hasRoomFor(bytes: number): boolean {
    return this.bytesInUse + bytes <= this.bytes;
  }

  routineStarted(bytes: number): void {
    this.bytesInUse += bytes;
    this.routines++;
  }

  routineEnded(bytes: number): void {
    this.bytesInUse -= bytes;
    this.routines--;
  }

  /** Routines that wait will soon want their part too. */
  publishSpareBytes(waiting: number): void {
    shareOutSpareBytes(this.bytes, this.routines + waiting);
  }

  redispatch(): void {
    for (const claimant of this.claimants) claimant.dispatch();
  }
}

export const processBudget = new ThreadBudget();
