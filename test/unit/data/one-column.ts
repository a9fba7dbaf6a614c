import { readFileSync } from 'node:fs';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { fileOf } from './files';

const FORMATS = { percent: 9, date: 14, time: 21, duration: 46 };
const TEMPLATE = unzipSync(readFileSync(new URL('fixtures/formats/orders.xlsx', import.meta.url)));
const NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
// openpyxl wants these beside the number formats.
const DEFAULTS =
  '<fonts><font/></fonts><fills><fill><patternFill/></fill></fills><borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>';
const NORMAL = '<cellStyles><cellStyle name="Normal" xfId="0"/></cellStyles>';
let made = 0;

/** A workbook's cell, for a day such as `2024-02-01`. */
export const realDate = (day) => ({ date: Date.parse(day) / 86_400_000 + 25_569 });

function cellXml(cell) {
  if (typeof cell === 'string') return `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  if (typeof cell === 'number') return `<c><v>${cell}</v></c>`;
  if (typeof cell === 'boolean') return `<c t="b"><v>${Number(cell)}</v></c>`;
  const [[format, value]] = Object.entries(cell);
  return `<c s="${Object.keys(FORMATS).indexOf(format) + 1}"><v>${value}</v></c>`;
}

/** A cell is text, a number, a boolean, or a number with a format, such as `{ percent: 0.3 }`. */
export function workbookOf(rows) {
  const xml = rows.map((cells) => `<row>${cells.map(cellXml).join('')}</row>`).join('');
  const styles = [0, ...Object.values(FORMATS)].map((id) => `<xf numFmtId="${id}"/>`).join('');
  const parts = {
    'xl/worksheets/sheet1.xml': strToU8(`<worksheet ${NAMESPACE}><sheetData>${xml}</sheetData></worksheet>`),
    'xl/styles.xml': strToU8(`<styleSheet ${NAMESPACE}>${DEFAULTS}<cellXfs>${styles}</cellXfs>${NORMAL}</styleSheet>`),
  };
  return Buffer.from(zipSync({ ...TEMPLATE, ...parts }));
}

/** A file with the column `name` after a column `y` of numbers. `kind` is an ending, or `;` for semicolons. */
export function columnFile(kind, cells, name = 'x') {
  const rows = cells.map((cell, row) => [row + 0.5, cell]);
  const lines = {
    csv: () => [`y,${name}`, ...rows.map(([y, cell]) => `${y},"${cell}"`)],
    ';': () => [`y;${name}`, ...rows.map(([y, cell]) => `${2 * y};"${cell}"`)],
    jsonl: () =>
      rows.map(([y, cell]) => `{"y":${y},"${name}":${typeof cell === 'bigint' ? cell : JSON.stringify(cell)}}`),
  };
  const content = kind === 'xlsx' ? workbookOf([['y', name], ...rows]) : lines[kind]().join('\n');
  return fileOf(content, `column-${++made}.${kind === ';' ? 'csv' : kind}`);
}
