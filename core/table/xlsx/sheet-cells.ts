import { CellKind } from '../cells/block';
import { LINES_IN_NOTE } from '../notes';
import type { TypedRow } from '../rows/typed-file';
import { formatDays, type NumberStyle } from './number-styles';
import { unescapeText, type Attributes, type XmlListener } from './xml';

/** A sheet's last column, XFD. */
const LAST_COLUMN = 16_383;
/** Digits that only binary fractions have, as in 1.1000000000000001. */
const BINARY_NOISE = /(00000|99999)\d\d?(E|$)/;

export interface SheetRow extends TypedRow {
  readonly cells: (string | undefined)[];
  readonly kinds: CellKind[];
  /** The columns whose cells are shown as percentages. */
  percents?: number[];
}

/** Cells with something in common. */
export class CellCount {
  count = 0;
  readonly lines: number[] = [];
  private first = '';

  get example(): string {
    return this.count > 1 ? `such as ${this.first}` : this.first;
  }

  add(line: number, example: () => string): void {
    if (this.count++ === 0) this.first = example();
    if (this.lines.length < LINES_IN_NOTE && this.lines.at(-1) !== line) this.lines.push(line);
  }
}

/** `A` for 0, `AA` for 26. */
export function columnLetters(column: number): string {
  return (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));
}

export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0, code; (code = reference.charCodeAt(at)) >= 65; at++) column = 26 * column + (code & 31);
  return column - 1;
}

/** Gathers a sheet's filled rows from its XML. */
export class SheetCells implements XmlListener {
  /** Errors such as `#DIV/0!`, and formulas with no saved value. Both are left empty. */
  readonly errors = new CellCount();
  readonly unsaved = new CellCount();
  /** The last row with a value that no formula made. */
  lastTypedLine = 0;
  private rows: SheetRow[] = [];
  private row: SheetRow = { line: 0, cells: [], kinds: [] };
  private column = -1;
  private cell: Attributes = {};
  private value = '';
  private inValue = false;
  private inReading = false;
  private hasFormula = false;

  constructor(
    private readonly texts: readonly string[],
    private readonly styles: readonly NumberStyle[],
    private readonly is1904: boolean,
  ) {}

  /** The rows that have ended since the last call. */
  take(): SheetRow[] {
    const { rows } = this;
    this.rows = [];
    return rows;
  }

  open(name: string, attributes: Attributes): void {
    if (name === 'c') {
      this.column = attributes.r ? columnOf(attributes.r) : this.column + 1;
      this.cell = attributes;
      this.value = '';
      this.hasFormula = false;
    } else if (name === 'v' || name === 't') this.inValue = !this.inReading;
    else if (name === 'f') this.hasFormula = true;
    else if (name === 'rPh') this.inReading = true;
    else if (name === 'row') {
      this.row = { line: Math.max(Number(attributes.r) || 0, this.row.line + 1), cells: [], kinds: [] };
      this.column = -1;
    }
  }

  text(text: string): void {
    if (this.inValue) this.value += text;
  }

  close(name: string): void {
    this.inValue = false;
    if (name === 'c') this.endCell();
    else if (name === 'rPh') this.inReading = false;
    else if (name === 'row' && this.row.cells.length > 0) this.rows.push(this.row);
  }

  private endCell(): void {
    const { value, row, column } = this;
    const type = this.cell.t ?? 'n';
    if (value === '') {
      if (this.hasFormula && type !== 'str') this.unsaved.add(row.line, () => `${columnLetters(column)}${row.line}`);
    } else if (type === 'n') this.putNumber(value);
    else if (type === 's') this.put(this.texts[Number(value)] ?? '', CellKind.text);
    else if (type === 'b') this.put(/^(1|true)$/.test(value) ? 'True' : 'False', CellKind.boolean);
    else if (type === 'd') this.put(value, CellKind.date);
    else if (type !== 'e') this.put(unescapeText(value), CellKind.text);
    else if (value !== '#N/A') this.errors.add(row.line, () => `${value} in ${columnLetters(column)}${row.line}`);
  }

  private putNumber(value: string): void {
    const style = this.styles[Number(this.cell.s ?? 0)] ?? 'number';
    if (style === 'percent') (this.row.percents ??= []).push(this.column);
    const dated = style !== 'number' && style !== 'percent' && formatDays(Number(value), style, this.is1904);
    if (dated) this.put(dated, CellKind.date);
    else this.put(value.length > 16 && BINARY_NOISE.test(value) ? String(Number(value)) : value, CellKind.number);
  }

  private put(text: string, kind: CellKind): void {
    const { row, column } = this;
    if (column < 0 || column > LAST_COLUMN || (kind === CellKind.text && text.trim() === '')) return;
    if (!this.hasFormula) this.lastTypedLine = row.line;
    row.cells[column] = text;
    row.kinds[column] = kind;
  }
}
