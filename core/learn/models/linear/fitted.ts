import { multiply } from '../../../foundation/numeric/products';
import { addColumns } from '../../../foundation/numeric/vectors';
import { takeColumns } from '../matrix';
import type { Coefficients, Link, Matrix, ModelForm, Prediction } from '../model';
import { predictFromScores, sigmoid, softmaxRows, twoClassProbabilities, winnersOf } from '../prediction';

/** Rows are scored in blocks, so that their sums stay in the cache while the columns go by. */
const BLOCK_ROWS = 512;

/** Row-major, rows × outputs. */
export function linearScores(coefficients: Coefficients, x: Matrix): Float64Array {
  const { sparse } = x;
  if (!sparse) return denseScores(coefficients, x);
  const { weights } = coefficients;
  const dense = [...sparse.keys()].filter((j) => !sparse[j]);
  const intercepts = coefficients.intercepts.map((intercept, k) =>
    sparse.reduce((total, column, j) => total + (column ? weights[k][j] * column.fill : 0), intercept),
  );
  const scores = denseScores(
    { weights: weights.map((row) => Float64Array.from(dense, (j) => row[j])), intercepts },
    takeColumns(x, dense),
  );
  sparse.forEach((column, j) => {
    if (!column) return;
    const { fill, rows, values } = column;
    weights.forEach((row, k) => {
      for (let i = 0; i < rows.length; i++) scores[rows[i] * weights.length + k] += row[j] * (values[i] - fill);
    });
  });
  return scores;
}

function denseScores({ weights, intercepts }: Coefficients, { rows, columns }: Matrix): Float64Array {
  const outputs = weights.length;
  const scores = new Float64Array(rows * outputs);
  if (outputs === 1) {
    scores.fill(intercepts[0]);
    for (let from = 0; from < rows; from += 4 * BLOCK_ROWS) {
      addColumns(scores, weights[0], columns, from, Math.min(rows, from + 4 * BLOCK_ROWS));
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

function formWith(usual: Link): ModelForm<Coefficients> {
  return {
    traits: { sparse: true },
    predict: (fitted, x) => predictFromScores(fitted.link ?? usual, linearScores(fitted, x), fitted.weights.length),
    coefficients: ({ weights, intercepts, link = usual }) => ({ weights, intercepts, link }),
  };
}

export const linearForm = formWith('identity');

/** A score for each class against the rest. */
export const contestForm = formWith('decision');

/** Takes the scores as log-odds. Above 37 a probability rounds to 1, so with two classes the scores come too. */
export function predictProbabilities(
  coefficients: Coefficients,
  x: Matrix,
): Prediction & { probabilities: Float64Array } {
  const scores = linearScores(coefficients, x);
  const outputs = coefficients.weights.length;
  const values = winnersOf(scores, outputs);
  return outputs > 1
    ? { values, probabilities: softmaxRows(scores, outputs) }
    : { values, probabilities: twoClassProbabilities(scores, sigmoid), decision: scores };
}

export const logisticForm: ModelForm<Coefficients> = {
  traits: { sparse: true },
  predict: predictProbabilities,
  coefficients: ({ weights, intercepts }) => ({ weights, intercepts, link: weights.length > 1 ? 'softmax' : 'logit' }),
};
