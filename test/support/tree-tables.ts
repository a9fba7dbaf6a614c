import { RandomState } from '../../core/foundation/numeric/random';
import { matrixFromColumns, trainingSet } from './models';

const TARGETS = {
  number: { classes: [], of: (score) => score },
  count: { classes: [], of: (score) => Math.floor(Math.max(score, 0)) },
  amount: { classes: [], of: (score) => score * score + 0.1 },
  two: { classes: ['0', '1'], of: (score) => Number(score > 2.5) },
  three: { classes: ['0', '1', '2'], of: (score) => Number(score > 1.5) + Number(score > 3.5) },
};

/** Five numbers and two one-hot blocks: the table of test/parity/cases/trees-large.py, and 60 rows to predict. */
export function treeTable(rows: number, target: keyof typeof TARGETS, missing = false) {
  const random = new RandomState(0);
  const draw = () => new Float64Array(rows + 60).map(() => random.uniform());
  const [a, b, c, d, e, f, g, noise] = Array.from({ length: 8 }, draw);
  const steps = d.map((value) => Math.floor(value * 12));
  const first = e.map((value) => Math.floor(value * value * 14));
  const second = f.map((value) => Math.floor(value * 9));
  const oneHot = (codes, levels) => Array.from({ length: levels }, (_, k) => codes.map((code) => Number(code === k)));
  const holed = g.map((value) => (missing && value > 0.8 ? NaN : value));
  const columns = [a, b, c, steps, holed, ...oneHot(first, 14), ...oneHot(second, 9)];
  const { classes, of } = TARGETS[target];
  const y = a.map((_, i) =>
    of(3 * a[i] * b[i] + 2 * c[i] * (first[i] % 3) + steps[i] / 6 + Number(second[i] === 4) + g[i] + 2 * noise[i] - 2),
  );
  const x = { rows, columns: columns.map((column) => column.subarray(0, rows)), names: columns.map((_, j) => `x${j}`) };
  return {
    train: trainingSet(x, y.subarray(0, rows), classes),
    held: matrixFromColumns(columns.map((column) => column.subarray(rows))),
  };
}
