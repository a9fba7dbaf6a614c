import type { Fix, JsonEdit } from '../../../foundation/base/json-edits';
import { countOf, formatCount, joinWords, quote, quoteList } from '../../../foundation/base/text';
import { findColumn, type NumberColumn } from '../../../table/table';
import { isCalledId } from '../../guide/column-roles';
import type { RowFilter } from '../../pipeline/pipeline';
import { roughly, type DataEvidence, type Observation, type TableCheck } from '../check';
import { admitColumns } from '../edits';
import { findOddCells, type OddCells } from '../odd-cells';

const SHOWN = 3;
/** Dropping more of the rows than this for one column's sake is no fix. */
const MOST_ROWS_LOST = 0.1;

interface Oddity extends OddCells {
  readonly column: NumberColumn;
}

/** Fires for a placeholder such as -999, or a few cells far beyond all the others. */
export const outlier: TableCheck = {
  code: 'outlier',
  explanation:
    'A value like this is usually a slip, or stands for "unknown". Taken as a real number, it can bend a linear model or decide a score by itself.',
  scan(evidence) {
    const { pipeline, dataset } = evidence;
    const { source, features } = dataset.train;
    const target = dataset.task === 'regression' ? [findColumn(source.table, pipeline.data.target)!] : [];
    // A bad cell does as much harm among the test rows, and finding it chooses no model.
    const oddities = [...target, ...features.columns]
      .filter((column): column is NumberColumn => column.type === 'numeric' && !isCalledId(column.name))
      .flatMap((column) => findOddCells(column.values, dataset.usable.rows).map((odd) => ({ ...odd, column })));
    // One placeholder is one habit of the file's author, however many columns have it.
    const causes = new Map<string, Oddity[]>();
    for (const oddity of oddities) {
      const cause = oddity.kind === 'placeholder' ? String(oddity.values[0]) : 'absurd';
      causes.set(cause, [...(causes.get(cause) ?? []), oddity]);
    }
    return [...causes.values()].map((found) => describe(found, evidence));
  },
};

function describe(found: readonly Oddity[], evidence: DataEvidence): Observation {
  const { lines } = evidence.dataset.train.source;
  const [{ kind, values }] = found;
  const names = [...new Set(found.map(({ column }) => column.name))];
  const sentences = found.slice(0, SHOWN).map(({ column, rows, low, high }) => {
    const more = rows.length > SHOWN ? [`${formatCount(rows.length - SHOWN)} more`] : [];
    const shown = [...rows.subarray(0, SHOWN)];
    const where =
      kind === 'placeholder'
        ? `${values[0]} on ${rows.length > 1 ? 'lines' : 'line'} ${joinWords([...shown.map((row) => String(lines[row])), ...more])}`
        : joinWords([...shown.map((row) => `${column.values[row]} on line ${lines[row]}`), ...more]);
    return `${quote(column.name)} is ${where}, and otherwise runs from ${roughly(low)} to ${roughly(high)}.`;
  });
  const cells = found.reduce((count, { rows }) => count + rows.length, 0);
  return {
    title:
      kind === 'placeholder'
        ? `${values[0]} looks like a placeholder in ${quoteList(names, SHOWN)}`
        : `${quoteList(names, SHOWN)} ${names.length > 1 ? 'have' : 'has'} ${cells > 1 ? 'absurd values' : 'an absurd value'}`,
    message: sentences.join(' '),
    columns: names,
    setting: ['data', 'path'],
    fixes: [...readAsMissing(found, evidence), ...leaveOutRows(found, evidence)],
  };
}

function readAsMissing(found: readonly Oddity[], { pipeline }: DataEvidence): Fix[] {
  const odd = [...new Set(found.flatMap(({ values }) => values))];
  if (!odd.every(Number.isFinite)) return [];
  const gapped = [...new Set(found.map(({ column }) => column))].filter(({ name }) => name !== pipeline.data.target);
  const edits = found.flatMap(({ column, values }) =>
    values.map((value): JsonEdit => ({ op: 'insert', path: ['data', 'missing', column.name, -1], value })),
  );
  const title = `Read ${odd.length > SHOWN ? 'those values' : joinWords(odd.map(String))} as missing`;
  return [{ title, edits: [...edits, ...admitColumns(pipeline, { gapped })] }];
}

function leaveOutRows(found: readonly Oddity[], { pipeline, dataset }: DataEvidence): Fix[] {
  const rows = new Set(found.flatMap((oddity) => [...oddity.rows])).size;
  // A row with no target is left out anyway.
  if (found.every(({ column }) => column.name === pipeline.data.target)) return [];
  if (rows > MOST_ROWS_LOST * dataset.usable.rows.length) return [];
  // A comparison would also remove the rows where the column is empty.
  const filters = found.flatMap(({ column, values }) =>
    values.map((value): RowFilter => ({ column: column.name, op: '!=', value })),
  );
  if (filters.some(({ value }) => !Number.isFinite(value))) return [];
  return [
    {
      title: `Leave out ${rows > 1 ? `those ${countOf(rows, 'row')}` : 'that row'}`,
      edits: filters.map((value) => ({ op: 'insert', path: ['data', 'filter', -1], value })),
    },
  ];
}
