import { CancelledError, isShortage, messageOf, ShortageError, unpackError } from '../base/errors';
import { isClosed } from './crew';
import { collectGarbage } from './memory-budget';
import { BOARD, type FromWorker, type Invitation } from './messages';
import { PoolThread, type Order, type ThreadEvents } from './pool-thread';
import type { Scheduling, Pool, Routine } from './routine';
import { sharedArray } from './shared';
import { MOST_THREADS, processBudget, type Claimant, type ThreadBudget } from './thread-budget';

/** How far down the queue an order may be taken early: one model's five folds and final fit, so models end in order. */
const LOOK_AHEAD = 6;

/**
 * Runs routines on worker threads, and lends idle threads to the fits that are still going. It doubles its threads only
 * when those it has are all at work and more work waits, so a small job ends before it has many.
 */
export class ThreadPool implements Pool, Claimant {
  size: number;
  private threads: PoolThread[] = [];
  private readonly board = sharedArray(Int32Array, Object.keys(BOARD).length);
  private readonly urgent: Order[] = [];
  private readonly ordinary: Order[] = [];
  private invitations: { readonly leader: PoolThread; readonly invitation: Invitation }[] = [];
  /** Threads that were told to stop and still hold their memory. */
  private stopping = 0;
  /** Threads that were at work when the pool last shrank, whose own shortage then says nothing new. */
  private crowded = new Set<PoolThread>();
  private isCollecting = false;
  private closed = false;

  /** `eager` threads start at once, so that they load while the caller prepares their work. */
  constructor(
    private readonly script: string,
    size: number,
    eager = 1,
    private readonly budget: ThreadBudget = processBudget,
  ) {
    this.size = Math.min(size, MOST_THREADS);
    budget.join(this);
    this.startThreads(Math.min(eager, budget.shareOf(this)));
  }

  get hasWork(): boolean {
    return this.waiting > 0 || this.threads.some(({ order }) => order);
  }

  private get waiting(): number {
    return this.urgent.length + this.ordinary.length;
  }

  run<Common extends object, Args, Result>(
    { name }: Routine<Common, Args, Result>,
    common: Common,
    args: Args,
    placement: Scheduling = {},
  ): Promise<Result> {
    if (this.closed) return Promise.reject(new CancelledError());
    return new Promise((resolve, reject) => {
      (placement.urgent ? this.urgent : this.ordinary).push({ ...placement, name, common, args, resolve, reject });
      this.dispatch();
    });
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    const unfinished = [...this.threads.flatMap((thread) => this.stop(thread) ?? []), ...this.urgent, ...this.ordinary];
    this.urgent.length = this.ordinary.length = 0;
    for (const order of unfinished) order.reject(new CancelledError());
    this.budget.leave(this);
  }

  /** Gives waiting work to idle threads, starts more threads if needed, and tells the crews what is left for them. */
  dispatch(): void {
    if (this.closed || this.isCollecting) return;
    const share = this.budget.shareOf(this);
    const count = (test: (thread: PoolThread) => unknown): number => this.threads.filter(test).length;
    Atomics.store(this.board, BOARD.size, this.size);
    this.budget.publishSpareBytes(Math.min(this.waiting, share));
    this.withdrawInvitations(({ invitation }) => isClosed(invitation));
    while (count(({ isBusy }) => isBusy) < share && this.employOne());

    const admitted = this.admitsNext() ? this.waiting : 0;
    const starting = count(({ isStarting }) => isStarting);
    const idle = count(({ isBusy, isStarting }) => !isBusy && !isStarting);
    const canGrowBy =
      starting > 0 || this.stopping > 0 ? 0 : Math.min(share - this.threads.length, this.threads.length || 1);
    if (idle === 0) this.startThreads(Math.min(canGrowBy, admitted + this.invitations.length));

    const unclaimed = Math.min(share - count(({ isBusy }) => isBusy), idle || canGrowBy) - this.invitations.length;
    Atomics.store(this.board, BOARD.free, admitted ? 0 : unclaimed);
    Atomics.store(this.board, BOARD.withoutRoutine, admitted ? 0 : Math.max(0, share - count(({ order }) => order)));
    // While threads are still being added, one of those will take the routine.
    const isFull = count(({ isBusy }) => isBusy) >= share || !this.budget.mayStartThread(this.threads.length);
    Atomics.store(this.board, BOARD.recall, Number((admitted > 0 && isFull) || count(({ isBusy }) => isBusy) > share));
  }

  /** A pool may always run one routine, whatever it needs, so that it cannot be starved. */
  private admitsNext(): boolean {
    const order = this.urgent.at(0) ?? this.ordinary.at(0);
    if (!order) return false;
    if (order.alone) return this.budget.isQuiet && this.stopping === 0;
    return this.budget.hasRoomFor(order.bytes ?? 0) || !this.threads.some((thread) => thread.order);
  }

  private employOne(): boolean {
    const idle = this.threads.filter(({ isBusy, isStarting }) => !isBusy && !isStarting);
    if (idle.length === 0) return false;
    if (this.admitsNext()) {
      const [order, thread] = this.takeNext(idle);
      this.budget.routineStarted(order.bytes ?? 0);
      try {
        thread.perform(order);
      } catch (error) {
        this.fail(thread, error as Error);
      }
      return !this.isCollecting;
    }
    const open = this.invitations.shift();
    if (open) idle[0].help(open.leader, open.invitation);
    return open !== undefined;
  }

