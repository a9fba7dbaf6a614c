import type { Exports } from '../../../../build/kernels/histograms';
import { roundUp, type Workspace } from '../../../foundation/numeric/kernel';
import { sum } from '../../../foundation/numeric/summary';
import { defineJob, ONE_THREAD, type Threads } from '../../../foundation/threads/job';
import type { Matrix } from '../model';
import { type ColumnWave, runOnColumns } from '../waves';
import { binValues, MISSING_BIN, PIECE_ROWS, strideFor } from './binned-walk';
import { findCuts, pick } from './binning';
import { type BinnedFeature, findBundles, MOST_SLOTS, slotsOf } from './bundles';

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
  readonly totalSlots: number;
  /** Six words for each feature, as the kernel's `Feature`. */
  readonly places: Int32Array;
}

export interface BinningPlan {
  readonly maxBins: number;
  /** Which rows of `x` to keep, and in what order; absent for all. */
  readonly order?: Int32Array;
  readonly growingRows: number;
  /** For each column, how many categories it has; absent for a column of numbers. */
  readonly categoryCounts?: readonly (number | undefined)[];
  /** The rows of `x` that place the cuts, and their weights. */
  readonly sample: Int32Array;
  readonly sampleWeights?: Float64Array;
}

/** The words of the kernel's `Feature`, and the place of one of them. */
const PLACE_WORDS = 6;
const HAS_MISSING = 2;
/** The kinds of the kernel's `Feature`. */
const KIND = { ordered: 0, exclusive: 1, categorical: 2 };
/** A split visits every slot, so bundling pays only while an average leaf has this many rows for each. */
const LEAF_ROWS_PER_SLOT = 4;
/** Cells below which binning is over before another thread could join. */
const WORTH_SHARING = 100_000;

export function featureHasMissing({ places }: BinnedTable, feature: number): boolean {
  return places[feature * PLACE_WORDS + HAS_MISSING] === 1;
}

export function binnedBytes(rows: number, features: number): number {
  return strideFor(rows) * (2 * features + 4) + 28 * features;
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
      const categories = plan.categoryCounts?.[feature];
      const cuts =
        categories === undefined
          ? findCuts(pick(column, plan.sample, sample), plan.maxBins, plan.sampleWeights)
          : new Float64Array(Math.max(0, categories - 1)).map((_, bin) => bin + 0.5);
      const own = bins.subarray(feature * stride, (feature + 1) * stride);
      const isCategory = categories !== undefined;
      if (!order) return { cuts, isCategory, hasMissing: binValues(column, cuts, own) };
      for (let row = 0; row < order.length; row += PIECE_ROWS) {
        binValues(pick(column, order.subarray(row, row + PIECE_ROWS), piece), cuts, own.subarray(row));
      }
      return { cuts, isCategory, hasMissing: own.subarray(0, growingRows).includes(MISSING_BIN) };
    };
  },
);

export function binTable(
  space: Workspace<Exports>,
  x: Matrix,
  plan: BinningPlan,
  leaves: number,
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
  const mostCodes = Math.min(MOST_SLOTS, rows / leaves / LEAF_ROWS_PER_SLOT);
  const bundles = findBundles(kernel, features, columnAt, joined, mostCodes);
  const rowBytes = roundUp(bundles.length, 4);
  const codes = space.array(Uint8Array, rows * rowBytes).byteOffset;
  const slotCounts = bundles.map(({ slots }) => slots);
  const usedSlots = space.copy(Int32Array, slotCounts);
  const places = space.array(Int32Array, PLACE_WORDS * count).fill(0);
  // A constant feature has one bin and no bundle.
  for (let feature = 0; feature < count; feature++) places[PLACE_WORDS * feature + 1] = 1;
  bundles.forEach(({ members, isExclusive, slots }, bundle) => {
    joined.fill(0);
    let place = 1;
    for (const member of members) {
      const feature = features[member];
      const kind = isExclusive ? KIND.exclusive : feature.isCategory ? KIND.categorical : KIND.ordered;
      const digitOf = isExclusive || members.length === 1 ? 0 : slots;
      const words = [bundle, feature.cuts.length + 1, Number(feature.hasMissing), kind, place, digitOf];
      places.set(words, PLACE_WORDS * member);
      kernel.joinBundle(joined.byteOffset, columnAt(member), rows, place, slotsOf(feature) - 1);
      place = isExclusive ? place + 1 : place * slotsOf(feature);
    }
    kernel.storeBundle(joined.byteOffset, rows, codes + bundle, rowBytes);
  });
  const sizes = { rows, features: count, stride, bundles: bundles.length, totalSlots: sum(usedSlots) };
  return {
    table: { ...sizes, bins: bins.byteOffset, codes, usedSlots, places },
    cuts: features.map((feature) => feature.cuts),
  };
}
