import { countOf } from '../../core/foundation/base/text';
import type { TableFormat } from '../../core/table/source';

const SEPARATORS = new Map([
  [',', 'Comma'],
  [';', 'Semicolon'],
  ['\t', 'Tab'],
  ['|', 'Pipe'],
  [' ', 'Space'],
]);
const KINDS = { xlsx: 'workbook', parquet: 'Parquet', jsonl: 'JSON Lines' };
const DATE_ORDERS = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

export function describeFormat(format: TableFormat): string[] {
  const { decimal, header, skip_rows, date_order, compression, sheet } = format;
  const container = format.kind
    ? [sheet === undefined ? KINDS[format.kind] : `sheet “${sheet}”`]
    : [
        `${(SEPARATORS.get(format.delimiter) ?? JSON.stringify(format.delimiter)).toLowerCase()}-separated`,
        format.encoding.toUpperCase().replace('WINDOWS', 'Windows'),
      ];
  return [
    ...container,
    ...(compression ? [compression] : []),
    ...(decimal === ',' ? ['decimal comma'] : []),
    ...(header ? [] : ['no header row']),
    ...(skip_rows ? [`${countOf(skip_rows, format.kind ? 'row' : 'line')} skipped`] : []),
    ...(date_order ? [`dates ${DATE_ORDERS[date_order]}`] : []),
  ];
}
