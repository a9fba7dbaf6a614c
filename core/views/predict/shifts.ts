import type { InputColumn } from '../../experiment/record/run';
import { countOf, formatCount, quote, quoteList } from '../../foundation/base/text';
import { warning } from '../../table/notes';
import type { ReadNote } from '../../table/source';
import { isMissing, type Table } from '../../table/table';

/** One or two odd rows say nothing about a column. */
const FEWEST_ROWS = 3;
/** A difference must be this many standard errors, since a file has many columns and each could raise a false alarm. */
const SURE = 4;
const LEAST_CHANGE_OF_GAPS = 0.25;
/** Sizes must differ by this factor, and by this many of the training rows' own standard deviations. */
const LEAST_FACTOR = 1.8;
const LEAST_DEVIATIONS = 1.5;
/** A handful of rows may have been picked by hand, so each of them must lie this many deviations out. */
const HANDFUL = { rows: 10, deviations: 3 };
const MANY_COLUMNS = 4;

interface Totals {
  gaps: number;
  /** Of the numbers other than 0: how many, and the sum, least and greatest of the logarithms of their sizes. */
  sized: number;
  logs: number;
  least: number;
  greatest: number;
}

/** Finds columns that differ from training as a whole, as when a unit has changed or an export has lost a field. */
export class Shifts {
  private readonly totals: ReadonlyMap<InputColumn, Totals>;
  private rows = 0;

  constructor(inputs: readonly InputColumn[]) {
    this.totals = new Map(
      inputs.map((input) => [input, { gaps: 0, sized: 0, logs: 0, least: Infinity, greatest: -Infinity }]),
    );
  }

  add(table: Table): void {
    const columns = new Map(table.columns.map((column) => [column.name, column]));
    this.rows += table.rows;
    for (const [{ name }, totals] of this.totals) {
      const column = columns.get(name)!;
      const values = column.type === 'numeric' ? column.values : undefined;
      for (let row = 0; row < table.rows; row++) {
        if (isMissing(column, row)) totals.gaps++;
        else if (values && values[row] !== 0) {
          const log = Math.log(Math.abs(values[row]));
          totals.sized++;
          totals.logs += log;
          totals.least = Math.min(totals.least, log);
          totals.greatest = Math.max(totals.greatest, log);
        }
      }
    }
  }

  /** `unitOf` gives the unit that a column had in training. */
  notes(unitOf: (column: string) => string | undefined): ReadNote[] {
    const all = [...this.totals];
    const scales = all.flatMap(([input, totals]) => scaleNote(input, totals, unitOf(input.name)) ?? []);
    const gaps = all.flatMap(([input, totals]) => gapNote(input, totals, this.rows) ?? []);
    if (gaps.length <= MANY_COLUMNS) return [...scales, ...gaps];
    const names = gaps.map(({ column }) => column!);
    const message = `The share of missing values is unlike that in training in ${countOf(names.length, 'column')}: ${quoteList(names)}. Check that the file is complete.`;
    return [...scales, warning('changed-gaps', message)];
  }
}

function scaleNote(
  { name, magnitude }: InputColumn,
  { sized, logs, least, greatest }: Totals,
  unit?: string,
): ReadNote | undefined {
  // A percentage given as a fraction is a common slip, which one row is enough to show.
  const fewest = unit === '%' && greatest <= 0 ? 1 : FEWEST_ROWS;
  if (!magnitude || sized < fewest) return undefined;
  const nearest = Math.max(least - magnitude.mean, magnitude.mean - greatest);
  if (sized < HANDFUL.rows && nearest < HANDFUL.deviations * magnitude.std) return undefined;
  const shift = Math.abs(logs / sized - magnitude.mean);
  if (shift < Math.log(LEAST_FACTOR) || shift < magnitude.std * Math.max(LEAST_DEVIATIONS, SURE / Math.sqrt(sized)))
    return undefined;
  const [here, trained] = [logs / sized, magnitude.mean].map((log) => Number(Math.exp(log).toPrecision(2)));
  const fix =
    unit === '%' && here < trained ? 'In training, 45% was 45 and not 0.45.' : 'Check that it has the same unit.';
  const message = `Column ${quote(name)} is on another scale than in training: its typical size is ${here} here and was ${trained} there. ${fix}`;
  return warning('changed-scale', message, { column: name });
}

function gapNote({ name, gaps: trained }: InputColumn, { gaps }: Totals, rows: number): ReadNote | undefined {
  if (trained === undefined || rows < FEWEST_ROWS) return undefined;
  const change = Math.abs(gaps / rows - trained);
  const error = Math.sqrt((trained * (1 - trained)) / rows);
  if (change < LEAST_CHANGE_OF_GAPS || change < SURE * error || change * rows < FEWEST_ROWS - 0.5) return undefined;
  const before = trained === 0 ? 'none' : `${Math.max(1, Math.round(100 * trained))}%`;
  const message = `Column ${quote(name)} is missing in ${formatCount(gaps)} of ${countOf(rows, 'row')}, against ${before} of the training rows, so the predictions may be poorer than the run's scores suggest.`;
  return warning('changed-gaps', message, { column: name });
}

/** Within a column, the first of these explains those after it. */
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
