import { RandomState } from '../../../core/foundation/numeric/random';
import { matrixFromColumns, trainingSet } from '../../support/models';

export interface TableShape {
  seed?: number;
  rows: number;
  numbers: number;
  /** The number of levels of each one-hot block. Later levels are rare. */
  levels?: number[];
  /** 0 for regression. */
  classes?: number;
  noise?: number;
  unscaled?: boolean;
}

export function drawTable({ seed = 0, rows, numbers, levels = [], classes = 0, noise = 1, unscaled }: TableShape) {
  const random = new RandomState(seed);
  const centred = () => (random.uniform() + random.uniform() + random.uniform() - 1.5) * 2;
  const draw = (make: (row: number) => number) => Array.from({ length: rows }, (_, row) => make(row));
  const common = draw(centred);
  const dense = Array.from({ length: numbers }, () => draw((row) => centred() + common[row]));
  const indicators = levels.flatMap((count) => {
    const codes = draw(() => Math.floor(count * random.uniform() ** 2));
    return Array.from({ length: count }, (_, level) => codes.map((code) => Number(code === level)));
  });
  const telling = [...dense.slice(0, 8), ...indicators];
  const scores = Array.from({ length: classes || 1 }, () => {
    const weights = telling.map(centred);
    return draw((row) => telling.reduce((total, values, j) => total + weights[j] * values[row], noise * centred()));
  });
  const winner = (row: number) => scores.reduce((best, score, k) => (score[row] > scores[best][row] ? k : best), 0);
  // The first rows make sure that every class occurs.
  const y = classes ? draw((row) => (row < classes && noise ? row : winner(row))) : scores[0];
  const shown = dense.map((values, j) =>
    unscaled ? values.map((v) => (v + 40 * (j % 2)) * 10 ** (5 - 2 * (j % 5))) : values,
  );
  const labels = Array.from({ length: classes }, (_, k) => `c${k}`);
  return trainingSet(matrixFromColumns([...shown, ...indicators]), y, labels);
}
