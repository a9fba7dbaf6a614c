import { multiply } from '../../../foundation/numeric/products';
import type { Coefficients, Matrix, Prediction } from '../model';
import { argmaxRows, sigmoid, softmaxRows } from '../prediction';

const BLOCK_ROWS = 512;

/** Row-major, rows × outputs. */
export function linearScores({ weights, intercepts }: Coefficients, { rows, columns }: Matrix): Float64Array {
  const outputs = weights.length;
  const scores = new Float64Array(rows * outputs);
  if (outputs === 1) {
    scores.fill(intercepts[0]);
    for (let from = 0; from < rows; from += 4 * BLOCK_ROWS) {
      const to = Math.min(rows, from + 4 * BLOCK_ROWS);
      for (let j = 0; j < columns.length; j++) {
        const [weight, values] = [weights[0][j], columns[j]];
        if (weight !== 0) for (let row = from; row < to; row++) scores[row] += weight * values[row];
      }
    }
    return scores;
  }
  const matrix = new Float64Array(outputs * columns.length);
  weights.forEach((row, k) => matrix.set(row, k * columns.length));
  const block = new Float64Array(columns.length * Math.min(rows, BLOCK_ROWS));
  for (let from = 0; from < rows; from += BLOCK_ROWS) {
    const height = Math.min(BLOCK_ROWS, rows - from);
    columns.forEach((values, j) => block.set(values.subarray(from, from + height), j * height));
    const product = multiply(matrix, block, outputs, columns.length, height);
    for (let k = 0; k < outputs; k++) {
      for (let row = 0; row < height; row++)
        scores[(from + row) * outputs + k] = product[k * height + row] + intercepts[k];
    }
  }
  return scores;
}

export function predictValues(coefficients: Coefficients, x: Matrix): Prediction {
  return { values: linearScores(coefficients, x) };
}

export function predictDecision(coefficients: Coefficients, x: Matrix): Prediction & { decision: Float64Array } {
  const decision = linearScores(coefficients, x);
  const outputs = coefficients.weights.length;
  return { values: outputs === 1 ? decision.map((score) => +(score > 0)) : argmaxRows(decision, outputs), decision };
}

/** Takes the scores as log-odds. */
export function predictProbabilities(
  coefficients: Coefficients,
  x: Matrix,
): Prediction & { probabilities: Float64Array } {
  const { values, decision } = predictDecision(coefficients, x);
  const outputs = coefficients.weights.length;
  if (outputs > 1) return { values, probabilities: softmaxRows(decision, outputs) };
  const probabilities = new Float64Array(2 * x.rows);
  for (let row = 0; row < x.rows; row++)
    probabilities[2 * row] = 1 - (probabilities[2 * row + 1] = sigmoid(decision[row]));
  return { values, probabilities };
}
