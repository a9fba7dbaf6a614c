import { binValues, MISSING_BIN } from '../../learn/models/boosting/binned-walk';
import { categoriesToBins } from '../../learn/models/boosting/fitted';
import { denseColumn } from '../../learn/models/matrix';
import type { Matrix, TreeEnsemble } from '../../learn/models/model';
import { setHolds, type PackedTrees } from '../../learn/models/trees/packed-trees';

const LARGEST_SINGLE = 3.4028234663852886e38;

/** Each feature's values as the splits compare them: in single precision, or as bin numbers. NaN is missing. */
export function keysOf({ cuts, categories }: TreeEnsemble, x: Matrix): Float64Array[] {
  const numbered = categoriesToBins(x, categories);
  const bins = new Uint8Array(x.rows);
  return numbered.columns.map((_, feature) => {
    const values = denseColumn(numbered, feature);
    if (!cuts) return values.map((value) => Math.fround(Math.max(-LARGEST_SINGLE, Math.min(LARGEST_SINGLE, value))));
    binValues(values, cuts[feature], bins);
    return values.map((_, row) => (bins[row] === MISSING_BIN ? NaN : bins[row]));
  });
}

/** `test` is a split's first word, and `key` the row's from `keysOf`. */
export function goesLeft(trees: PackedTrees, isBinned: boolean, test: number, threshold: number, key: number): boolean {
  if (isBinned && threshold < 0) return setHolds(trees, { threshold }, Number.isNaN(key) ? MISSING_BIN : key);
  return key <= threshold || (Number.isNaN(key) && (test & 1) === 1);
}
