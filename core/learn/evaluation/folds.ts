import { indexRange, type RandomState } from '../../foundation/numeric/random';
import { mean, standardDeviation, sum } from '../../foundation/numeric/summary';
import { rowsByCode, rowsWhere } from './strata';

/** The fold in which each row is held out, or -1 for a row that never is. */
export type FoldAssignment = Int32Array;

export interface Fold {
  readonly train: Int32Array;
  readonly held: Int32Array;
}

/** In time order a fold is fitted only on the rows before it. */
export function foldRows(assignment: FoldAssignment, fold: number, timeOrdered = false): Fold {
  return {
    train: rowsWhere(assignment.length, (row) => (timeOrdered ? assignment[row] < fold : assignment[row] !== fold)),
    held: rowsWhere(assignment.length, (row) => assignment[row] === fold),
  };
}

/** `KFold`: consecutive blocks, the first ones a row longer. With `random`, blocks of a shuffled order. */
export function plainFolds(count: number, folds: number, random?: RandomState): FoldAssignment {
  const order = random?.permutation(count) ?? indexRange(count);
  const assignment = new Int32Array(count);
  for (let fold = 0, position = 0; fold < folds; fold++) {
    const end = position + Math.floor(count / folds) + (fold < count % folds ? 1 : 0);
    while (position < end) assignment[order[position++]] = fold;
  }
  return assignment;
}

/**
 * `StratifiedKFold`. Dealing the rows out class by class, like cards, settles how many of a class each fold gets;
 * the class's rows then fill the folds in blocks. Classes are dealt in order of first appearance.
 */
export function stratifiedFolds(y: ArrayLike<number>, folds: number, random?: RandomState): FoldAssignment {
  const assignment = new Int32Array(y.length);
  let dealt = 0;
  for (const rows of rowsByCode(y).sort((a, b) => a[0] - b[0])) {
    const hands = rows.map(() => dealt++ % folds).sort();
    random?.shuffle(hands);
    rows.forEach((row, i) => (assignment[row] = hands[i]));
  }
  return assignment;
}

/** `TimeSeriesSplit`, over rows that are already in time order. */
export function timeFolds(count: number, folds: number): FoldAssignment {
  const size = Math.floor(count / (folds + 1));
  const firstHeld = count - folds * size;
  return indexRange(count).map((row) => (row < firstHeld ? -1 : Math.floor((row - firstHeld) / size)));
}

/** `GroupKFold`: the largest group left goes to the smallest fold. With `random`, equal numbers of groups. */
export function groupFolds(groups: ArrayLike<number>, folds: number, random?: RandomState): FoldAssignment {
  const members = rowsByCode(groups);
  const assignment = new Int32Array(groups.length);
  if (random) {
    plainFolds(members.length, folds, random).forEach((fold, group) => assignRows(assignment, members[group], fold));
    return assignment;
  }
  const sizes = new Array<number>(folds).fill(0);
  for (const rows of members.sort((a, b) => a.length - b.length).reverse()) {
    const smallest = sizes.indexOf(Math.min(...sizes));
    sizes[smallest] += rows.length;
    assignRows(assignment, rows, smallest);
  }
  return assignment;
}

/** `StratifiedGroupKFold`: the most lopsided group left goes wherever it keeps the classes most evenly spread. */
export function stratifiedGroupFolds(
  y: ArrayLike<number>,
  groups: ArrayLike<number>,
  folds: number,
  random?: RandomState,
): FoldAssignment {
  const strata = rowsByCode(y);
  const classOf = new Int32Array(y.length);
  strata.forEach((rows, k) => assignRows(classOf, rows, k));
  const members = rowsByCode(groups).map((rows) => {
    const counts = new Array<number>(strata.length).fill(0);
    for (const row of rows) counts[classOf[row]]++;
    return { rows, counts, lopsidedness: standardDeviation(counts) };
  });
  random?.shuffle(members);

  const placed = Array.from({ length: folds }, () => new Array<number>(strata.length).fill(0));
  const unevennessWith = (added: readonly number[], target: number): number =>
    mean(
      strata.map((rows, k) =>
        standardDeviation(placed.map((counts, fold) => (counts[k] + (fold === target ? added[k] : 0)) / rows.length)),
      ),
    );

  const assignment = new Int32Array(y.length);
  for (const { rows, counts } of members.sort((a, b) => b.lopsidedness - a.lopsidedness)) {
    let best = 0;
    let lowest = unevennessWith(counts, 0);
    for (let fold = 1; fold < folds; fold++) {
      const unevenness = unevennessWith(counts, fold);
      // NumPy's `isclose`, as scikit-learn uses it.
      const isTied = Math.abs(unevenness - lowest) <= 1e-8 + 1e-5 * lowest;
      if (unevenness < lowest || (isTied && sum(placed[fold]) < sum(placed[best]))) [best, lowest] = [fold, unevenness];
    }
    counts.forEach((count, k) => (placed[best][k] += count));
    assignRows(assignment, rows, best);
  }
  return assignment;
}

function assignRows(assignment: Int32Array, rows: Int32Array, value: number): void {
  for (const row of rows) assignment[row] = value;
}
