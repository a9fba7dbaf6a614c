// Whether a row's numbers are the sums, means or other statistics of other rows.
import type { Statistic } from './summary-labels';
import type { ColumnView } from './table-view';

/** A file shows rounded numbers, whose sum may be a little off the total that was taken before rounding. */
const SUM_SLACK = 1e-3;
/** A mean that is rounded more coarsely than this share of the spread could as well be an ordinary value. */
const COARSEST_MEAN = 0.1;

/** How a row's numbers compare with those of a stretch of rows. A column that would agree anyhow is not counted. */
export interface Agreement {
  rows: number;
  cells: number;
  sums: number;
  /** Sums to which several rows add much, which chance does not produce. */
  broadSums: number;
  means: number;
  /** Within two standard errors of the mean, as a weighted mean is. */
  nearMeans: number;
}

/** Half a unit of the last digit that a number shows. */
function roundingOf(value: number): number {
  const [digits, exponent = '0'] = String(value).split('e');
  return 0.5001 * 10 ** (Number(exponent) - (digits.split('.')[1]?.length ?? 0)) + 1e-9 * Math.abs(value);
}

/** The rows that may sum up others cut a table into stretches: stretch `n` lies above cut `n`, and the last below all. */
export class Stretches {
  /** For each column, the count, sum and sum of squares of all the stretches before each. */
  private readonly running: Float64Array[];

  constructor(
    private readonly columns: readonly ColumnView[],
    private readonly rows: number,
    private readonly cuts: readonly number[],
    private readonly ignored: ReadonlySet<number>,
  ) {
    this.running = columns.map((column) => {
      const running = new Float64Array(3 * (cuts.length + 2));
      let [count, sum, squares, cut] = [0, 0, 0, 0];
      for (let row = 0; row <= rows; row++) {
        if (row === rows || row === cuts[cut]) running.set([count, sum, squares], 3 * ++cut);
        else {
          const value = ignored.size > 0 && ignored.has(row) ? NaN : column.number(row);
          if (Number.isNaN(value)) continue;
          count++;
          sum += value;
          squares += value * value;
        }
      }
      return running;
    });
  }

  /** Compares a row with the stretches from `from` until `to`. */
  compare(row: number, from: number, to: number): Agreement {
    const agreement = { rows: 0, cells: 0, sums: 0, broadSums: 0, means: 0, nearMeans: 0 };
    this.columns.forEach((column, at) => {
      const value = column.number(row);
      const [count, sum, squares] = [0, 1, 2].map((n) => this.running[at][3 * to + n] - this.running[at][3 * from + n]);
      if (Number.isNaN(value) || count === 0 || (value === 0 && squares === 0)) return;
      agreement.rows = Math.max(agreement.rows, count);
      const mean = sum / count;
      const spread = Math.sqrt(Math.max(0, squares / count - mean * mean));
      const [rounding, offMean] = [roundingOf(value), Math.abs(mean - value)];
      const isConstant = spread <= 1e-6 * Math.abs(mean);
      if (count > 1 && isConstant && offMean <= 1e-6 * Math.abs(mean)) return;

      agreement.cells++;
      const slack = Math.max(SUM_SLACK * Math.abs(value), Math.min(rounding, Math.abs(value) / 50));
      if (value !== 0 && Math.abs(sum - value) <= slack) {
        agreement.sums++;
        if (sum * sum >= 3 * squares) agreement.broadSums++;
      } else if (offMean <= Math.min(rounding, COARSEST_MEAN * spread)) agreement.means++;
      if (offMean <= (2 * spread) / Math.sqrt(count)) agreement.nearMeans++;
    });
    return agreement;
  }

  /** Whether most of a row's numbers are this statistic of the whole table. */
  holds(row: number, statistic: Statistic): boolean {
    const cuts = new Set(this.cuts);
    const filled = this.columns.filter((column) => !Number.isNaN(column.number(row)));
    const agreeing = filled.filter((column) => {
      const values = Float64Array.from({ length: this.rows }, (_, at) =>
        cuts.has(at) || this.ignored.has(at) ? NaN : column.number(at),
      );
      const value = column.number(row);
      const expected = statisticOf(values.filter((other) => !Number.isNaN(other)).sort(), statistic);
      return expected.some((other) => Math.abs(other - value) <= roundingOf(value));
    });
    return 2 * agreeing.length > filled.length;
  }
}

/** A standard deviation is a sample's or a population's. */
function statisticOf(sorted: Float64Array, statistic: Statistic): number[] {
  const { length } = sorted;
  if (statistic === 'count') return [length];
  if (statistic === 'min' || statistic === 'max') return [sorted[statistic === 'min' ? 0 : length - 1]];
  if (statistic === 'median') return [(sorted[(length - 1) >> 1] + sorted[length >> 1]) / 2];
  const mean = sorted.reduce((sum, value) => sum + value, 0) / length;
  const squares = sorted.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return [length, length - 1].map((freedom) => Math.sqrt(squares / freedom));
}
