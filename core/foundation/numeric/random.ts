const STATE_SIZE = 624;
const TWIST_OFFSET = 397;

/** MT19937 (Matsumoto and Nishimura), drawn from as NumPy's legacy `RandomState` does, so a seed picks the same rows. */
export class RandomState {
  private readonly state = new Uint32Array(STATE_SIZE);
  private position = STATE_SIZE;

  constructor(seed: number) {
    this.state[0] = seed;
    for (let i = 1; i < STATE_SIZE; i++) {
      const previous = this.state[i - 1];
      this.state[i] = Math.imul(1812433253, previous ^ (previous >>> 30)) + i;
    }
  }

  uint32(): number {
    if (this.position === STATE_SIZE) this.twist();
    let bits = this.state[this.position++];
    bits ^= bits >>> 11;
    bits ^= (bits << 7) & 0x9d2c5680;
    bits ^= (bits << 15) & 0xefc60000;
    return (bits ^ (bits >>> 18)) >>> 0;
  }

  /** Uniform on [0, 1) with 53 random bits, as `random_sample`. */
  uniform(): number {
    return ((this.uint32() >>> 5) * 2 ** 26 + (this.uint32() >>> 6)) / 2 ** 53;
  }

  /** Uniform on 0 … bound - 1 by masked rejection, as `randint(bound)`. A bound of 1 draws nothing. */
  below(bound: number): number {
    const largest = bound - 1;
    if (largest <= 0) return 0;
    const mask = -1 >>> Math.clz32(largest);
    for (;;) {
      const value = (this.uint32() & mask) >>> 0;
      if (value <= largest) return value;
    }
  }

  /** Fisher-Yates from the end, in place, as `shuffle`. */
  shuffle<T>(items: { length: number; [index: number]: T }): void {
    // The draws of `below`. A rejected one exchanges an item with itself, as a branch would often be guessed wrong.
    for (let i = items.length - 1; i > 0;) {
      const beyond = ((this.uint32() & (-1 >>> Math.clz32(i))) - i - 1) | 0;
      const accepted = beyond >> 31;
      const j = i + ((beyond + 1) & accepted);
      const held = items[i];
      items[i] = items[j];
      items[j] = held;
      i += accepted;
    }
  }

  permutation(count: number): Int32Array {
    const order = indexRange(count);
    this.shuffle(order);
    return order;
  }

  private twist(): void {
    const { state } = this;
    const wrapsAt = STATE_SIZE - TWIST_OFFSET;
    for (let i = 0; i < wrapsAt; i++) state[i] = twisted(state[i], state[i + 1], state[i + TWIST_OFFSET]);
    for (let i = wrapsAt; i < STATE_SIZE - 1; i++) state[i] = twisted(state[i], state[i + 1], state[i - wrapsAt]);
    state[STATE_SIZE - 1] = twisted(state[STATE_SIZE - 1], state[0], state[TWIST_OFFSET - 1]);
    this.position = 0;
  }
}

/** Masks in place of a branch, which on a random bit would be mispredicted half the time. */
function twisted(word: number, next: number, far: number): number {
  const joined = (word & 0x80000000) | (next & 0x7fffffff);
  return far ^ (joined >>> 1) ^ (-(joined & 1) & 0x9908b0df);
}

/** 0, 1, … count - 1 */
export function indexRange(count: number): Int32Array {
  const indexes = new Int32Array(count);
  for (let i = 0; i < count; i++) indexes[i] = i;
  return indexes;
}
