import { countBelow } from '../../../foundation/numeric/ordering';
import { indexRange } from '../../../foundation/numeric/random';
import { concatenateRows, rowsByCode } from '../../../learn/evaluation/strata';
import type { Dataset } from '../../dataset/dataset';

/** However many classes there are, each keeps enough rows to be both learned and scored. */
const LEAST_SAMPLE_OF_A_CLASS = 20;

/** At most `most` of the rows, evenly spaced. */
export function spaced(rows: Int32Array, most: number): Int32Array {
  return rows.length <= most ? rows : indexRange(most).map((i) => rows[Math.floor((i * rows.length) / most)]);
}

/** Positions of about `most` training rows, in rising order. Taken class by class, so that a rare one is well represented. */
export function samplePositions({ train, classes }: Dataset, most: number, leastRowsOfAClass = 1): Int32Array {
  if (classes.length === 0) return spaced(indexRange(train.y.length), most);
  const strata = rowsByCode(train.y)
    .filter((rows) => rows.length >= leastRowsOfAClass)
    .sort((a, b) => a.length - b.length);
  let left = most;
  const taken = strata.map((rows, k) => {
    const own = spaced(rows, Math.max(LEAST_SAMPLE_OF_A_CLASS, Math.ceil(left / (strata.length - k))));
    left -= own.length;
    return own;
  });
  return concatenateRows(taken).sort();
}

/** Ties share their lowest rank. */
export function ranksOf(values: Float64Array): Float64Array {
  const sorted = values.toSorted();
  return values.map((value) => countBelow(sorted, value));
}
