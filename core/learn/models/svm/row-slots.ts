/** Which row each slot of a cache holds. When all are taken, the least recently used gives way. */
export class RowSlots {
  /** Slots `0 … used - 1` hold a row. */
  used = 0;
  private capacity = 0;
  private clock = 0;
  private readonly slotOfRow: Int32Array;
  private readonly rowOfSlot: Int32Array;
  private readonly lastUse: Float64Array;

  constructor(rows: number) {
    this.slotOfRow = new Int32Array(rows);
    this.rowOfSlot = new Int32Array(rows);
    this.lastUse = new Float64Array(rows);
  }

  clear(capacity: number): void {
    this.slotOfRow.fill(-1);
    this.used = 0;
    this.capacity = capacity;
  }

  /** The row's slot, or -1. */
  find(row: number): number {
    const slot = this.slotOfRow[row];
    if (slot >= 0) this.lastUse[slot] = ++this.clock;
    return slot;
  }

  claim(row: number): number {
    const { lastUse } = this;
    let slot = 0;
    if (this.used < this.capacity) {
      slot = this.used++;
    } else {
      for (let other = 1; other < this.used; other++) if (lastUse[other] < lastUse[slot]) slot = other;
      this.slotOfRow[this.rowOfSlot[slot]] = -1;
    }
    this.rowOfSlot[slot] = row;
    this.slotOfRow[row] = slot;
    lastUse[slot] = ++this.clock;
    return slot;
  }

  /** Keeps the rows marked as wanted and closes the gaps, calling `move` for each in order. */
  retain(wanted: Uint8Array, capacity: number, move: (from: number, to: number) => void): void {
    let kept = 0;
    for (let slot = 0; slot < this.used; slot++) {
      const row = this.rowOfSlot[slot];
      this.slotOfRow[row] = wanted[row] ? kept : -1;
      if (!wanted[row]) continue;
      this.rowOfSlot[kept] = row;
      this.lastUse[kept] = this.lastUse[slot];
      move(slot, kept++);
    }
    this.used = kept;
    this.capacity = capacity;
  }
}
