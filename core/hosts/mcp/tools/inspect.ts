import * as z from 'zod';
import { inspectFile } from '../../../table/inspect';
import { formatDate } from '../../../table/table';
import { summariseNotes } from '../summaries';
import { defineTool, tableInput } from '../tool';

const COLUMNS_AT_ONCE = 60;
const EXAMPLE_LENGTH = 40;

export const inspectTool = defineTool({
  name: 'inspect',
  title: 'Inspect a table',
  description:
    'Shows how a table is read: its rows, and each column’s type, gaps and range. Use it to choose the column to predict.',
  effect: 'reads',
  input: () => ({
    ...tableInput('The table'),
    first_column: z.int().min(0).default(0).describe(`Where to start, when there are over ${COLUMNS_AT_ONCE} columns.`),
  }),
  async call({ data, sheet, first_column }, { workspace, signal }) {
    const { rows, columns, notes } = await inspectFile(workspace.folders.admit(data), { sheet, signal });
    const end = first_column + COLUMNS_AT_ONCE;
    return {
      rows,
      columns: columns.slice(first_column, end).map(({ name, type, missing, distinct, mean, min, max, examples }) => ({
        ...{ name, type, missing, distinct, mean },
        ...(min === undefined || max === undefined
          ? { examples: examples.map((example) => example.slice(0, EXAMPLE_LENGTH)) }
          : { range: type === 'date' ? [formatDate(min), formatDate(max)] : [min, max] }),
      })),
      ...(end < columns.length && { more_columns: columns.length - end }),
      notes: summariseNotes(notes),
    };
  },
});