  /** The first order, unless a busy thread has what it needs in its cache and one soon after it suits an idle thread. */
  private takeNext(idle: readonly PoolThread[]): [Order, PoolThread] {
    const queue = this.urgent.length ? this.urgent : this.ordinary;
    const [first] = queue;
    const holderOf = ({ affinity }: Order, among = idle) => among.find(({ affinities }) => affinities.has(affinity));
    const suits = (order: Order): boolean =>
      order.bytes === first.bytes && !order.alone && holderOf(order) !== undefined;
    const mayWait = !first.alone && holderOf(first, this.threads);
    const [order] = queue.splice(mayWait ? Math.max(0, queue.slice(0, LOOK_AHEAD).findIndex(suits)) : 0, 1);
    // Any other order leaves free the threads whose caches a later one may want.
    const emptiest = idle.reduce((best, thread) => (thread.affinities.size < best.affinities.size ? thread : best));
    return [order, holderOf(order) ?? emptiest];
  }

  private startThreads(count: number): void {
    const events: ThreadEvents = {
      message: (thread, message) => this.receive(thread, message),
      lost: (thread, cause) => this.lose(thread, cause),
      exited: () => {
        this.stopping--;
        this.budget.threadExited();
      },
    };
    for (let started = 0; started < count && this.budget.mayStartThread(this.threads.length); started++) {
      try {
        this.threads.push(new PoolThread(this.script, this.board, events));
        this.budget.threadStarted();
      } catch (error) {
        return this.failToStart(error);
      }
    }
  }

  private receive(thread: PoolThread, message: FromWorker): void {
    if (message.kind === 'invite') {
      this.invitations.push({ leader: thread, invitation: message.invitation });
    } else if (message.kind === 'ready') {
      thread.isStarting = false;
      thread.helping = undefined;
    } else if (message.kind === 'result') {
      this.takeOrder(thread)!.resolve(message.result);
    } else {
      this.fail(thread, unpackError(message.error));
    }
    // A thread's memory never shrinks, so the pool returns some by ending the threads that it may no longer use.
    if (!thread.isBusy && this.threads.length > this.size && this.threads.includes(thread)) this.stop(thread);
    // Once the result's callers have run: a model's final fit must be queued before the thread takes a long fold.
    queueMicrotask(() => process.nextTick(() => this.budget.redispatch()));
  }

  private takeOrder(thread: PoolThread): Order | undefined {
    const { order } = thread;
    thread.order = undefined;
    this.crowded.delete(thread);
    if (order) this.budget.routineEnded(order.bytes ?? 0);
    return order;
  }

  /** For want of memory, halves the pool and tries again, in the end on a fresh thread with the process to itself. */
  private fail(thread: PoolThread, error: Error): void {
    if (!isShortage(error)) return this.takeOrder(thread)?.reject(error);
    const wasCrowded = this.crowded.has(thread);
    // Only a failure with the pool already down to one thread leads to the last try.
    const alone = this.size === 1 && !wasCrowded;
    if (!wasCrowded) {
      this.size = Math.max(1, Math.min(this.size, this.threads.length) >> 1);
      this.crowded = new Set(this.threads.filter(({ order }) => order));
    }
    const order = this.stop(thread);
    for (const other of this.threads.filter(({ isBusy }) => !isBusy)) this.stop(other);
    if (order?.alone) order.reject(shortageError(error));
    else if (order) this.urgent.unshift({ ...order, alone });
    if (this.isCollecting) return;
    this.isCollecting = true;
    void collectGarbage().then(() => {
      this.isCollecting = false;
      this.dispatch();
    });
  }

  /** A crew cannot finish without any one of its threads, so they all go; fresh ones take the next routines. */
  private lose(thread: PoolThread, cause: unknown): void {
    const { helping, isStarting } = thread;
    const leader = helping && !isClosed(helping.invitation) ? helping.leader : thread;
    const reason = `The thread that was fitting it stopped: ${messageOf(cause)}`;
    for (const other of this.threads) {
      if (other !== leader && (other === thread || other.helping?.leader === leader)) this.stop(other);
    }
    if (isShortage(cause) && !isStarting) this.fail(leader, new ShortageError(reason));
    else this.stop(leader)?.reject(new Error(reason));
    if (isStarting) this.failToStart(cause);
    this.budget.redispatch();
  }

  /** Makes do with the threads that there are. With none, the work that waits cannot be done. */
  private failToStart(cause: unknown): void {
    this.size = Math.max(1, this.threads.length);
    if (this.threads.length > 0) return;
    const error = isShortage(cause) ? shortageError(cause) : new Error(`No thread would start: ${messageOf(cause)}`);
    for (const order of [...this.urgent.splice(0), ...this.ordinary.splice(0)]) order.reject(error);
  }

  /** Returns the routine that it was running. */
  private stop(thread: PoolThread): Order | undefined {
    if (!this.threads.includes(thread)) return undefined;
    thread.stop();
    this.stopping++;
    this.threads = this.threads.filter((other) => other !== thread);
    this.withdrawInvitations(({ leader }) => leader === thread);
    return this.takeOrder(thread);
  }

  private withdrawInvitations(isVoid: (open: (typeof this.invitations)[number]) => boolean): void {
    const withdrawn = this.invitations.filter(isVoid);
    this.invitations = this.invitations.filter((open) => !withdrawn.includes(open));
    for (const { invitation } of withdrawn) invitation.port.close();
  }
}

function shortageError(cause: unknown): ShortageError {
  return new ShortageError(
    `There was not enough memory, even on one thread (${messageOf(cause)}); close other programs, use a smaller model, or set split.sample.`,
  );
}
