import { RandomState } from '../../../core/foundation/numeric/random';
import { matrixFromColumns, trainingSet } from '../../support/models';

/** Features on a grid of `levels` steps from -1 to 1, and a noisy target: classes, or a number if there are none. */
export function randomTable({ rows, features, classes = 0, levels = 1_000_000, seed = 0 }) {
  const random = new RandomState(seed);
  const columns = Array.from({ length: features }, () =>
    Float64Array.from({ length: rows }, () => (2 * random.below(levels + 1)) / levels - 1),
  );
  const y = columns[0].map((value, row) => {
    const score = (value + 1 + columns.at(-1)[row] ** 2 + random.uniform()) / 4;
    return classes ? Math.floor(score * classes) : score;
  });
  return trainingSet(matrixFromColumns(columns), y, [...'abcdefgh'.slice(0, classes)]);
}
