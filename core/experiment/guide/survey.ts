import { profileColumn } from '../../table/profile';
import { readTable } from '../../table/read';
import type { SourceTable } from '../../table/source';
import type { Column } from '../../table/table';
import { loadDataset, type Dataset, type LoadOptions } from '../dataset/dataset';
import { countCodes } from '../../learn/evaluation/strata';
import { sum } from '../../foundation/numeric/summary';
import type { Pipeline, PipelineSource, RowFilter } from '../pipeline/pipeline';
import type { StepJson } from '../pipeline/schema';
import { sampleSize, type Effort } from './budget';
import { roleOf } from './column-roles';
import { splitStepFor } from './compound-columns';
import { describeGiveaway, findGiveaways } from './giveaways';

export interface LeftOut {
  readonly column: string;
  readonly reason: string;
  /** Whether it can name the rows. */
  readonly isId: boolean;
}

/** What the guided defaults find in a table. Whatever concerns the target is measured on the training rows alone. */
export interface Survey {
  /** Split as the run will be, with every column still in it. */
  readonly dataset: Dataset;
  /** Removes classes that have too few rows to learn and to test. */
  readonly rareClassFilters: readonly RowFilter[];
  readonly sample?: number;
  readonly leftOut: readonly LeftOut[];
  /** For each compound column, the step that takes it apart. */
  readonly splits: ReadonlyMap<string, StepJson>;
}

const LEAST_ROWS_OF_A_CLASS = 5;
/** Past this share of the rows, rare classes are the table's nature and not a few strays. */
const MOST_STRAY_ROWS = 0.1;

export async function surveyTable(
  base: Pipeline,
  source: PipelineSource,
  effort: Effort,
  options: LoadOptions,
): Promise<Survey> {
  const load = (pipeline: Pipeline): Promise<Dataset> => loadDataset({ ...pipeline, cv: false }, source, options);
  const whole = await load({ ...base, split: { ...base.split, stratify: false } });
  const named = new Set(base.steps.flatMap(({ columns }) => (Array.isArray(columns) ? (columns as string[]) : [])));
  const candidates = whole.train.features.columns.filter(({ name }) => !named.has(name));
  const names = new Set(whole.train.source.table.columns.map(({ name }) => name));

  const splits = new Map<string, StepJson>();
  const leftOut: LeftOut[] = [];
  for (const column of candidates) {
    const split = base.steps.length ? undefined : splitStepFor(column, names);
    const role = split ? undefined : roleOf(column);
    if (split) splits.set(column.name, split);
    if (role)
      leftOut.push({
        column: column.name,
        reason: role.reason,
        isId: role.role === 'id' && isUnique(column, whole.train.source),
      });
  }
  const drop = leftOut.map(({ column }) => column);
  const rareClassFilters = filtersForRareClasses(whole, base.data.target);
  const size = {
    rows: whole.usable.rows.length,
    columns: whole.train.features.columns.length - drop.length,
    classes: whole.classes.length,
  };
  const sample = base.split.sample ?? sampleSize(size, effort);

  const data = {
    ...base.data,
    task: whole.task,
    filter: [...base.data.filter, ...rareClassFilters],
    drop: [...base.data.drop, ...drop],
  };
  const judged = await load({ ...base, data, split: { ...base.split, sample } });
  const giveaways = findGiveaways(
    judged,
    judged.train.features.columns.filter(({ name }) => !named.has(name)),
  ).filter(({ isCertain }) => isCertain);
  leftOut.push(
    ...giveaways.map((giveaway) => ({ column: giveaway.column.name, reason: describeGiveaway(giveaway), isId: false })),
  );
  return {
    dataset: { ...judged, train: { ...judged.train, features: whole.train.features } },
    rareClassFilters,
    sample,
    leftOut,
    splits,
  };
}

/** A reader that reads each file once, for callers that load a dataset several times. */
export function readingOnce(options: LoadOptions): Required<Pick<LoadOptions, 'readTable'>> & LoadOptions {
  const tables = new Map<string, Promise<SourceTable>>();
  const read = options.readTable ?? readTable;
  return {
    ...options,
    readTable(path, settings) {
      const key = JSON.stringify([path, [...(settings?.types ?? [])]]);
      if (!tables.has(key)) tables.set(key, read(path, settings));
      return tables.get(key)!;
    },
  };
}

function isUnique(column: Column, { table }: SourceTable): boolean {
  return profileColumn(column).distinct === table.rows;
}

function filtersForRareClasses({ classes, usable, train }: Dataset, target: string): RowFilter[] {
  const counts = countCodes(usable.y, classes.length);
  const rare = classes.filter((_, k) => counts[k] < LEAST_ROWS_OF_A_CLASS);
  const strays = sum(counts.filter((count) => count < LEAST_ROWS_OF_A_CLASS));
  if (classes.length - rare.length < 2 || strays > MOST_STRAY_ROWS * usable.y.length) return [];
  const isNumeric = train.source.table.columns.some(({ name, type }) => name === target && type === 'numeric');
  return rare.map((label) => ({ column: target, op: '!=', value: isNumeric ? Number(label) : label }));
}
