import { multiply } from '../../../foundation/numeric/products';
import { withoutSpareScores } from '../../evaluation/prediction';
import { logisticForm, predictProbabilities } from '../linear/fitted';
import type { Coefficients, Matrix, ModelForm, Prediction } from '../model';
import { argmaxRows, softmaxRows } from '../prediction';

/** Rows are scored in blocks whose working arrays stay in the cache. */
const GAUSSIAN_BLOCK_ROWS = 1024;
const QUADRATIC_BLOCK_ROWS = 256;

/** The weights are for the columns once they are 0 or 1. */
export interface FittedBernoulliNB extends Coefficients {
  readonly binarize: number | null;
}

export function binarized(x: Matrix, threshold: number | null): Matrix {
  if (threshold === null) return x;
  const answer = (value: number): number => +(value > threshold);
  return {
    ...x,
    columns: x.columns.map((values) => values.map(answer)),
    sparse: x.sparse?.map(
      (column) => column && { ...column, fill: answer(column.fill), values: column.values.map(answer) },
    ),
  };
}

export const multinomialForm: ModelForm<Coefficients> = {
  ...logisticForm,
  predict: (fitted, x) => withoutSpareScores(predictProbabilities(fitted, x)),
};

export const bernoulliForm: ModelForm<FittedBernoulliNB> = {
  traits: { sparse: true },
  predict: (fitted, x, threads) => multinomialForm.predict(fitted, binarized(x, fitted.binarize), threads),
};

/** A class's log-probability is, but for a constant, its offset - Σ (x - mean)² / (2 × variance). */
export interface FittedGaussianNB {
  readonly classes: readonly {
    readonly means: Float64Array;
    readonly variances: Float64Array;
    readonly offset: number;
  }[];
}

/** A column that every class models alike says nothing, and its huge distances would drown the others' digits. */
export function tellingColumns({ classes }: FittedGaussianNB): number[] {
  const [first] = classes;
  return [...first.means.keys()].filter((j) =>
    classes.some(({ means, variances }) => means[j] !== first.means[j] || variances[j] !== first.variances[j]),
  );
}

export function predictGaussian({ classes }: FittedGaussianNB, { rows, columns }: Matrix): Prediction {
  const scores = new Float64Array(rows * classes.length);
  const distances = new Float64Array(GAUSSIAN_BLOCK_ROWS);
  const telling = tellingColumns({ classes });
  for (let from = 0; from < rows; from += GAUSSIAN_BLOCK_ROWS) {
    const height = Math.min(GAUSSIAN_BLOCK_ROWS, rows - from);
    classes.forEach(({ means, variances, offset }, k) => {
      distances.fill(0);
      for (const j of telling) {
        const [values, centre, precision] = [columns[j], means[j], 1 / variances[j]];
        for (let row = 0; row < height; row++) {
          const gap = values[from + row] - centre;
          distances[row] += gap * gap * precision;
        }
      }
      for (let row = 0; row < height; row++) scores[(from + row) * classes.length + k] = offset - distances[row] / 2;
    });
  }
  return { values: argmaxRows(scores, classes.length), probabilities: softmaxRows(scores, classes.length) };
}

export const gaussianForm: ModelForm<FittedGaussianNB> = { predict: predictGaussian };

export interface ClassShape {
  readonly means: Float64Array;
  /** The covariance's eigenvectors, one a row. */
  readonly axes: Float64Array;
  /** The variance along each axis. */
  readonly variances: Float64Array;
}

/** A class's log-probability is, but for a constant, its offset - Σ (axis · (x - means))² / (2 × variance). */
export interface FittedQDA {
  readonly classes: readonly (ClassShape & { readonly offset: number })[];
}

/** For models with the same means and axes, onto which the rows are projected once. */
export function predictEach(models: readonly FittedQDA[], { rows, columns }: Matrix): Prediction[] {
  const size = columns.length;
  const classCount = models[0].classes.length;
  const scores = models.map(() => new Float64Array(rows * classCount));
  const centred = new Float64Array(size * QUADRATIC_BLOCK_ROWS);
  models[0].classes.forEach(({ means, axes }, k) => {
    const precisions = new Float64Array(models.length * size).map(
      (_, at) => 1 / models[Math.floor(at / size)].classes[k].variances[at % size],
    );
    for (let from = 0; from < rows; from += QUADRATIC_BLOCK_ROWS) {
      const height = Math.min(QUADRATIC_BLOCK_ROWS, rows - from);
      columns.forEach((values, j) => {
        for (let row = 0; row < height; row++) centred[j * height + row] = values[from + row] - means[j];
      });
      const squares = multiply(axes, centred, size, size, height);
      for (let at = 0; at < squares.length; at++) squares[at] *= squares[at];
      const distances = multiply(precisions, squares, models.length, size, height);
      models.forEach(({ classes }, m) => {
        for (let row = 0; row < height; row++) {
          scores[m][(from + row) * classCount + k] = classes[k].offset - distances[m * height + row] / 2;
        }
      });
    }
  });
  return scores.map((logs) => ({ values: argmaxRows(logs, classCount), probabilities: softmaxRows(logs, classCount) }));
}

export const quadraticForm: ModelForm<FittedQDA> = { predict: (fitted, x) => predictEach([fitted], x)[0] };
