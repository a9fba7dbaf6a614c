import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { packError, unpackError, type PackedError } from '../base/errors';
import { jobNamed, ONE_THREAD, type Crew, type ItemDoer, type Job, type Threads } from './job';
import { BOARD, type Invitation } from './messages';
import { sharedArray } from './shared';

// A crew's control block. Each counter has its own cache line.
const UNCLAIMED = 0;
const FINISHED = 16;
const COUNT = 32;
const POSTED = 33;
/** Threads that have been invited and have not left. */
const GUESTS = 34;
const CONTROL_SIZE = 48;
const CLOSED = -1;

/** Rounds can be microseconds apart, which is less than it takes to wake a sleeping thread. */
const SPINS_BEFORE_SLEEP = 20_000;
/** A sleeping guest is not woken by the pool's recall, so it looks this often. */
const SLEEP_MS = 4;

type ItemOutcome = { item: number; result: unknown } | { item: number; error: PackedError };

export function isClosed({ control }: Invitation): boolean {
  return Atomics.load(control, UNCLAIMED) === CLOSED;
}

/** The next item, or -1. A round cannot end while a claim is out, so its count is stable once a claim succeeds. */
function claimItem(control: Int32Array): number {
  for (;;) {
    const unclaimed = Atomics.load(control, UNCLAIMED);
    if (unclaimed <= 0) return -1;
    if (Atomics.compareExchange(control, UNCLAIMED, unclaimed, unclaimed - 1) === unclaimed) {
      return Atomics.load(control, COUNT) - unclaimed;
    }
  }
}

/** Returns when the counter has changed from `value`, or after a short sleep. */
function awaitChange(control: Int32Array, counter: number, value: number, spins: number): void {
  for (let spin = 0; spin < spins; spin++) if (Atomics.load(control, counter) !== value) return;
  Atomics.wait(control, counter, value, SLEEP_MS);
}

/** The threads as one worker sees them. It works alone until the pool has an idle thread to lend. */
export function workerThreads(board: Int32Array, invite: (invitation: Invitation) => void): Threads {
  const count = Atomics.load(board, BOARD.size);
  if (count === 1) return ONE_THREAD;
  return { count, open: (job, state, most = count) => leadCrew(job, state, Math.min(most, count), board, invite) };
}

function leadCrew<State, Result>(
  job: Job<State, Result>,
  state: State,
  mostThreads: number,
  board: Int32Array,
  invite: (invitation: Invitation) => void,
): Crew<Result> {
  const doItem = job.start(state);
  const inboxes: MessagePort[] = [];
  let control: Int32Array | undefined;

  /** Each invitation clones the state, so beyond the first there is one only for a thread that is free now. */
  const inviteGuests = (itemsToSpare: number): void => {
    const wanted = Math.min(mostThreads - 1, itemsToSpare);
    for (let guests = control ? Atomics.load(control, GUESTS) : 0; guests < wanted; guests++) {
      const hasTakenOne = Atomics.load(board, BOARD.free) > 0 && Atomics.sub(board, BOARD.free, 1) > 0;
      if (!hasTakenOne && (guests > 0 || Atomics.load(board, BOARD.withoutRoutine) === 0)) return;
      const { port1, port2 } = new MessageChannel();
      control ??= sharedArray(Int32Array, CONTROL_SIZE);
      Atomics.add(control, GUESTS, 1);
      inboxes.push(port1);
      port1.postMessage(state);
      invite({ job: job.name, control, port: port2 });
    }
  };

  /** Opens items from `first` on to the guests, works on them too, and waits until the guests have finished theirs. */
  const shareRest = (block: Int32Array, first: number, results: Result[]): void => {
    let forGuests = results.length - first;
    Atomics.store(block, FINISHED, 0);
    Atomics.store(block, COUNT, results.length);
    Atomics.store(block, UNCLAIMED, forGuests);
    Atomics.notify(block, UNCLAIMED);
    try {
      for (let item; (item = claimItem(block)) >= 0;) {
        forGuests--;
        inviteGuests(results.length - item - 1);
        results[item] = doItem(item);
      }
    } finally {
      // Even after a failure: the guests work in this thread's memory, which its next fit will use.
      forGuests -= Atomics.exchange(block, UNCLAIMED, 0);
      for (let seen, spins = SPINS_BEFORE_SLEEP; (seen = Atomics.load(block, FINISHED)) < forGuests; spins = 0) {
        awaitChange(block, FINISHED, seen, spins);
      }
    }
    if (Atomics.exchange(block, POSTED, 0) > 0) collect(inboxes, results);
  };

  return {
    run(count) {
      const results = new Array<Result>(count);
      for (let item = 0; item < count; item++) {
        if (!control) inviteGuests(count - item - 1);
        if (control && item < count - 1) {
          shareRest(control, item, results);
          break;
        }
        results[item] = doItem(item);
      }
      return results;
    },
    close() {
      doItem.finish?.();
      if (!control) return;
      Atomics.store(control, UNCLAIMED, CLOSED);
      Atomics.notify(control, UNCLAIMED);
      for (const inbox of inboxes) inbox.close();
    },
  };
}

function collect<Result>(inboxes: readonly MessagePort[], results: Result[]): void {
  for (const inbox of inboxes) {
    for (let received; (received = receiveMessageOnPort(inbox));) {
      const outcome = received.message as ItemOutcome;
      if ('error' in outcome) throw unpackError(outcome.error);
      results[outcome.item] = outcome.result as Result;
    }
  }
}

/** Does a crew's items until it closes or the pool needs this thread for a routine of its own. */
export function helpCrew(invitation: Invitation, board: Int32Array): void {
  const { job, control, port } = invitation;
  const post = (outcome: ItemOutcome): void => {
    port.postMessage(outcome);
    Atomics.add(control, POSTED, 1);
  };
  let doItem: ItemDoer<unknown> | undefined;
  let spins = SPINS_BEFORE_SLEEP;
  let hasFailed = false;
  while (!hasFailed && !isClosed(invitation) && Atomics.load(board, BOARD.recall) === 0) {
    const item = claimItem(control);
    if (item < 0) {
      awaitChange(control, UNCLAIMED, 0, spins);
      spins = 0;
      continue;
    }
    try {
      const result = (doItem ??= jobNamed(job).start(receiveMessageOnPort(port)?.message))(item);
      if (result !== undefined) post({ item, result });
    } catch (error) {
      post({ item, error: packError(error) });
      hasFailed = true;
    }
    Atomics.add(control, FINISHED, 1);
    Atomics.notify(control, FINISHED);
    spins = SPINS_BEFORE_SLEEP;
  }
  doItem?.finish?.();
  Atomics.sub(control, GUESTS, 1);
  port.close();
}
