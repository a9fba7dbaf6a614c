import { Zip, ZipDeflate } from 'fflate';
import { InputError } from '../../../foundation/base/errors';
import { formatCount } from '../../../foundation/base/text';
import { CellKind } from '../../../table/cells/block';
import { parseDate } from '../../../table/cells/dates';
import { parseTime } from '../../../table/cells/times';
import { columnLetters } from '../../../table/xlsx/sheet-cells';
import { DAY } from '../../../table/table';
import { cellsOfRow, type OutputColumns } from './columns';
import type { TableWriter } from './writer';

/** What a sheet can hold, and an archive without its 64-bit extension. */
const MOST = { rows: 1_048_576, columns: 16_384, 'characters in a cell': 32_767, bytes: 2 ** 32 - 1 };
const DAY_ZERO = Date.UTC(1899, 11, 30);
/** Spreadsheets disagree on the days before March 1900. */
const FIRST_SAFE_DAY = 61;
/** Positions in `STYLES`. */
const STYLE = { heading: 1, date: 2, timestamp: 3, time: 4 };

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const PROLOGUE = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const STYLES = `<styleSheet ${MAIN}>
<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/><numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="5"><xf/><xf fontId="1" applyFont="1"/>${[164, 165, 46].map((id) => `<xf numFmtId="${id}" applyNumberFormat="1"/>`).join('')}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

const relations = (...parts: [type: string, target: string][]) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${parts
    .map(
      ([type, target], at) =>
        `<Relationship Id="rId${at + 1}" Type="${SCHEMAS}/officeDocument/2006/relationships/${type}" Target="${target}"/>`,
    )
    .join('')}</Relationships>`;
const contentType = (part: string, type: string) =>
  `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

const FIXED_PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${contentType('workbook', 'sheet.main')}${contentType('worksheets/sheet1', 'worksheet')}${contentType('styles', 'styles')}</Types>`,
  '_rels/.rels': relations(['officeDocument', 'xl/workbook.xml']),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${SCHEMAS}/officeDocument/2006/relationships"><bookViews><workbookView/></bookViews><sheets><sheet name="Predictions" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': relations(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
  'xl/styles.xml': STYLES,
};

/** One sheet, with its header in view. Text is stored as text, so nothing in it can be a formula. */
export function workbookWriter(columns: OutputColumns, file: string): TableWriter {
  const names = [...columns.copied.map(({ header }) => header), ...columns.added.map(({ name }) => name)];
  const letters = names.map((_, column) => columnLetters(column));
  const check = (what: keyof typeof MOST, count: number) => {
    if (count > MOST[what])
      throw new InputError(`A sheet holds at most ${formatCount(MOST[what])} ${what}; write CSV or Parquet instead.`, {
        file,
      });
  };
  check('columns', names.length);

  const pieces: Uint8Array[] = [];
  const archive = new Zip((error, piece) => {
    if (error) throw error;
    pieces.push(piece);
  });
  const addPart = (name: string): ZipDeflate => {
    const part = new ZipDeflate(name, { level: 3 });
    archive.add(part);
    return part;
  };
  for (const [name, xml] of Object.entries(FIXED_PARTS)) addPart(name).push(Buffer.from(PROLOGUE + xml), true);
  const sheet = addPart('xl/worksheets/sheet1.xml');
  let [line, size] = [0, 0];
  const append = (xml: string, isLast = false): Buffer => {
    const bytes = Buffer.from(xml);
    check('bytes', (size += bytes.length));
    sheet.push(bytes, isLast);
    if (isLast) archive.end();
    return Buffer.concat(pieces.splice(0));
  };
  const rowXml = (cells: readonly string[]): string => {
    check('rows', ++line);
    return `<row r="${line}">${cells.map((cell, column) => cell && `<c r="${letters[column]}${line}"${cell}</c>`).join('')}</row>`;
  };
  return {
    start() {
      const frozen =
        '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';
      const widths = names.map(
        ({ length }, at) =>
          `<col min="${at + 1}" max="${at + 1}" width="${Math.min(40, Math.max(19, length + 2))}" customWidth="1"/>`,
      );
      const header = rowXml(names.map((name) => ` s="${STYLE.heading}"${textXml(name)}`));
      return append(`${PROLOGUE}<worksheet ${MAIN}>${frozen}<cols>${widths.join('')}</cols><sheetData>${header}`);
    },
    rows(cells, predictions) {
      const rows = Array.from({ length: cells.rows }, (_, row) => {
        const own = cellsOfRow(columns, cells, predictions, row);
        for (const [text] of own) check('characters in a cell', text.length);
        return rowXml(own.map(([text, kind]) => text && (valueXml(text, kind) ?? textXml(text))));
      });
      return append(rows.join(''));
    },
    end: () => append('</sheetData></worksheet>', true),
  };
}

/** The rest of a cell's opening tag and its content; undefined for what a sheet can hold only as text. */
function valueXml(text: string, kind: CellKind): string | undefined {
  if (kind === CellKind.boolean) return ` t="b"><v>${/^t/i.test(text) ? 1 : 0}</v>`;
  if (kind === CellKind.number)
    return Number.isFinite(Number(text)) && !/^-?\d{16,}$/.test(text) ? `><v>${Number(text)}</v>` : undefined;
  if (kind !== CellKind.date) return undefined;
  const seconds = parseTime(text)?.seconds ?? NaN;
  if (seconds >= 0) return ` s="${STYLE.time}"><v>${(seconds * 1000) / DAY}</v>`;
  const date = parseDate(text);
  const days = date && !date.offset ? (date.ymd - DAY_ZERO) / DAY : NaN;
  return days >= FIRST_SAFE_DAY
    ? ` s="${Number.isInteger(days) ? STYLE.date : STYLE.timestamp}"><v>${days}</v>`
    : undefined;
}

function textXml(text: string): string {
  const coded = (character: string) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  const safe = text
    .replace(/_(?=x[\da-f]{4}_)|[^\t\n -\ufffd]/gi, coded)
    .replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
  return ` t="inlineStr"><is><t xml:space="preserve">${safe}</t></is>`;
}
