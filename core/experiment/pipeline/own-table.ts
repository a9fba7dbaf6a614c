import { ignoreMistake } from '../../foundation/base/errors';
import { columnsOfFormula } from '../../learn/steps/formula/parse';
import { traitsOfStep } from '../../learn/steps/registry';
import type { ReadOptions, SourceTable } from '../../table/source';
import { readOptionsOf, type Readable } from './read-options';
import { orderColumnsOf } from './validation-spec';

type TableReading = (options: ReadOptions) => Promise<SourceTable>;

/** The same options, but with the names that one row of the header gives. */
export function withOneHeaderRow(options: ReadOptions): ReadOptions {
  return { ...options, csv: { ...options.csv, header_rows: 1 } };
}

/** Reads a pipeline's own table. A header of several rows is joined, unless the pipeline uses one row's names. */
export async function readOwnTable(pipeline: Readable, read: TableReading): Promise<SourceTable> {
  const options = readOptionsOf(pipeline);
  const joined = await read(options);
  if (!joined.format.header_rows || options.csv?.header_rows) return joined;
  const mentions = columnsMentionedBy(pipeline);
  const countUnknown = ({ table }: SourceTable) =>
    mentions.filter((name) => !table.columns.some((column) => column.name === name)).length;
  if (countUnknown(joined) === 0) return joined;
  const plain = (await read(withOneHeaderRow(options)).catch(ignoreMistake)) ?? joined;
  return countUnknown(plain) < countUnknown(joined) ? plain : joined;
}

function columnsMentionedBy({ data, split, steps, models }: Readable): string[] {
  const ofSteps = [...steps, ...models.flatMap((model) => model.steps)].flatMap((step): readonly string[] => {
    const { columns = [] } = step.spec ?? step;
    const formula = traitsOfStep(step).readsFormula && (step.spec ?? step).params?.formula;
    if (typeof formula === 'string') return columnsOfFormula(formula).map(({ name }) => name);
    if (typeof columns === 'string') return [];
    return 'length' in columns ? columns : (columns.except ?? []);
  });
  return [
    ...[data.target, data.id, data.weight, split.group, split.entity, ...orderColumnsOf(split)].filter(
      (name) => name !== undefined,
    ),
    ...data.drop,
    ...data.filter.map(({ column }) => column),
    ...data.types.map(([name]) => name),
    ...Object.keys(data.missing ?? {}),
    ...(data.merge_spellings ?? []),
    ...ofSteps,
  ];
}
