import { countOf } from '../../foundation/base/text';
import { describeLines, LINES_IN_NOTE, warning } from '../../table/notes';
import type { ReadNote } from '../../table/source';
import type { Refusal } from './routine';

/** Counts, over all batches, the rows that could not be predicted. */
export class Refusals {
  private readonly byReason = new Map<string, { readonly reason: string; readonly lines: number[]; count: number }>();

  add(refusals: readonly Refusal[], lines: Int32Array): void {
    for (const { reason, rows } of refusals) {
      // Reasons that differ only in the value they cite are one reason.
      const key = reason.replace(/("[^"]*")|-?\d[\d.e+-]*/g, '$1');
      if (!this.byReason.has(key)) this.byReason.set(key, { reason, lines: [], count: 0 });
      const tally = this.byReason.get(key)!;
      for (const row of rows) if (tally.count++ < LINES_IN_NOTE) tally.lines.push(lines[row]);
    }
  }

  first(): { reason: string; line: number } | undefined {
    const [first] = this.byReason.values();
    return first && { reason: first.reason, line: first.lines[0] };
  }

  notes(): ReadNote[] {
    return [...this.byReason.values()].map(({ count, lines, reason }) => {
      lines.sort((a, b) => a - b);
      const rows = `${countOf(count, 'row')} (${describeLines(lines, count)}) ${count === 1 ? 'has' : 'have'}`;
      return warning('not-predicted', `${rows} no prediction. ${reason}`, { lines });
    });
  }
}
