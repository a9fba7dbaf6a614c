import { isAscii } from 'node:buffer';

/** So few words are sorted sooner than 257 buckets are cleared and counted. */
const INSERTION_SORT_BELOW = 24;
/** Safely under V8's limit on a string's length. */
const LONGEST_STRING = 2 ** 28;

/** Numbers the different byte strings that it is given, from 0. They stay off the heap until `text` is asked for. */
export class Dictionary {
  size = 0;
  private bytes = Buffer.allocUnsafe(64);
  /** Word `w` is `bytes[offsets[w] … offsets[w + 1])`. */
  private offsets = new Uint32Array(9);
  /** Open addressing, at most half full. A slot is a hash and a word's number plus one, or two zeros. */
  private slots = new Int32Array(32);

  /** The word's number, or -1. */
  find(source: Uint8Array, start: number, end: number): number {
    return this.slots[this.slotOf(source, start, end, hashBytes(source, start, end)) + 1] - 1;
  }

  add(source: Uint8Array, start: number, end: number): number {
    const hash = hashBytes(source, start, end);
    const slot = this.slotOf(source, start, end, hash);
    const known = this.slots[slot + 1];
    return known !== 0 ? known - 1 : this.insert(source, start, end, hash, slot);
  }

  addText(text: string): number {
    const bytes = Buffer.from(text);
    return this.add(bytes, 0, bytes.length);
  }

  text(word: number): string {
    return this.bytes.toString('utf8', this.offsets[word], this.offsets[word + 1]);
  }

  /** Every word, by number. */
  texts(): string[] {
    const { offsets, size } = this;
    const used = this.bytes.subarray(0, offsets[size]);
    // Slicing one string is several times quicker than decoding each word.
    const all = used.length < LONGEST_STRING && isAscii(used) ? used.toString('latin1') : undefined;
    const texts = new Array<string>(size);
    for (let word = 0; word < size; word++)
      texts[word] = all?.slice(offsets[word], offsets[word + 1]) ?? this.text(word);
    return texts;
  }

  /** Sorts word numbers by code point, which is the order of their UTF-8. MSD radix sort: no string is compared. */
  sort(words: Int32Array): void {
    const { bytes, offsets } = this;
    const keyAt = (word: number, depth: number) =>
      offsets[word] + depth < offsets[word + 1] ? bytes[offsets[word] + depth] + 1 : 0;
    const precedes = (a: number, b: number, depth: number) => {
      while (keyAt(a, depth) === keyAt(b, depth)) depth++;
      return keyAt(a, depth) < keyAt(b, depth);
    };
    const spare = new Int32Array(words.length);
    const keys = new Uint16Array(words.length);
    const places = new Int32Array(257);
    const pending = [0, words.length, 0];
    while (pending.length > 0) {
      const depth = pending.pop()!;
      const to = pending.pop()!;
      const from = pending.pop()!;
      if (to - from < INSERTION_SORT_BELOW) {
        for (let i = from + 1; i < to; i++) {
          const word = words[i];
          let j = i;
          for (; j > from && precedes(word, words[j - 1], depth); j--) words[j] = words[j - 1];
          words[j] = word;
        }
        continue;
      }
      places.fill(0);
      for (let i = from; i < to; i++) places[(keys[i] = keyAt(words[i], depth))]++;
      for (let key = 0, place = from; key < places.length; key++) {
        const count = places[key];
        if (count > 1) pending.push(place, place + count, depth + 1);
        places[key] = place;
        place += count;
      }
      for (let i = from; i < to; i++) spare[places[keys[i]]++] = words[i];
      for (let i = from; i < to; i++) words[i] = spare[i];
    }
  }

  private slotOf(source: Uint8Array, start: number, end: number, hash: number): number {
    const { slots, offsets, bytes } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1];
      if (entry === 0) return slot;
      if (slots[slot] !== hash) continue;
      let stored = offsets[entry - 1];
      if (offsets[entry] - stored !== end - start) continue;
      let at = start;
      while (at < end && source[at] === bytes[stored++]) at++;
      if (at === end) return slot;
    }
  }

  private insert(source: Uint8Array, start: number, end: number, hash: number, slot: number): number {
    let to = this.offsets[this.size];
    const needed = to + end - start;
    if (needed > this.bytes.length) {
      const longer = Buffer.allocUnsafe(Math.min(2 * needed, 2 ** 32 - 1));
      this.bytes.copy(longer, 0, 0, to);
      this.bytes = longer;
    }
    const { bytes } = this;
    for (let at = start; at < end; at++) bytes[to++] = source[at];
    this.offsets[++this.size] = to;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (this.size === this.offsets.length - 1) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    const offsets = new Uint32Array(2 * this.size + 1);
    offsets.set(this.offsets);
    this.offsets = offsets;
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

/** FNV-1a, with the high bits folded into the low ones that choose a slot. */
function hashBytes(source: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at], 0x01000193);
  return hash ^ (hash >>> 15);
}
