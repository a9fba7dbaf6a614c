import { binValues, MISSING_BIN } from '../../learn/models/boosting/binning';
import { categoriesToBins } from '../../learn/models/boosting/categories';
import type { FittedBoosting } from '../../learn/models/boosting/fitted';
import type { FittedModel } from '../../learn/models/fitted-model';
import { denseColumn } from '../../learn/models/matrix';
import type { Matrix } from '../../learn/models/model';
import { setHolds, type PackedTrees } from '../../learn/models/trees/packed-trees';

/** A forest's stored form, or with `start` a booster's. */
export type StoredTrees = { readonly trees: PackedTrees } & Partial<FittedBoosting>;

export function storedTreesOf({ state }: FittedModel): StoredTrees | undefined {
  return (state as Partial<StoredTrees> | null | undefined)?.trees?.splits ? (state as StoredTrees) : undefined;
}

const LARGEST_SINGLE = 3.4028234663852886e38;

/** Each feature's values as the splits compare them: in single precision, or as bin numbers. NaN is missing. */
export function keysOf({ cuts, categories }: StoredTrees, x: Matrix): Float64Array[] {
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
