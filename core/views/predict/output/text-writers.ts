import { CellKind } from '../../../table/cells/block';
import { cellsOfRow, type OutputColumns } from './columns';
import { CsvText } from './csv-text';
import type { TableWriter } from './writer';

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

export function csvWriter({ copied, added }: OutputColumns, delimiter: string): TableWriter {
  const csv = new CsvText(delimiter);
  const labels = new Map<string, string>();
  const labelCell = (label: string) => labels.get(label) ?? labels.set(label, csv.cell(label)).get(label)!;
  const names = [...copied.map(({ header }) => header), ...added.map(({ name }) => name)];
  const positions = copied.map(({ position }) => position);
  return {
    start: () => `${names.map((name) => csv.cell(name)).join(delimiter)}\n`,
    rows: (cells, predictions) =>
      csv.rows(cells, positions, (row) => {
        const texts = added.map(({ type, textOf }) =>
          type === 'text' ? labelCell(textOf(predictions, row)) : textOf(predictions, row),
        );
        return `${texts.join(delimiter)}\n`;
      }),
    end: () => '',
  };
}

export function jsonLinesWriter(columns: OutputColumns): TableWriter {
  const keys = [...columns.copied, ...columns.added].map(({ name }) => JSON.stringify(name));
  const lineOf = (cells: [string, CellKind][]) =>
    `{${cells.map((cell, at) => `${keys[at]}:${jsonOf(...cell)}`).join()}}\n`;
  return {
    start: () => '',
    rows: (cells, predictions) =>
      Array.from({ length: cells.rows }, (_, row) => lineOf(cellsOfRow(columns, cells, predictions, row))).join(''),
    end: () => '',
  };
}

function jsonOf(text: string, kind: CellKind): string {
  if (text === '') return 'null';
  if (kind === CellKind.boolean) return text.toLowerCase();
  return kind === CellKind.nested || (kind === CellKind.number && JSON_NUMBER.test(text)) ? text : JSON.stringify(text);
}
