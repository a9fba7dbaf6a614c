import { Worker, type MessagePort } from 'node:worker_threads';
import { CancelledError, messageOf, unpackError } from '../base/errors';
import { isClosed } from './crew';
import { IDLE_THREADS, recallFlag, type CrewCall, type FromWorker, type ToWorker, type WorkerSetup } from './messages';
import { sharedArray } from './shared';
import type { Placement, Pool, PoolTask } from './task';

/** Started at once, so that they load while the table is read. More start only when there is work for them. */
const EAGER_THREADS = 2;

interface Assignment {
  readonly name: string;
  readonly common: object;
  readonly args: unknown;
  readonly affinity?: string;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

interface OpenCrew {
  readonly leader: Seat;
  readonly call: CrewCall;
  /** One for each thread that may still join. */
  readonly ports: MessagePort[];
}

interface Seat {
  readonly index: number;
  worker?: Worker;
  /** The common values that its worker holds. */
  keys: Map<object, number>;
  affinity?: string;
  task?: Assignment;
  helping?: OpenCrew;
}

/** Runs tasks on worker threads, and lends idle threads to the fits that are still going. */
export class ThreadPool implements Pool {
  private readonly seats: Seat[];
  private readonly board: Int32Array;
  private readonly urgent: Assignment[] = [];
  private readonly ordinary: Assignment[] = [];
  private crews: OpenCrew[] = [];
  private closed = false;

  constructor(
    private readonly script: string,
    size: number,
  ) {
    this.board = sharedArray(Int32Array, recallFlag(size));
    this.seats = Array.from({ length: size }, (_, index) => ({ index, keys: new Map() }));
    for (const seat of this.seats.slice(0, EAGER_THREADS)) this.workerAt(seat);
  }

  run<Common extends object, Args, Result>(
    task: PoolTask<Common, Args, Result>,
    common: Common,
    args: Args,
    { urgent, affinity }: Placement = {},
  ): Promise<Result> {
    if (this.closed) return Promise.reject(new CancelledError());
    return new Promise((resolve, reject) => {
      (urgent ? this.urgent : this.ordinary).push({ name: task.name, common, args, affinity, resolve, reject });
      this.dispatch();
    });
  }

  close(): void {
    this.closed = true;
    for (const seat of this.seats) this.vacate(seat, new CancelledError());
    for (const waiting of [...this.urgent.splice(0), ...this.ordinary.splice(0)]) waiting.reject(new CancelledError());
  }

  private dispatch(): void {
    if (this.closed) return;
    this.crews = this.crews.filter((crew) => !isClosed(crew.call));
    for (let idle; (idle = this.seats.filter((seat) => !seat.task && !seat.helping)).length > 0;) {
      const task = this.urgent.shift() ?? this.ordinary.shift();
      const crew = this.crews.find(({ ports }) => ports.length > 0);
      if (task) this.assign(idle.find((seat) => seat.worker && seat.affinity === task.affinity) ?? idle[0], task);
      else if (crew) this.lend(idle[0], crew);
      else break;
    }
    const hasBacklog = this.urgent.length + this.ordinary.length > 0;
    for (const seat of this.seats) Atomics.store(this.board, recallFlag(seat.index), hasBacklog ? 1 : 0);
    // A thread that is helping counts as idle: its crew may be about to close.
    Atomics.store(this.board, IDLE_THREADS, hasBacklog ? 0 : this.seats.filter((seat) => !seat.task).length);
  }

  private assign(seat: Seat, task: Assignment): void {
    const worker = this.workerAt(seat);
    seat.task = task;
    seat.affinity = task.affinity ?? seat.affinity;
    if (!seat.keys.has(task.common)) {
      worker.postMessage({ kind: 'common', key: seat.keys.size, value: task.common } satisfies ToWorker);
      seat.keys.set(task.common, seat.keys.size);
    }
    worker.postMessage({
      kind: 'task',
      name: task.name,
      key: seat.keys.get(task.common)!,
      args: task.args,
    } satisfies ToWorker);
  }

  private lend(seat: Seat, crew: OpenCrew): void {
    const port = crew.ports.pop()!;
    seat.helping = crew;
    this.workerAt(seat).postMessage({ kind: 'join', call: crew.call, port } satisfies ToWorker, [port]);
  }

  private workerAt(seat: Seat): Worker {
    if (seat.worker) return seat.worker;
    const workerData: WorkerSetup = { index: seat.index, size: this.seats.length, board: this.board };
    const worker = new Worker(this.script, { workerData, execArgv: [], stdout: true });
    // Standard output is kept for results, whatever a user's own step prints.
    worker.stdout.on('data', (chunk: Buffer) => process.stderr.write(chunk));
    const whileSeated =
      <T>(handle: (value: T) => void) =>
      (value: T) => {
        if (seat.worker !== worker) return;
        handle(value);
        this.dispatch();
      };
    worker.on(
      'message',
      whileSeated((message: FromWorker) => this.receive(seat, message)),
    );
    worker.on(
      'error',
      whileSeated((error) => this.lose(seat, messageOf(error))),
    );
    worker.on(
      'exit',
      whileSeated((status: number) => this.lose(seat, `it exited with status ${status}`)),
    );
    return (seat.worker = worker);
  }

  private receive(seat: Seat, message: FromWorker): void {
    if (message.kind === 'recruit') {
      this.crews.push({ leader: seat, call: message.call, ports: message.ports });
    } else if (message.kind === 'left') {
      seat.helping!.ports.push(message.port);
      seat.helping = undefined;
    } else {
      const task = seat.task!;
      seat.task = undefined;
      if (message.kind === 'result') task.resolve(message.result);
      else task.reject(unpackError(message.error));
    }
  }

  /** A crew cannot finish without any one of its threads, so they all go; fresh ones take the next tasks. */
  private lose(seat: Seat, reason: string): void {
    const leader = seat.helping && !isClosed(seat.helping.call) ? seat.helping.leader : seat;
    const error = new Error(`The thread that was fitting it stopped: ${reason}`);
    for (const other of this.seats) {
      if (other === seat || other === leader || other.helping?.leader === leader) this.vacate(other, error);
    }
  }

  private vacate(seat: Seat, error: Error): void {
    void seat.worker?.terminate();
    seat.task?.reject(error);
    seat.worker = seat.task = seat.helping = undefined;
    seat.keys = new Map();
    this.crews = this.crews.filter((crew) => crew.leader !== seat);
  }
}
