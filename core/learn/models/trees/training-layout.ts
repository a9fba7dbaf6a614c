import cart, { type Exports } from '../../../../build/kernels/cart';
import { type KernelMemory, roundUp, type Workspace } from '../../../foundation/numeric/kernel';
import { risingOrder } from '../../../foundation/numeric/ordering';
import { sum } from '../../../foundation/numeric/summary';
import { meanSquare, steadyMean } from '../../../foundation/numeric/vectors';
import { laneCount } from '../lanes';
import type { TrainingSet } from '../model';
import { hasMissing, rankColumns, type RankedColumn } from './ranks';

/** In the order of the kernel's numbers for them. */
export const CRITERIA = ['gini', 'entropy', 'squared_error', 'poisson', 'absolute_error'] as const;
export type Criterion = (typeof CRITERIA)[number];

/** Training rows in the kernel's shared memory. It crosses threads without a copy; numbers are addresses or sizes. */
export interface TrainingLayout {
  readonly memory: KernelMemory;
  readonly rows: number;
  readonly features: number;
  readonly classes: number;
  readonly criterion: Criterion;
  readonly randomCuts: boolean;
  /** The impurity at which a node counts as pure. */
  readonly negligible: number;
  readonly columns: number;
  readonly twoValued: number;
  readonly rareStarts: number;
  readonly rareFeatures: number;
  /** Classes, or for absolute error the rank of each target. */
  readonly labels: Int32Array;
  readonly targets: Float64Array;
  readonly weights?: Float64Array;
  /** For the caller's own use. */
  readonly sharedNumbers: Float64Array;
  readonly entropies: number;
  readonly lanes: number;
  readonly laneBytes: number;
  readonly laneClaims: Int32Array;
}

interface LayoutOptions {
  readonly criterion: Criterion;
  /** Trees that may be growing at once. */
  readonly lanes: number;
  /** The most rows that a tree draws, repeats included. */
  readonly mostDraws?: number;
  readonly sharedNumbers?: number;
  /** Keeps each row's values beside their ranks, as rules with `randomCuts` need. */
  readonly randomCuts?: boolean;
}

/** Leaf values are read out in pieces of this many. */
export const LEAF_BUFFER = 2 ** 14;

/** What a grower needs in its lane beside the kernel's own share. */
export function growerBytes(rows: number, features: number, classes: number): number {
  return roundUp(32 * rows + 4 * features + 8 * classes + 8 * LEAF_BUFFER + 1024, 64);
}

function columnBytes(column: RankedColumn): number {
  const views = hasMissing(column) ? 2 : 1;
  return views * (column.codes.byteLength + 128) + column.levels.byteLength + 128 + 2 * (column.rare?.rows ?? 0);
}

function placeColumns(space: Workspace<Exports>, ranked: readonly RankedColumn[], spellsOut: boolean): number {
  const { columnBytes, describeColumn } = space.exports;
  const table = space.array(Uint8Array, ranked.length * columnBytes()).byteOffset;
  const place = (codes: RankedColumn['codes']): number =>
    space.copy(Uint8Array, new Uint8Array(codes.buffer)).byteOffset;
  ranked.forEach((column, feature) => {
    const { codes, levels, rare } = column;
    const width = codes.BYTES_PER_ELEMENT;
    // A column with missing values has a twin that ranks them first and not last, so its values start at this NaN.
    const values = space.array(Float32Array, levels.length + 1);
    values[0] = NaN;
    values.set(levels, 1);
    const missingCode = hasMissing(column) ? levels.length - 1 : -1;
    let twin = 0;
    if (missingCode >= 0) {
      twin = space.array(Uint8Array, columnBytes()).byteOffset;
      const missingFirst = codes.map((code) => (code === missingCode ? 0 : code + 1));
      describeColumn(twin, place(missingFirst), width, values.byteOffset, 0, 0, 2 * feature + 1, -1, levels.length);
    }
    const address = table + feature * columnBytes();
    describeColumn(
      address,
      place(codes),
      width,
      values.byteOffset + 4,
      missingCode,
      twin,
      2 * feature,
      rare?.code ?? -1,
      levels.length,
    );
    if (spellsOut) space.exports.spellOutColumn(address, space.reserve(4 * codes.length), codes.length);
  });
  return table;
}

function rankTargets(y: Float64Array, ranks: Int32Array): void {
  risingOrder(y).forEach((row, rank) => (ranks[row] = rank));
}

/** Below this variance, scikit-learn's fixed limit would end a tree early, or leave it a single leaf. */
const TINY_VARIANCE = 1e-10;

function negligibleImpurity(y: Float64Array): number {
  const spread = meanSquare(y, steadyMean(y));
  return Number.EPSILON * (spread > 0 && spread < TINY_VARIANCE ? spread : 1);
}

/** The layout lasts for the length of the call. */
export function withTrainingLayout<Result>(
  { x, y, weights, classes: { length: classes } }: TrainingSet,
  { criterion, lanes: wantedLanes, mostDraws = x.rows, sharedNumbers = 0, randomCuts = false }: LayoutOptions,
  work: (layout: TrainingLayout) => Result,
): Result {
  const { rows } = x;
  const features = x.columns.length;
  const shape = [rows, features, classes, CRITERIA.indexOf(criterion)] as const;
  let ranked = rankColumns(x.columns, rows);
  const entropyCount = criterion === 'entropy' ? mostDraws + 1 : 0;
  const fixedBytes =
    ranked.reduce((bytes, column) => bytes + columnBytes(column) + (randomCuts ? 4 * rows + 64 : 0), 0) +
    8 * (2 * rows + sharedNumbers + entropyCount);
  const laneBytes = cart.scratch(0, ({ exports }) => {
    exports.setShape(...shape);
    return exports.useLane(0) + growerBytes(rows, features, classes);
  });
  const lanes = laneCount(wantedLanes, fixedBytes, laneBytes);

  return cart.scratch(fixedBytes + lanes * laneBytes, (space) => {
    const columns = placeColumns(space, ranked, randomCuts);
    const rare =
      weights || randomCuts || criterion === 'absolute_error' || criterion === 'poisson'
        ? []
        : ranked.flatMap((column) => column.rare?.rows ?? []);
    ranked = [];
    const rareStarts = space.array(Int32Array, rows + 1).byteOffset;
    const rareCount = sum(rare);
    const rareFeatures = space.array(Uint16Array, rareCount).byteOffset;
    space.exports.setShape(...shape);
    space.exports.setColumns(columns, rare.length, rareStarts, rareFeatures);
    if (rare.length) space.exports.listRareFeatures();

    const labels = space.array(Int32Array, rows);
    const targets = space.array(Float64Array, rows);
    if (classes) labels.set(y);
    else targets.set(y);
    if (criterion === 'absolute_error') rankTargets(y, labels);
    const entropies = space.array(Float64Array, entropyCount);
    for (let m = 0; m < entropyCount; m++) entropies[m] = m && m * Math.log(m);
    const laneClaims = space.array(Int32Array, lanes).fill(0);

    return work({
      memory: space.memory,
      rows,
      features,
      classes,
      criterion,
      randomCuts,
      negligible: classes ? Number.EPSILON : negligibleImpurity(y),
      columns,
      twoValued: rare.length,
      rareStarts,
      rareFeatures,
      labels,
      targets,
      weights: weights && space.copy(Float64Array, weights),
      sharedNumbers: space.array(Float64Array, sharedNumbers),
      entropies: entropies.byteOffset,
      lanes: space.reserve(lanes * laneBytes),
      laneBytes,
      laneClaims,
    });
  });
}
