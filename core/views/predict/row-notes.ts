import { countOf, joinWords, quote, quoteList } from '../../foundation/base/text';
import { LINES_IN_NOTE, warning } from '../../table/notes';
import type { ReadNote } from '../../table/source';
import { cellText, formatDate, isCoded, type CodedColumn, type NumberColumn, type Table } from '../../table/table';
import type { InputColumn } from '../../experiment/record/run';
import type { Refusal } from './routine';

const EXAMPLES = 3;
/** How far past the training range a value must lie, as a share of that range. A test set reaches a little past it. */
const FAR = 0.5;

/** Rows with one thing in common, counted over all batches. */
class Tally {
  count = 0;
  readonly lines: number[] = [];
  readonly examples = new Set<string>();

  add(line: number, example?: () => string): void {
    this.count++;
    if (this.lines.length < LINES_IN_NOTE) this.lines.push(line);
    if (example && this.examples.size < EXAMPLES) this.examples.add(example());
  }
}

/** Counts the rows that are unlike the training rows, and those that could not be predicted. */
export class RowNotes {
  private readonly novel = new Map<InputColumn, Tally>();
  private readonly refused = new Map<string, Tally & { reason: string }>();

  constructor(
    inputs: readonly InputColumn[],
    /** Says where rows are, as in `lines 4 and 9`. */
    private readonly where: (lines: readonly number[], count: number) => string,
  ) {
    for (const input of inputs) this.novel.set(input, new Tally());
  }

  addRows(table: Table, lines: Int32Array): void {
    const columns = new Map(table.columns.map((column) => [column.name, column]));
    for (const [input, tally] of this.novel) {
      const column = columns.get(input.name)!;
      const isNovel = isCoded(column) ? isUnseen(column, input) : isFar(column, input);
      for (let row = 0; row < table.rows; row++) if (isNovel(row)) tally.add(lines[row], () => cellText(column, row)!);
    }
  }

  addRefusals(refusals: readonly Refusal[], lines: Int32Array): void {
    for (const { reason, rows } of refusals) {
      // Reasons that differ only in the value they cite are one reason.
      const key = reason.replace(/("[^"]*")|-?\d[\d.e+-]*/g, '$1');
      if (!this.refused.has(key)) this.refused.set(key, Object.assign(new Tally(), { reason }));
      for (const row of rows) this.refused.get(key)!.add(lines[row]);
    }
  }

  firstRefusal(): { reason: string; line: number } | undefined {
    const [first] = this.refused.values();
    return first && { reason: first.reason, line: first.lines[0] };
  }

  notes(): ReadNote[] {
    const refusals = [...this.refused.values()].map(({ count, lines, reason }) => {
      lines.sort((a, b) => a - b);
      const rows = `${countOf(count, 'row')} (${this.where(lines, count)}) ${count === 1 ? 'has' : 'have'}`;
      return warning('not-predicted', `${rows} no prediction. ${reason}`, { lines });
    });
    const novelties = [...this.novel]
      .filter(([, { count }]) => count > 0)
      .map(([input, tally]) => this.noveltyNote(input, tally));
    return [...refusals, ...novelties];
  }

  private noveltyNote({ name, type, min, max, levels }: InputColumn, { count, lines, examples }: Tally): ReadNote {
    const rows = `in ${countOf(count, 'row')} (${this.where(lines, count)})`;
    const subject = { column: name, lines };
    const shown = [...examples];
    const more = count > shown.length && shown.length === EXAMPLES ? 'such as ' : '';
    if (levels) {
      const what = shown.length === 1 ? 'a category' : 'categories';
      const message = `Column ${quote(name)} has ${what} unseen in training ${rows}: ${more}${quoteList(shown)}.`;
      return warning('unseen-categories', message, subject);
    }
    const [low, high] = [min!, max!].map((value) =>
      type === 'date' ? formatDate(value) : Number(value.toPrecision(6)),
    );
    const message = `Column ${quote(name)} is far outside its training range of ${low} to ${high} ${rows}: ${more}${joinWords(shown)}. Predictions there are unreliable.`;
    return warning('outside-range', message, subject);
  }
}

function isUnseen({ levels, codes }: CodedColumn, input: InputColumn): (row: number) => boolean {
  const seen = new Set(input.levels ?? levels);
  const unseen = levels.map((level) => !seen.has(level));
  return (row) => codes[row] >= 0 && unseen[codes[row]];
}

function isFar({ values }: NumberColumn, { min = NaN, max = NaN }: InputColumn): (row: number) => boolean {
  const margin = FAR * (max - min);
  return (row) => values[row] < min - margin || values[row] > max + margin;
}
