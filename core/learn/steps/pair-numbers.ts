/** Numbers pairs of integers 0, 1, 2… as they are first seen: a hash table that allocates nothing for an entry. */
export class PairNumbers {
  size = 0;
  /** The pair with number n is at 2n and 2n + 1. */
  pairs: Int32Array;
  /** One more than a pair's number, or 0 where free. At most half are in use. */
  private slots: Int32Array;

  constructor(expected = 256) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * expected + 2)));
    this.pairs = new Int32Array(this.slots.length);
  }

  /** -1 for a pair that was never added. */
  find(first: number, second: number): number {
    return this.slots[this.slotOf(first, second)] - 1;
  }

  add(first: number, second: number): number {
    const slot = this.slotOf(first, second);
    if (this.slots[slot]) return this.slots[slot] - 1;
    this.pairs[2 * this.size] = first;
    this.pairs[2 * this.size + 1] = second;
    this.slots[slot] = ++this.size;
    if (2 * this.size === this.slots.length) this.grow();
    return this.size - 1;
  }

  private slotOf(first: number, second: number): number {
    const { slots, pairs } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(Math.imul(first, 0x9e3779b1) + second, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[slot];
      if (entry === 0 || (pairs[2 * entry - 2] === first && pairs[2 * entry - 1] === second)) return slot;
    }
  }

  private grow(): void {
    const { pairs } = this;
    this.slots = new Int32Array(2 * pairs.length);
    this.pairs = new Int32Array(2 * pairs.length);
    this.pairs.set(pairs);
    for (let n = 0; n < this.size; n++) this.slots[this.slotOf(pairs[2 * n], pairs[2 * n + 1])] = n + 1;
  }
}
