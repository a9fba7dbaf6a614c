// Every warning that new data is unlike the training rows. Each column is watched as its batches pass, and is then held
// against the profile that the run stored of it. A rule whose part of the profile an older run lacks says nothing.
import type { InputColumn } from '../../experiment/record/run';
import { countOf, formatCount, joinWords, quote, quoteList } from '../../foundation/base/text';
import { describeLines, LINES_IN_NOTE, warning } from '../../table/notes';
import type { ReadNote, TableFormat } from '../../table/source';
import { cellText, formatDate, isCoded, isMissing, type Column, type Table } from '../../table/table';

const EXAMPLES = 3;
/** How far past the training range a value must lie, as a share of that range. A test set reaches a little past it. */
const FAR = 0.5;
/** One or two odd rows say nothing about a column. */
const FEWEST_ROWS = 3;
/** A difference must be this many standard errors, since a file has many columns and each could raise a false alarm. */
const SURE = 4;
/** Gaps come and go between exports. A change in a quarter of the rows suggests a lost field. */
const LEAST_CHANGE_OF_GAPS = 0.25;
/** Sizes must differ by this factor, which lets pounds for kilograms (2.2) show, and by this many training deviations. */
const LEAST_FACTOR = 1.8;
const LEAST_DEVIATIONS = 1.5;
/** A handful of rows may have been picked by hand, so each of them must lie this many deviations out. */
const HANDFUL = { rows: 10, deviations: 3 };
/** With gaps in more columns than this, the file has one fault, and gets one warning. */
const MANY_COLUMNS = 4;

/** What new data has held in one column so far. */
class Watch {
  rows = 0;
  gaps = 0;
  /** The cells that hold an unseen category, or lie far outside the training range. */
  readonly novel = { count: 0, lines: [] as number[], examples: new Set<string>() };
  /** Of the numbers other than 0: how many, and the sum, least and greatest of the logarithms of their sizes. */
  readonly logs = { count: 0, sum: 0, least: Infinity, greatest: -Infinity };

  /** `unit` is the sign that was taken off the training file's numbers. */
  constructor(
    readonly profile: InputColumn,
    readonly unit?: string,
  ) {}

  add(column: Column, lines: Int32Array): void {
    const { novel, logs } = this;
    const isNovel = noveltyTest(column, this.profile);
    const numbers = column.type === 'numeric' ? column.values : undefined;
    this.rows += lines.length;
    for (let row = 0; row < lines.length; row++) {
      if (isMissing(column, row)) {
        this.gaps++;
        continue;
      }
      if (isNovel(row)) {
        if (novel.count++ < LINES_IN_NOTE) novel.lines.push(lines[row]);
        if (novel.examples.size < EXAMPLES) novel.examples.add(cellText(column, row)!);
      }
      if (!numbers || numbers[row] === 0) continue;
      const log = Math.log(Math.abs(numbers[row]));
      logs.count++;
      logs.sum += log;
      logs.least = Math.min(logs.least, log);
      logs.greatest = Math.max(logs.greatest, log);
    }
  }
}

function noveltyTest(column: Column, { levels, min = NaN, max = NaN }: InputColumn): (row: number) => boolean {
  if (isCoded(column)) {
    const seen = new Set(levels ?? column.levels);
    const unseen = column.levels.map((level) => !seen.has(level));
    return (row) => unseen[column.codes[row]];
  }
  const margin = FAR * (max - min);
  return (row) => column.values[row] < min - margin || column.values[row] > max + margin;
}

export class DataChanges {
  private readonly watches: readonly Watch[];

  /** `format` is the training file's. */
  constructor(profiles: readonly InputColumn[], format: TableFormat) {
    const units = new Map(format.columns?.filter(({ percent }) => !percent).map(({ name, unit }) => [name, unit]));
    this.watches = profiles.map((profile) => new Watch(profile, units.get(profile.name)));
  }

  add(table: Table, lines: Int32Array): void {
    const columns = new Map(table.columns.map((column) => [column.name, column]));
    for (const watch of this.watches) watch.add(columns.get(watch.profile.name)!, lines);
  }

  notes(): ReadNote[] {
    const [novelties, scales, gaps] = [noveltyNote, scaleNote, gapNote].map((rule) =>
      this.watches.flatMap((watch) => rule(watch) ?? []),
    );
    if (gaps.length <= MANY_COLUMNS) return [...novelties, ...scales, ...gaps];
    const names = gaps.map(({ column }) => column!);
    const message = `The share of missing values is unlike that in training in ${countOf(names.length, 'column')}: ${quoteList(names)}. Check that the file is complete.`;
    return [...novelties, ...scales, warning('changed-gaps', message)];
  }
}

