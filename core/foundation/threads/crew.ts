import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { packError, unpackError, type PackedError } from '../base/errors';
import { jobNamed, ONE_THREAD, type Crew, type Job, type Threads } from './job';
import { IDLE_THREADS, recallFlag, type CrewCall, type WorkerSetup } from './messages';
import { sharedArray } from './shared';

// A crew's control block. Each counter has its own cache line.
const UNCLAIMED = 0;
const FINISHED = 16;
const COUNT = 32;
const POSTED = 33;
const CONTROL_SIZE = 48;
const CLOSED = -1;

/** Rounds can be microseconds apart, which is less than it takes to wake a sleeping thread. */
const SPINS_BEFORE_SLEEP = 20_000;
const SLEEP_MS = 4;

type ItemOutcome = { item: number; result: unknown } | { item: number; error: PackedError };

export function isClosed({ control }: CrewCall): boolean {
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
export function workerThreads(setup: WorkerSetup, recruit: (call: CrewCall, ports: MessagePort[]) => void): Threads {
  if (setup.size === 1) return ONE_THREAD;

  function open<State, Result>(job: Job<State, Result>, state: State): Crew<Result> {
    const doItem = job.start(state);
    let control: Int32Array | undefined;
    let inboxes: MessagePort[] = [];

    const recruitHelpers = (): Int32Array => {
      const channels = Array.from({ length: setup.size - 1 }, () => new MessageChannel());
      const created = sharedArray(Int32Array, CONTROL_SIZE);
      inboxes = channels.map((channel) => channel.port1);
      recruit(
        { job: job.name, state, control: created },
        channels.map((channel) => channel.port2),
      );
      return created;
    };

    const shareRest = (block: Int32Array, first: number, results: Result[]): void => {
      const shared = results.length - first;
      Atomics.store(block, FINISHED, 0);
      Atomics.store(block, COUNT, results.length);
      Atomics.store(block, UNCLAIMED, shared);
      Atomics.notify(block, UNCLAIMED);
      let own = 0;
      for (let item; (item = claimItem(block)) >= 0; own++) results[item] = doItem(item);
      for (let seen, spins = SPINS_BEFORE_SLEEP; (seen = Atomics.load(block, FINISHED)) < shared - own; spins = 0) {
        awaitChange(block, FINISHED, seen, spins);
      }
      if (Atomics.exchange(block, POSTED, 0) > 0) collect(inboxes, results);
    };

    return {
      run(count) {
        const results = new Array<Result>(count);
        for (let item = 0; item < count; item++) {
          if (item < count - 1 && (control || Atomics.load(setup.board, IDLE_THREADS) > 0)) {
            shareRest((control ??= recruitHelpers()), item, results);
            break;
          }
          results[item] = doItem(item);
        }
        return results;
      },
      close() {
        if (!control) return;
        Atomics.store(control, UNCLAIMED, CLOSED);
        Atomics.notify(control, UNCLAIMED);
        for (const inbox of inboxes) inbox.close();
      },
    };
  }
  return { count: setup.size, open };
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

/** Does a crew's items until it closes or the pool needs this thread for a task of its own. */
export function helpCrew(call: CrewCall, port: MessagePort, setup: WorkerSetup): void {
  const { control } = call;
  const post = (outcome: ItemOutcome): void => {
    port.postMessage(outcome);
    Atomics.add(control, POSTED, 1);
  };
  let doItem: ((item: number) => unknown) | undefined;
  let spins = SPINS_BEFORE_SLEEP;
  while (!isClosed(call) && Atomics.load(setup.board, recallFlag(setup.index)) === 0) {
    const item = claimItem(control);
    if (item < 0) {
      awaitChange(control, UNCLAIMED, 0, spins);
      spins = 0;
      continue;
    }
    try {
      const result = (doItem ??= jobNamed(call.job).start(call.state))(item);
      if (result !== undefined) post({ item, result });
    } catch (error) {
      post({ item, error: packError(error) });
    }
    Atomics.add(control, FINISHED, 1);
    Atomics.notify(control, FINISHED);
    spins = SPINS_BEFORE_SLEEP;
  }
}
