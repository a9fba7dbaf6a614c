import { scoresPerClass, type Confusion } from '../../learn/evaluation/confusion';
import { sum } from '../../foundation/numeric/summary';

export interface ClassLine {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  readonly support: number;
}

/** scikit-learn's `classification_report`, with the matrix that it comes from. */
export interface ClassReport {
  readonly confusion: Confusion;
  /** With `data.weight`, the weight in each cell. */
  readonly weighed?: Confusion;
  /** Each class's line, and where it stands in ROC space. */
  readonly classes: readonly (ClassLine & { readonly falsePositiveRate: number; readonly predicted: number })[];
  readonly macro: ClassLine;
  readonly weighted: ClassLine;
  readonly accuracy: number;
}

/** With weights, every rate comes from the `weighted` matrix, and counts are still of rows. */
export function classReport(confusion: Confusion, weighted = confusion): ClassReport {
  const [counts, scores] = [confusion, weighted].map(scoresPerClass);
  const [rows, total] = [counts, scores].map((lines) => sum(lines.map(({ support }) => support)));
  const average = (weights: number[]): ClassLine => {
    const of = (name: keyof ClassLine): number => sum(scores.map((line, k) => line[name] * weights[k])) / sum(weights);
    return { precision: of('precision'), recall: of('recall'), f1: of('f1'), support: rows };
  };
  return {
    confusion,
    ...(weighted !== confusion && { weighed: weighted }),
    classes: scores.map((line, k) => {
      const alarms = line.predicted - weighted[k][k];
      const { support, predicted } = counts[k];
      return { ...line, support, predicted, falsePositiveRate: alarms && alarms / (total - line.support) };
    }),
    macro: average(scores.map(({ support, predicted }) => Number(support + predicted > 0))),
    weighted: average(scores.map(({ support }) => support)),
    accuracy: sum(weighted.map((row, k) => row[k])) / total,
  };
}

const THRESHOLD_STEPS = 100;

/** The report at each threshold 0, 0.01 … 1, where a row is positive if its probability exceeds the threshold. */
export function thresholdTable(
  y: Float64Array,
  probabilities: Float64Array,
  positive: number,
  weights?: Float64Array,
): ClassReport[] {
  const weighted = weights && matricesByThreshold(y, probabilities, positive, weights);
  return matricesByThreshold(y, probabilities, positive).map((counts, step) => classReport(counts, weighted?.[step]));
}

function matricesByThreshold(...[y, probabilities, positive, weights]: Parameters<typeof thresholdTable>): Confusion[] {
  // For each true class, how many rows exceed exactly n of the thresholds.
  const exceeding = [0, 1].map(() => new Float64Array(THRESHOLD_STEPS + 2));
  for (let row = 0; row < y.length; row++) {
    let count = Math.max(0, Math.floor(probabilities[row] * THRESHOLD_STEPS) - 1);
    while (count <= THRESHOLD_STEPS && probabilities[row] > count / THRESHOLD_STEPS) count++;
    exceeding[y[row]][count] += weights ? weights[row] : 1;
  }
  return Array.from({ length: THRESHOLD_STEPS + 1 }, (_, step) =>
    exceeding.map((counts) => {
      const row = [sum(counts.subarray(0, step + 1)), sum(counts.subarray(step + 1))];
      return positive === 1 ? row : row.reverse();
    }),
  );
}
