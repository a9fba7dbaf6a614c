import { countOf, formatCount, quote } from '../../../foundation/base/text';
import { inspectFile, type Inspection } from '../../../table/inspect';
import type { ColumnProfile } from '../../../table/profile';
import type { TableFormat } from '../../../table/source';
import { formatDate } from '../../../table/table';
import type { Command } from '../command';
import { CSV_FLAGS, csvOptionsOf, formatNotes, throwWithFlagNames } from '../csv-flags';
import { formatTable, print, printJson } from '../output';

const DELIMITER_NAMES = new Map(
  Object.entries({ ',': 'commas', ';': 'semicolons', '\t': 'tabs', '|': 'pipes', ' ': 'spaces' }),
);

export const inspectCommand: Command = {
  name: 'inspect',
  operands: 'DATA',
  summary: 'Show how a table is read',
  flags: CSV_FLAGS,
  async run([file], flags, signal) {
    const inspection = await inspectFile(file, { csv: csvOptionsOf(flags), sheet: flags.sheet, signal }).catch(
      throwWithFlagNames,
    );
    if (flags.json) printJson(inspection);
    else print(...formatInspection(inspection));
  },
};

function formatInspection({ rows, columns, format, notes }: Inspection): string[] {
  const form = [...describeLayout(format), ...(format.date_order ? [`dates as ${format.date_order}`] : [])];
  const table = columns.map((column) => [
    column.name,
    column.type,
    formatCount(column.missing),
    formatCount(column.distinct),
    column.mean === undefined ? '' : rounded(column.mean),
    describeValues(column),
  ]);
  return [
    `${countOf(rows, 'row')} and ${countOf(columns.length, 'column')}: ${form.join(', ')}`,
    '',
    ...formatTable([['Column', 'Type', 'Missing', 'Distinct', 'Mean', 'Values'], ...table]),
    ...(notes.length > 0 ? ['', ...formatNotes(notes)] : []),
  ];
}

function describeLayout(format: TableFormat): string[] {
  const header = (noun: string) => (format.header ? `header ${noun} ${format.skip_rows + 1}` : 'no header');
  if (format.kind === 'xlsx') return [`sheet ${quote(format.sheet!)}`, header('in row')];
  if (format.kind) return [format.kind === 'parquet' ? 'Parquet' : 'JSON Lines'];
  return [
    format.encoding,
    `separated by ${DELIMITER_NAMES.get(format.delimiter) ?? JSON.stringify(format.delimiter)}`,
    format.decimal === ',' ? 'decimal comma' : 'decimal point',
    header('on line'),
  ];
}

function describeValues({ type, min, max, examples, distinct }: ColumnProfile): string {
  if (min !== undefined && max !== undefined)
    return [...new Set([min, max])].map(type === 'date' ? formatDate : rounded).join(' to ');
  return examples.join(', ') + (distinct > examples.length ? ', …' : '');
}

function rounded(value: number): string {
  return String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5)));
}
