import { shareInterval } from '../../learn/evaluation/uncertainty';
import { classScores } from '../../learn/evaluation/prediction';
import { sweepThresholds, classRanker } from '../../learn/evaluation/ranking';
import type { Prediction } from '../../learn/models/model';
import { mean, sum } from '../../foundation/numeric/summary';
import { gainsOf } from '../explain/gains';

export type Point = readonly [x: number, y: number];

export interface CalibrationBin {
  readonly predicted: number;
  readonly observed: number;
  readonly rows: number;
  /** The 95% interval of `observed`. */
  readonly interval: readonly [low: number, high: number];
}

/** One class against the rest, or the average of all of them. */
export interface ClassCurves {
  /** False-positive rate, true-positive rate. */
  readonly roc: readonly Point[];
  /** Recall, precision. A precision holds from the recall of the point before it. */
  readonly precisionRecall: readonly Point[];
  readonly roc_auc: number;
  readonly average_precision: number;
  /** The share of rows that are of the class, which is the precision of guessing. */
  readonly prevalence: number;
  /** The share of the class among the best-scored 0%, 1% … 100% of the rows. Absent from an average. */
  readonly gains?: readonly number[];
  /** Empty for a model without probabilities. */
  readonly calibration: readonly CalibrationBin[];
}

export interface Curves {
  /** null for a class that none, or all, of the rows have. */
  readonly classes: readonly (ClassCurves | null)[];
  /** For more than two classes. */
  readonly average?: ClassCurves;
}

const CALIBRATION_BINS = 10;
/** Finer steps would not show in a chart. */
const AVERAGE_STEPS = 200;

/** Areas come from every row. Only the drawn lines are thinned, and more so the more classes there are. */
export function curvesOf(y: Float64Array, prediction: Prediction, classCount: number, weights?: Float64Array): Curves {
  const spacing = Math.min(0.05, Math.max(0.004, classCount * 0.0004));
  const pooled = new CalibrationTally();
  const classes = Array.from({ length: classCount }, (_, k): ClassCurves | null => {
    const scores = classScores(prediction, k);
    const tally = new CalibrationTally();
    if (scores && prediction.probabilities) [tally, pooled].forEach((each) => each.add(y, k, scores, weights));
    const areas = scores && classRanker(y, k, scores)(weights);
    if (!areas) return null;
    const gains = gainsOf(y, k, scores, weights);
    return { ...areas, ...traceCurves(y, k, scores, spacing, weights), gains, calibration: tally.bins() };
  });
  const drawn = classes.filter((curves) => curves !== null);
  return classCount > 2 && drawn.length ? { classes, average: averageOf(drawn, pooled.bins()) } : { classes };
}

function traceCurves(y: Float64Array, k: number, scores: Float64Array, spacing: number, weights?: Float64Array) {
  const total = weights ? sum(weights) : y.length;
  const positives = y.reduce((count, label, row) => count + Number(label === k) * (weights?.[row] ?? 1), 0);
  const roc = new ThinLine([0, 0], spacing);
  const precisionRecall = new ThinLine([0, 1], spacing);
  sweepThresholds(
    y,
    k,
    scores,
    (_score, hits, alarms) => {
      roc.add(alarms / (total - positives), hits / positives);
      precisionRecall.add(hits / positives, hits / (hits + alarms));
    },
    weights,
  );
  return { roc: roc.finish(), precisionRecall: precisionRecall.finish(), prevalence: positives / total };
}

const rounded = (value: number): number => Math.round(value * 1e6) / 1e6;

/** Keeps points of a line as they stream past, so that every point left out is within `spacing` of one that is kept. */
class ThinLine {
  private readonly kept: Point[];
  private x: number;
  private y: number;

  constructor(
    start: Point,
    private readonly spacing: number,
  ) {
    this.kept = [start];
    [this.x, this.y] = start;
  }

  add(x: number, y: number): void {
    const last = this.kept[this.kept.length - 1];
    if (Math.abs(x - last[0]) + Math.abs(y - last[1]) > this.spacing) this.keepPrevious();
    this.x = x;
    this.y = y;
  }

  finish(): Point[] {
    this.keepPrevious();
    return this.kept.map(([x, y]) => [rounded(x), rounded(y)]);
  }

  private keepPrevious(): void {
    const { kept, x, y } = this;
    const [before, last] = [kept.at(-2), kept.at(-1)!];
    if (last[0] === x && last[1] === y) return;
    const continuesStraight = before && ((before[0] === x && last[0] === x) || (before[1] === y && last[1] === y));
    kept[continuesStraight ? kept.length - 1 : kept.length] = [x, y];
  }
}

/** Equal-width bins, each holding its upper edge, as in scikit-learn's `calibration_curve`. */
class CalibrationTally {
  private readonly rows = new Float64Array(CALIBRATION_BINS);
  private readonly weight = new Float64Array(CALIBRATION_BINS);
  private readonly squaredWeight = new Float64Array(CALIBRATION_BINS);
  private readonly hits = new Float64Array(CALIBRATION_BINS);
  private readonly probability = new Float64Array(CALIBRATION_BINS);

  add(y: Float64Array, k: number, probabilities: Float64Array, weights?: Float64Array): void {
    const width = 1 / CALIBRATION_BINS;
    for (let row = 0; row < y.length; row++) {
      let bin = 0;
      while (bin < CALIBRATION_BINS - 1 && probabilities[row] > (bin + 1) * width) bin++;
      this.rows[bin]++;
      const weight = weights ? weights[row] : 1;
      this.weight[bin] += weight;
      this.squaredWeight[bin] += weight * weight;
      this.probability[bin] += weight * probabilities[row];
      if (y[row] === k) this.hits[bin] += weight;
    }
  }

  bins(): CalibrationBin[] {
    return [...this.rows].flatMap((rows, bin) => {
      const weight = this.weight[bin];
      if (weight === 0) return [];
      const observed = this.hits[bin] / weight;
      // Kish's effective sample size, which is the number of rows when they weigh alike.
      const interval = shareInterval(observed, weight ** 2 / this.squaredWeight[bin]);
      return { predicted: this.probability[bin] / weight, observed, rows, interval };
    });
  }
}

/** Vertical averaging (Fawcett, 2006): the mean height of the classes' curves at each step along the x axis. */
function averageOf(classes: readonly ClassCurves[], calibration: CalibrationBin[]): ClassCurves {
  const average = (height: (curves: ClassCurves, x: number) => number): Point[] =>
    Array.from({ length: AVERAGE_STEPS + 1 }, (_, step) => {
      const x = step / AVERAGE_STEPS;
      return [x, rounded(mean(classes.map((curves) => height(curves, x))))];
    });
  return {
    roc: [[0, 0], ...average(({ roc }, x) => interpolate(roc, x))],
    precisionRecall: average(({ precisionRecall }, x) => precisionRecall.find(([recall]) => recall >= x)![1]),
    roc_auc: mean(classes.map((curves) => curves.roc_auc)),
    average_precision: mean(classes.map((curves) => curves.average_precision)),
    prevalence: mean(classes.map((curves) => curves.prevalence)),
    calibration,
  };
}

function interpolate(line: readonly Point[], x: number): number {
  const at = line.findLastIndex((point) => point[0] <= x);
  const [[x0, y0], next] = [line[at], line[at + 1]];
  return next ? y0 + ((next[1] - y0) * (x - x0)) / (next[0] - x0) : y0;
}
