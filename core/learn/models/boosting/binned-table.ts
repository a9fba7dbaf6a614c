import type { Exports } from '../../../../build/kernels/histograms';
import { roundUp, type Workspace } from '../../../foundation/numeric/kernel';
import { defineJob, ONE_THREAD, type Threads } from '../../../foundation/threads/job';
import type { Matrix } from '../model';
import { type ColumnWave, runOnColumns } from '../waves';
import { binValues, findCuts, MISSING_BIN, PIECE_ROWS, strideFor } from './binning';
import { pick } from './holdout';

/** The rows of one fit as bins, in the kernel's shared memory. Numbers other than counts are addresses. */
export interface BinnedTable {
  /** The rows that trees are grown on. Any set aside come after them. */
  readonly rows: number;
  readonly features: number;
  /** By feature, `stride` apart. */
  readonly bins: number;
  readonly stride: number;
  /** By row, a code for each bundle. */
  readonly codes: number;
  readonly bundles: number;
  /** How many slots each bundle uses. */
  readonly usedSlots: Int32Array;
  /** Four words for each feature, as the kernel's `Feature`. */
  readonly places: Int32Array;
}

export interface BinningPlan {
  readonly maxBins: number;
  /** Which rows of `x` to keep, and in what order; absent for all. */
  readonly order?: Int32Array;
  readonly growingRows: number;
  /** The rows of `x` that place the cuts, and their weights. */
  readonly sample: Int32Array;
  readonly sampleWeights?: Float64Array;
}

interface BinnedFeature {
  readonly cuts: Float64Array;
  readonly hasMissing: boolean;
}

const PLACE_WORDS = 4;
const HAS_MISSING = 2;
const MOST_SLOTS = 256;
/** Cells below which binning is over before another thread could join. */
const WORTH_SHARING = 100_000;

export function featureHasMissing({ places }: BinnedTable, feature: number): boolean {
  return places[feature * PLACE_WORDS + HAS_MISSING] === 1;
}

export function tableBytes(rows: number, features: number): number {
  return strideFor(rows) * (2 * features + 4) + 20 * features;
}

const binJob = defineJob(
  'boosting/bin',
  ({ columns, first, plan, bins, stride }: ColumnWave & { plan: BinningPlan; bins: Uint8Array; stride: number }) => {
    const { order, growingRows } = plan;
    const sample = new Float64Array(plan.sample.length);
    const piece = new Float64Array(order ? PIECE_ROWS : 0);
    return (item): BinnedFeature => {
      const column = columns[item];
      const feature = first[0] + item;
      const cuts = findCuts(pick(column, plan.sample, sample), plan.maxBins, plan.sampleWeights);
      const own = bins.subarray(feature * stride, (feature + 1) * stride);
      if (!order) return { cuts, hasMissing: binValues(column, cuts, own) };
      for (let row = 0; row < order.length; row += PIECE_ROWS) {
        binValues(pick(column, order.subarray(row, row + PIECE_ROWS), piece), cuts, own.subarray(row));
      }
      return { cuts, hasMissing: own.subarray(0, growingRows).includes(MISSING_BIN) };
    };
  },
);

/**
 * Exclusive feature bundling (Ke et al., LightGBM): neighbouring two-valued features that are never high in the same
 * row, as one-hot columns are, share one code, so a histogram pays for them once. Returns each bundle's features.
 */
function findBundles(
  kernel: Exports,
  features: BinnedFeature[],
  columnAt: (feature: number) => number,
  taken: Uint8Array,
) {
  const bundles: number[][] = [];
  let open: number[] | undefined;
  features.forEach(({ cuts, hasMissing }, feature) => {
    if (cuts.length === 0 && !hasMissing) return;
    if (cuts.length > 1 || hasMissing) return void bundles.push([feature]);
    if (!open || open.length === MOST_SLOTS - 1 || kernel.overlaps(taken.byteOffset, columnAt(feature), taken.length)) {
      bundles.push((open = []));
      taken.fill(0);
    }
    open.push(feature);
    kernel.joinBundle(taken.byteOffset, columnAt(feature), taken.length, 1);
  });
  // Even constant features need one bundle, from which the root's totals are read.
  return bundles.length ? bundles : [[]];
}

export function binTable(
  space: Workspace<Exports>,
  x: Matrix,
  plan: BinningPlan,
  threads: Threads,
): { table: BinnedTable; cuts: Float64Array[] } {
  const kernel = space.exports;
  const rows = plan.growingRows;
  const stride = strideFor(x.rows);
  const count = x.columns.length;
  const bins = space.array(Uint8Array, stride * count);
  const crew = x.rows * count < WORTH_SHARING ? ONE_THREAD : threads;
  const features = runOnColumns(crew, binJob, { plan, bins, stride }, x);
  const columnAt = (feature: number): number => bins.byteOffset + feature * stride;

  const joined = space.array(Uint8Array, stride).fill(0).subarray(0, rows);
  const bundles = findBundles(kernel, features, columnAt, joined);
  const rowBytes = roundUp(bundles.length, 4);
  const codes = space.array(Uint8Array, rows * rowBytes).byteOffset;
  const usedSlots = space.array(Int32Array, bundles.length);
  const places = space.array(Int32Array, PLACE_WORDS * count).fill(0);
  bundles.forEach((members, bundle) => {
    let source = joined.byteOffset;
    if (members.length === 1) {
      const { cuts, hasMissing } = features[members[0]];
      places.set([kernel.slotOffset(bundle, 0), cuts.length + 1, Number(hasMissing), 0], PLACE_WORDS * members[0]);
      usedSlots[bundle] = cuts.length + 1 + Number(hasMissing);
      source = columnAt(members[0]);
    } else {
      joined.fill(0);
      members.forEach((feature, index) => {
        places.set([kernel.slotOffset(bundle, index + 1), 2, 0, 1], PLACE_WORDS * feature);
        kernel.joinBundle(source, columnAt(feature), rows, index + 1);
      });
      usedSlots[bundle] = members.length + 1;
    }
    kernel.storeBundle(source, rows, usedSlots[bundle] - 1, codes + bundle, rowBytes);
  });
  return {
    table: { rows, features: count, bins: bins.byteOffset, stride, codes, bundles: bundles.length, usedSlots, places },
    cuts: features.map((feature) => feature.cuts),
  };
}
