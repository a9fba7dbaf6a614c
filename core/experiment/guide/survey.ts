import { sum } from '../../foundation/numeric/summary';
import { countCodes } from '../../learn/evaluation/strata';
import { profileColumn } from '../../table/profile';
import { findColumn, isCoded } from '../../table/table';
import { loadDataset, splitAgain, type Dataset, type LoadOptions } from '../dataset/dataset';
import type { Effort, Pipeline, PipelineSource, RowFilter } from '../pipeline/pipeline';
import type { StepJson } from '../pipeline/schema';
import { sampleSize } from './budget';
import { roleOf } from './column-roles';
import { splitStepFor } from './compound-columns';
import { findGiveaways } from './giveaways';
import { measureOnce, namesOfColumns } from './measures/remember';
import { MOST_STRAY_ROWS, settleReading, type Reading } from './reading';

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

/** One to test on and four to learn from. */
const LEAST_ROWS_OF_A_CLASS = 5;

/** `leastRows` is the fewest rows that a class needs in the whole table. */
export async function surveyTable(
  written: Pipeline,
  source: Pick<PipelineSource, 'path'>,
  effort: Effort,
  options: LoadOptions,
  leastRows = LEAST_ROWS_OF_A_CLASS,
): Promise<Survey> {
  const reading = await settleReading(written, source, options, leastRows);
  const { base } = reading;
  // A date that orders the rows is still a feature, and a class of one row must not stop the survey.
  const unordered = { ...base.split, stratify: false, order: undefined };
  const whole = await loadDataset({ ...base, split: unordered, cv: false }, source, options);
  const { table } = whole.train.source;
  const named = new Set(base.steps.flatMap(({ columns }) => (Array.isArray(columns) ? (columns as string[]) : [])));
  const columns = whole.train.features.columns.filter((column) => column.name !== base.split.order || !isCoded(column));
  const candidates = columns.filter(({ name }) => !named.has(name));
  const names = new Set(namesOfColumns(table.columns));

  const splits = new Map<string, StepJson>();
  const leftOut: LeftOut[] = [];
  for (const column of candidates) {
    const split = base.steps.length ? undefined : splitStepFor(column, names);
    const role = split ? undefined : roleOf(column);
    if (split) splits.set(column.name, split);
    if (!role) continue;
    const isId = role.role === 'id' && profileColumn(column).distinct === table.rows;
    leftOut.push({ column: column.name, reason: role.reason, isId });
  }
  const drop = leftOut.map(({ column }) => column);
  const size = {
    rows: whole.usable.rows.length,
    columns: whole.train.features.columns.length - drop.length,
    classes: whole.classes.length,
  };
  const affordable = base.split.sample ?? sampleSize(size, effort);
  const counts = [...countCodes(whole.usable.y, whole.classes.length)];
  // A class must keep enough rows in the sample too. If one would not, the survey starts again and asks for more.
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
  const judged = await splitAgain(whole, { ...base, data, split: { ...base.split, sample }, cv: false });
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

/** Grows a sample until the rarest class has enough rows in it. Undefined for every row. */
function holdingEveryClass(sample: number | undefined, counts: readonly number[]): number | undefined {
  if (sample === undefined || counts.length === 0) return sample;
  const grown = Math.max(sample, Math.ceil((LEAST_ROWS_OF_A_CLASS * sum(counts)) / Math.min(...counts)));
  return grown < sum(counts) ? grown : undefined;
}

function filtersForRareClasses({ classes, usable, train }: Dataset, target: string, leastRows: number): RowFilter[] {
  const counts = countCodes(usable.y, classes.length);
  const rare = classes.filter((_, k) => counts[k] < leastRows);
  const strays = sum(counts.filter((count) => count < leastRows));
  if (classes.length - rare.length < 2 || strays > MOST_STRAY_ROWS * usable.y.length) return [];
  const isNumeric = findColumn(train.source.table, target)!.type === 'numeric';
  return rare.map((label) => ({ column: target, op: '!=', value: isNumeric ? Number(label) : label }));
}
