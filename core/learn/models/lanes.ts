// A lane is the working memory of one thread within a fit.
import { MAX_WORKSPACE_BYTES } from '../../foundation/numeric/kernel-memory';
import { affordableThreads } from '../../foundation/threads/memory-figures';

/** How many lanes to set aside beside `fixedBytes`: as many as are wanted, fit and can be afforded, but at least one. */
export function laneCount(wanted: number, fixedBytes: number, laneBytes: number): number {
  return affordableThreads(Math.min(wanted, Math.floor((MAX_WORKSPACE_BYTES - fixedBytes) / laneBytes)), laneBytes);
}

/** Threads join a crew unannounced, so each claims a lane for each item. */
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
