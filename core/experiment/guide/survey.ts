import { profileColumn } from '../../table/profile';
import { readTable } from '../../table/read';
import { readingEachOnce } from '../../table/read-once';
import type { SourceTable } from '../../table/source';
import { isCoded, type Column } from '../../table/table';
import { loadDataset, type Dataset, type LoadOptions } from '../dataset/dataset';
import { countCodes } from '../../learn/evaluation/strata';
import { sum } from '../../foundation/numeric/summary';
import type { Pipeline, PipelineSource, RowFilter } from '../pipeline/pipeline';
import type { StepJson } from '../pipeline/schema';
import { sampleSize, type Effort } from './budget';
import { roleOf } from './column-roles';
import { splitStepFor } from './compound-columns';
import { settleReading, type Reading } from './reading';
import { findGiveaways } from './giveaways';
import { measureOnce, namesOfColumns } from './measures/remember';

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
  readonly reading: Reading;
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
  written: Pipeline,
  source: PipelineSource,
  effort: Effort,
  options: LoadOptions,
  leastRows = LEAST_ROWS_OF_A_CLASS,
): Promise<Survey> {
  const reading = await settleReading(written, source, options, () => leastRows);
  const { base } = reading;
  const load = (pipeline: Pipeline): Promise<Dataset> => loadDataset({ ...pipeline, cv: false }, source, options);
  // A date that orders the rows is still a feature.
  const whole = await load({ ...base, split: { ...base.split, stratify: false, order: undefined } });
  const named = new Set(base.steps.flatMap(({ columns }) => (Array.isArray(columns) ? (columns as string[]) : [])));
  const columns = whole.train.features.columns.filter((column) => column.name !== base.split.order || !isCoded(column));
  const candidates = columns.filter(({ name }) => !named.has(name));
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
  const size = {
    rows: whole.usable.rows.length,
    columns: whole.train.features.columns.length - drop.length,
    classes: whole.classes.length,
  };
  const affordable = base.split.sample ?? sampleSize(size, effort);
  const counts = [...countCodes(whole.usable.y, whole.classes.length)];
  // A class must keep enough rows in the sample too.
  const needed = Math.ceil((LEAST_ROWS_OF_A_CLASS * size.rows) / Math.min(size.rows, affordable ?? Infinity));
  if (leastRows === LEAST_ROWS_OF_A_CLASS && needed > leastRows && counts.some((count) => count < needed))
    return surveyTable(written, source, effort, options, needed);
  const rareClassFilters = filtersForRareClasses(whole, base.data.target, leastRows);
  const sample = base.split.sample ?? (rareClassFilters.length ? affordable : holdingEveryClass(affordable, counts));

  const data = {
    ...base.data,
    task: whole.task,
    filter: [...base.data.filter, ...rareClassFilters],
    drop: [...base.data.drop, ...drop],
  };
  const judged = await load({ ...base, data, split: { ...base.split, sample } });
  const giveaways = await measureOnce(
    judged,
    ['giveaways', namesOfColumns(judged.train.features.columns)],
    async () => findGiveaways(judged, base.data.target),
    options.remember,
  );
  for (const { columns: parts, reason, isCertain } of giveaways) {
    const leavesAny = leftOut.length + parts.length < columns.length;
    if (isCertain && leavesAny && !parts.some((name) => named.has(name)))
      leftOut.push(...parts.map((column) => ({ column, reason, isId: false })));
  }
  return {
    dataset: { ...judged, train: { ...judged.train, features: { ...whole.train.features, columns } } },
    reading,
    rareClassFilters,
    sample,
    leftOut,
    splits,
  };
}

/** A reader that reads each file once, for callers that load a dataset several times. */
export function readingOnce(options: LoadOptions): Required<Pick<LoadOptions, 'readTable'>> & LoadOptions {
  return { ...options, readTable: readingEachOnce(options.readTable ?? readTable) };
}

/** Grows a sample until the rarest class has enough rows in it. Undefined for every row. */
function holdingEveryClass(sample: number | undefined, counts: readonly number[]): number | undefined {
  if (sample === undefined || counts.length === 0) return sample;
  const grown = Math.max(sample, Math.ceil((LEAST_ROWS_OF_A_CLASS * sum(counts)) / Math.min(...counts)));
  return grown < sum(counts) ? grown : undefined;
}

function isUnique(column: Column, { table }: SourceTable): boolean {
  return profileColumn(column).distinct === table.rows;
}

function filtersForRareClasses({ classes, usable, train }: Dataset, target: string, leastRows: number): RowFilter[] {
  const counts = countCodes(usable.y, classes.length);
  const rare = classes.filter((_, k) => counts[k] < leastRows);
  const strays = sum(counts.filter((count) => count < leastRows));
  if (classes.length - rare.length < 2 || strays > MOST_STRAY_ROWS * usable.y.length) return [];
  const isNumeric = train.source.table.columns.some(({ name, type }) => name === target && type === 'numeric');
  return rare.map((label) => ({ column: target, op: '!=', value: isNumeric ? Number(label) : label }));
}