/** Fires for any cell with a category that training never had, or a number far outside its range. */
function noveltyNote({ profile, novel: { count, lines, examples } }: Watch): ReadNote | undefined {
  if (count === 0) return undefined;
  const { name, type, min, max, levels } = profile;
  const rows = `in ${countOf(count, 'row')} (${describeLines(lines, count)})`;
  const shown = [...examples];
  const more = count > shown.length && shown.length === EXAMPLES ? 'such as ' : '';
  if (levels) {
    const what = shown.length === 1 ? 'a category' : 'categories';
    const message = `Column ${quote(name)} has ${what} unseen in training ${rows}: ${more}${quoteList(shown)}.`;
    return warning('unseen-categories', message, { column: name, lines });
  }
  const [low, high] = [min!, max!].map((value) => (type === 'date' ? formatDate(value) : Number(value.toPrecision(6))));
  const message = `Column ${quote(name)} is far outside its training range of ${low} to ${high} ${rows}: ${more}${joinWords(shown)}. Predictions there are unreliable.`;
  return warning('outside-range', message, { column: name, lines });
}

/** Fires when the numbers as a whole are larger or smaller by a factor, as metres are for centimetres. */
function scaleNote({ profile: { name, magnitude }, logs, unit }: Watch): ReadNote | undefined {
  // A percentage given as a fraction is a common slip, which one row is enough to show.
  const fewest = unit === '%' && logs.greatest <= 0 ? 1 : FEWEST_ROWS;
  if (!magnitude || logs.count < fewest) return undefined;
  const nearest = Math.max(logs.least - magnitude.mean, magnitude.mean - logs.greatest);
  if (logs.count < HANDFUL.rows && nearest < HANDFUL.deviations * magnitude.std) return undefined;
  const typical = logs.sum / logs.count;
  const shift = Math.abs(typical - magnitude.mean);
  const deviations = Math.max(LEAST_DEVIATIONS, SURE / Math.sqrt(logs.count));
  if (shift < Math.log(LEAST_FACTOR) || shift < magnitude.std * deviations) return undefined;
  const [here, trained] = [typical, magnitude.mean].map((log) => Number(Math.exp(log).toPrecision(2)));
  const fix =
    unit === '%' && here < trained ? 'In training, 45% was 45 and not 0.45.' : 'Check that it has the same unit.';
  const message = `Column ${quote(name)} is on another scale than in training: its typical size is ${here} here and was ${trained} there. ${fix}`;
  return warning('changed-scale', message, { column: name });
}

/** Fires when the share of missing cells has risen or fallen by much, and by more than chance. */
function gapNote({ profile: { name, gaps: trained }, gaps, rows }: Watch): ReadNote | undefined {
  if (trained === undefined || rows < FEWEST_ROWS) return undefined;
  const change = Math.abs(gaps / rows - trained);
  const error = Math.sqrt((trained * (1 - trained)) / rows);
  if (change < LEAST_CHANGE_OF_GAPS || change < SURE * error || Math.round(change * rows) < FEWEST_ROWS)
    return undefined;
  const before = trained === 0 ? 'none' : `${Math.max(1, Math.round(100 * trained))}%`;
  const message = `Column ${quote(name)} is missing in ${formatCount(gaps)} of ${countOf(rows, 'row')}, against ${before} of the training rows, so the predictions may be poorer than the run's scores suggest.`;
  return warning('changed-gaps', message, { column: name });
}

/** Within a column, the first of these explains those after it. The reader gives the first of each list. */
const CAUSES = [
  ['changed-unit', 'changed-scale', 'outside-range'],
  ['stray-words', 'changed-gaps'],
];

/** Drops the warnings that another about the same column already explains. */
export function withoutEchoes(notes: readonly ReadNote[]): ReadNote[] {
  const present = new Set(notes.map(({ code, column }) => `${code} ${column}`));
  return notes.filter(({ code, column }) => {
    const chain = CAUSES.find((codes) => codes.includes(code)) ?? [];
    return !chain.slice(0, chain.indexOf(code)).some((cause) => present.has(`${cause} ${column}`));
  });
}
