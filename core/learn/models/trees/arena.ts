import { type Kernel, MAX_WORKSPACE_BYTES, type Workspace } from '../../../foundation/numeric/kernel';

/** The system backs only the pages that are touched, so a generous size costs nothing. */
const SMALLEST_BYTES = 2 ** 27;

/**
 * Shared memory for one fit at a time, kept from fit to fit. The collector feels no pressure from shared memory, so
 * a search that opened some for every fit would pile it up.
 */
export class Arena<Exports> {
  private kept?: { space: Workspace<Exports>; bytes: number; top: number };

  constructor(private readonly kernel: Kernel<Exports>) {}

  /** Lends `bytes` of memory with arbitrary contents for the length of a call. */
  lend<Result>(bytes: number, work: (space: Workspace<Exports>) => Result): Result {
    const lent = this.kept && this.kept.bytes >= bytes ? this.kept : this.open(bytes);
    this.kept = undefined;
    lent.space.top = lent.top;
    const result = work(lent.space);
    // After a failure another thread may still be writing, so the memory is kept only on success.
    this.kept = lent;
    return result;
  }

  private open(wanted: number): { space: Workspace<Exports>; bytes: number; top: number } {
    // Room to spare, as the refit that follows the folds has more rows.
    const bytes = Math.max(wanted, Math.min(MAX_WORKSPACE_BYTES, Math.max(SMALLEST_BYTES, 2 * wanted)));
    const space = this.kernel.open(bytes, { shared: true });
    return { space, bytes, top: space.top };
  }
}

/** How many stretches of `laneBytes` to set aside beside `fixedBytes`: as many as wanted and as fit, but at least one. */
export function laneCount(wanted: number, fixedBytes: number, laneBytes: number): number {
  return Math.max(1, Math.min(wanted, Math.floor((MAX_WORKSPACE_BYTES - fixedBytes) / laneBytes)));
}

/** Working memory for one thread at a time. Threads join a crew unannounced, so each claims a lane for each item. */
export class Lanes {
  private last = 0;

  /** `claims` is a zeroed shared word for each lane. */
  constructor(private readonly claims: Int32Array) {}

  use<Result>(work: (lane: number) => Result): Result {
    const { claims } = this;
    for (let tries = 1; Atomics.compareExchange(claims, this.last, 0, 1) !== 0; tries++) {
      if (tries > claims.length) Atomics.wait(claims, this.last, 1, 1);
      this.last = (this.last + 1) % claims.length;
    }
    try {
      return work(this.last);
    } finally {
      Atomics.store(claims, this.last, 0);
    }
  }
}
