import { posix } from 'node:path';
import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { quote, suggest } from '../../foundation/base/text';
import type { ReadOptions } from '../source';
import { Archive, damagedWorkbook } from './archive';
import { numberStyleOf, type NumberStyle } from './number-styles';
import { readXml, streamXml, unescapeText } from './xml';

/** A first sheet with less than this share of the largest one's size is a cover or notes. */
const COVER_SHARE = 0.25;

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

export interface SheetChoice {
  readonly name: string;
  /** The cells in use, such as `A1:F200`, where the sheet says. */
  readonly range?: string;
}

/** A workbook's list of sheets, and what its sheets share. The caller must close its archive. */
export class Workbook {
  private constructor(
    readonly archive: Archive,
    private readonly sheets: readonly Sheet[],
    /** Days count from 1904, as they did on the Macintosh. */
    readonly is1904: boolean,
    private readonly parts: ReadonlyMap<string, string>,
    private readonly signal?: AbortSignal,
  ) {}

  static async open(file: string, signal?: AbortSignal): Promise<Workbook> {
    const archive = await Archive.open(file);
    try {
      const main =
        (await relationsOf(archive, '')).find(({ type }) => type === 'officeDocument')?.part ?? 'xl/workbook.xml';
      if (!/workbook\d*\.xml$/i.test(main) || !archive.entry(main)) throw notAWorkbook(archive, main);
      const relations = await relationsOf(archive, main);
      const sheets: Sheet[] = [];
      let is1904 = false;
      await readXml(archive, main, {
        open(tag, attributes) {
          if (tag === 'workbookPr') is1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
          if (tag !== 'sheet') return;
          const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
          const { type, part = '' } = relations.find((relation) => relation.id === id) ?? {};
          const isHidden = /hidden/i.test(attributes.state ?? '');
          if (type === 'worksheet') sheets.push({ name: unescapeText(attributes.name ?? ''), part, isHidden });
        },
      });
      if (sheets.length === 0) throw damagedWorkbook(file, 'it has no sheet of cells');
      return new Workbook(archive, sheets, is1904, new Map(relations.map(({ type, part }) => [type, part])), signal);
    } catch (error) {
      await archive.close();
      throw error;
    }
  }

  /** The visible sheets that hold something. The one that is read by default comes first. */
  async choices(): Promise<SheetChoice[]> {
    const filled: (SheetChoice & { size: number })[] = [];
    for (const sheet of this.sheets.filter(({ isHidden }) => !isHidden)) {
      const { isFilled, range } = await this.glanceAt(sheet);
      if (isFilled) filled.push({ name: sheet.name, range, size: this.archive.entry(sheet.part)!.size });
    }
    const largest = Math.max(...filled.map(({ size }) => size));
    const first = filled.filter(({ size }) => size >= COVER_SHARE * largest).slice(0, 1);
    return [...new Set([...first, ...filled])].map(({ name, range }) => ({ name, range }));
  }

  /** The sheet that was asked for, else the one named as in training, else the default. */
  choose({ sheet, like }: ReadOptions, choices: readonly SheetChoice[]): Sheet {
    const named = (wanted?: string) => this.sheets.find(({ name }) => name === wanted);
    if (sheet === undefined) {
      const usual = choices.find(({ name }) => name === like?.format.sheet) ?? choices.at(0);
      return named(usual?.name) ?? this.sheets[0];
    }
    const found = named(sheet);
    if (found) return found;
    const names = this.sheets.map(({ name }) => name);
    const reason = `The workbook has no sheet ${quote(sheet)}; ${suggest(sheet, names)}`;
    throw new InputError(reason, { file: this.archive.file }, ['data', 'sheet']);
  }

  /** The texts that cells refer to by number. */
  async sharedTexts(): Promise<string[]> {
    const part = this.parts.get('sharedStrings');
    const texts: string[] = [];
    if (!part || !this.archive.entry(part)) return texts;
    if (this.archive.entry(part)!.size > LIMITS.workbookTextBytes) {
      const reason = `The workbook's texts unpack to more than the limit of ${LIMITS.workbookTextBytes / 2 ** 20} MB; save the sheet as CSV.`;
      throw new InputError(reason, { file: this.archive.file });
    }
    let [text, inText, inReading] = ['', false, false];
    // `rPh` holds the pronunciation of Japanese text.
    const listener = {
      open: (tag: string) => void (tag === 'rPh' ? (inReading = true) : (inText = tag === 't' && !inReading)),
      text: (piece: string) => void (inText && (text += piece)),
      close(tag: string) {
        inText = false;
        if (tag === 'rPh') inReading = false;
        if (tag !== 'si') return;
        texts.push(unescapeText(text));
        text = '';
      },
    };
    await readXml(this.archive, part, listener, this.signal);
    return texts;
  }

  /** What a number means under each of the workbook's cell styles. */
  async numberStyles(): Promise<NumberStyle[]> {
    const part = this.parts.get('styles');
    const styles: NumberStyle[] = [];
    if (!part || !this.archive.entry(part)) return styles;
    const codes = new Map<number, string>();
    let list = '';
    const listener = {
      open(tag: string, { numFmtId = '0', formatCode = '' }: Record<string, string | undefined>) {
        if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(tag)) list = tag;
        else if (tag === 'numFmt' && list === 'numFmts') codes.set(+numFmtId, formatCode);
        else if (tag === 'xf' && list === 'cellXfs') styles.push(numberStyleOf(+numFmtId, codes.get(+numFmtId)));
      },
    };
    await readXml(this.archive, part, listener, this.signal);
    return styles;
  }

  private async glanceAt({ part }: Sheet): Promise<{ isFilled: boolean; range?: string }> {
    const seen = { isFilled: false, range: undefined as string | undefined };
    const open = (tag: string, { ref }: Record<string, string | undefined>) => {
      if (tag === 'dimension' && ref?.includes(':')) seen.range = ref;
      seen.isFilled ||= tag === 'v' || tag === 'is';
    };
    const pieces = streamXml(this.archive, part, { open }, this.signal);
    while (!seen.isFilled && !(await pieces.next()).done);
    await pieces.return(undefined);
    return seen;
  }
}

export async function listSheets(file: string, signal?: AbortSignal): Promise<SheetChoice[]> {
  const workbook = await Workbook.open(file, signal);
  return workbook.choices().finally(() => workbook.archive.close());
}

/** The parts that `source` refers to; the archive's own where it is empty. */
export async function relationsOf(
  archive: Archive,
  source: string,
): Promise<{ id?: string; type: string; part: string }[]> {
  const folder = posix.dirname(source);
  const list = posix.join(folder, '_rels', `${posix.basename(source)}.rels`);
  const relations: { id?: string; type: string; part: string }[] = [];
  if (!archive.entry(list)) return relations;
  await readXml(archive, list, {
    open(tag, { Id, Type = '', Target = '' }) {
      const part = Target.startsWith('/') ? Target.slice(1) : posix.join(folder, Target);
      if (tag === 'Relationship') relations.push({ id: Id, type: posix.basename(Type), part });
    },
  });
  return relations;
}

function notAWorkbook(archive: Archive, main: string): InputError {
  const reason = main.endsWith('.bin')
    ? 'This is a binary workbook (.xlsb); save it as .xlsx.'
    : archive.entry('content.xml')
      ? 'This is an OpenDocument file; save the sheet as .xlsx or CSV.'
      : 'This is a ZIP archive but not a workbook; unpack it, and use the table inside.';
  return new InputError(reason, { file: archive.file });
}
