// What a sheet says of its cells only after them, or in other parts: merged cells, its length, and its tables' totals.
import { throwIfCancelled } from '../../foundation/base/errors';
import type { MergedRange } from '../csv/stacked-header';
import type { Archive } from './archive';
import { columnLetters, columnOf, type SheetRow } from './sheet-cells';
import { relationsOf } from './workbook';
import { readXml } from './xml';

const MERGE_TAG = /<(?:\w+:)?mergeCell\s[^<>]*?\bref=["']([^"'<>]*)["']/g;
const ROW_OR_VALUE_END = /<\/(?:\w+:)?(row)>|[^>]<\/(?:\w+:)?[vt]>/g;
/** Room for a tag that two pieces of the sheet share. */
const LONGEST_TAG = 200;

function rangeOf(reference = ''): MergedRange | undefined {
  const [, from, top, to, bottom] = /^([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)$/i.exec(reference.replaceAll('$', '')) ?? [];
  return from ? { top: Number(top), bottom: Number(bottom), left: columnOf(from), right: columnOf(to) } : undefined;
}

export function referenceOf({ top, bottom, left, right }: MergedRange): string {
  return `${columnLetters(left)}${top}:${columnLetters(right)}${bottom}`;
}

/** From top to bottom. They are listed after the cells, and a search of the bytes is far quicker than parsing up to them. */
export async function readMerges(archive: Archive, part: string, signal?: AbortSignal): Promise<MergedRange[]> {
  const merges: MergedRange[] = [];
  let rest = '';
  for await (const chunk of archive.unpack(part)) {
    throwIfCancelled(signal);
    const seam = rest + chunk.toString('latin1', 0, LONGEST_TAG);
    if (!seam.includes('mergeCell') && !chunk.includes('mergeCell')) {
      rest = (rest + chunk.toString('latin1', Math.max(0, chunk.length - LONGEST_TAG))).slice(-LONGEST_TAG);
      continue;
    }
    const text = rest + chunk.toString('latin1');
    let end = 0;
    for (const match of text.matchAll(MERGE_TAG)) {
      const range = rangeOf(match[1]);
      if (range) merges.push(range);
      end = match.index + match[0].length;
    }
    rest = text.slice(Math.max(end, text.length - LONGEST_TAG));
  }
  return merges.sort((a, b) => a.top - b.top);
}

/** How many rows have a value. The sheet's own `dimension` may be false, or count cells that only have a style. */
export async function countFilledRows(archive: Archive, part: string, signal?: AbortSignal): Promise<number> {
  let [count, isCounted, rest] = [0, false, ''];
  for await (const chunk of archive.unpack(part)) {
    throwIfCancelled(signal);
    const text = rest + chunk.toString('latin1');
    const end = text.lastIndexOf('>') + 1;
    for (const [, row] of text.slice(0, end).matchAll(ROW_OR_VALUE_END)) {
      if (!row && !isCounted) count++;
      isCounted = !row;
    }
    rest = text.slice(Math.max(end, text.length - LONGEST_TAG));
  }
  return count;
}

/** The row of totals of each of the sheet's Excel tables that has one. */
export async function readTotalsRows(archive: Archive, part: string): Promise<MergedRange[]> {
  const found: MergedRange[] = [];
  for (const relation of await relationsOf(archive, part)) {
    if (relation.type !== 'table' || !archive.entry(relation.part)) continue;
    await readXml(archive, relation.part, {
      open(tag, { ref, totalsRowCount }) {
        const range = tag === 'table' && Number(totalsRowCount) > 0 && rangeOf(ref);
        if (range) found.push({ ...range, top: range.bottom });
      },
    });
  }
  return found;
}

/** Gives the value of a cell that is merged down the sheet to each of its rows. A range is never spelt out. */
export class MergeFiller {
  /** The ranges that gave a value. */
  readonly used = new Set<MergedRange>();
  private readonly open = new Map<number, { range: MergedRange; source: SheetRow }>();
  private next = 0;

  constructor(private readonly merges: readonly MergedRange[]) {}

  /** Rows must come in order. */
  fill(row: SheetRow): void {
    const { merges, open } = this;
    for (const [column, { range, source }] of open) {
      if (range.bottom < row.line) open.delete(column);
      else if (row.cells[column] === undefined) {
        row.cells[column] = source.cells[column];
        row.kinds[column] = source.kinds[column];
        this.used.add(range);
      }
    }
    for (; this.next < merges.length && merges[this.next].top <= row.line; this.next++) {
      const range = merges[this.next];
      if (range.top === row.line && row.cells[range.left] !== undefined) open.set(range.left, { range, source: row });
    }
  }
}
