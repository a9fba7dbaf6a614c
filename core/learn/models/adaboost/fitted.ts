import { indexRange } from '../../../foundation/numeric/random';
import { sum } from '../../../foundation/numeric/summary';
import type { Threads } from '../../../foundation/threads/job';
import type { Matrix, ModelForm, Prediction } from '../model';
import type { PackedTrees } from '../trees/packed-trees';
import { sumTrees } from '../trees/walk';

/** A stored format. The prediction is the trees' weighted median. */
export interface FittedMedianOfTrees {
  readonly voters: PackedTrees;
  readonly weights: Float64Array;
}

/** Rows times trees whose predictions are held at once. */
const HELD_VOTES = 2 ** 20;

function predict({ voters, weights }: FittedMedianOfTrees, x: Matrix, threads: Threads): Prediction {
  const count = weights.length;
  const half = sum(weights) / 2;
  const values = new Float64Array(x.rows);
  const order = indexRange(count);
  const blockRows = Math.ceil(HELD_VOTES / count);
  for (let from = 0; from < x.rows; from += blockRows) {
    const rows = Math.min(blockRows, x.rows - from);
    const block = { ...x, rows, columns: x.columns.map((column) => column.slice(from, from + rows)) };
    const [votes] = sumTrees({ trees: voters, x: block, start: new Float64Array(count), stages: [count] }, threads);
    for (let row = 0, at = 0; row < rows; row++, at += count) {
      order.sort((a, b) => votes[at + a] - votes[at + b] || a - b);
      let rank = 0;
      for (let weight = weights[order[0]]; weight < half; weight += weights[order[rank]]) rank++;
      values[from + row] = votes[at + order[rank]];
    }
  }
  return { values };
}

export const medianOfTreesForm: ModelForm<FittedMedianOfTrees> = { predict };
