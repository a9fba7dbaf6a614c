// A bundle is the features that share one byte of a row's codes, so that a histogram pays for them once.
import type { Exports } from '../../../../build/kernels/histograms';

/** The values of a byte. */
export const MOST_SLOTS = 256;

export interface BinnedFeature {
  readonly cuts: Float64Array;
  readonly hasMissing: boolean;
  readonly isCategory: boolean;
}

interface Bundle {
  readonly members: number[];
  /** Whether the code says which one member is high. Otherwise each member is a digit of it. */
  readonly isExclusive: boolean;
  slots: number;
}

export const slotsOf = ({ cuts, hasMissing }: BinnedFeature): number => cuts.length + 1 + Number(hasMissing);

/**
 * Exclusive feature bundling (Ke et al., LightGBM): runs of two-valued features that are never high in the same row,
 * as one-hot columns are. `taken` is scratch space of a byte for each row.
 */
function exclusiveRuns(
  kernel: Exports,
  features: readonly BinnedFeature[],
  columnAt: (feature: number) => number,
  taken: Uint8Array,
): number[][] {
  const runs: number[][] = [];
  features.forEach(({ cuts, hasMissing, isCategory }, feature) => {
    if (cuts.length !== 1 || hasMissing || isCategory) return;
    const open = runs.at(-1);
    if (!open || open.length === MOST_SLOTS - 1 || kernel.overlaps(taken.byteOffset, columnAt(feature), taken.length)) {
      runs.push([]);
      taken.fill(0);
    }
    runs.at(-1)!.push(feature);
    kernel.joinBundle(taken.byteOffset, columnAt(feature), taken.length, 1, 1);
  });
  return runs.filter((run) => run.length > 1);
}

/** Features of few bins become the digits of one code, as long as it has no more than `mostCodes` values. */
export function findBundles(
  kernel: Exports,
  features: readonly BinnedFeature[],
  columnAt: (feature: number) => number,
  taken: Uint8Array,
  mostCodes: number,
): Bundle[] {
  const runs = exclusiveRuns(kernel, features, columnAt, taken);
  const inRuns = new Set(runs.flat());
  const others = [...features.keys()].filter((feature) => slotsOf(features[feature]) > 1 && !inRuns.has(feature));
  const bundles: Bundle[] = runs.map((members) => ({ members, isExclusive: true, slots: members.length + 1 }));
  let open: Bundle[] = [];
  for (const feature of others.sort((a, b) => slotsOf(features[b]) - slotsOf(features[a]))) {
    const slots = slotsOf(features[feature]);
    let bundle = open.find((each) => each.slots * slots <= mostCodes);
    if (!bundle) {
      bundles.push((bundle = { members: [], isExclusive: false, slots: 1 }));
      open.push(bundle);
    }
    bundle.members.push(feature);
    bundle.slots *= slots;
    open = open.filter((each) => 2 * each.slots <= mostCodes);
  }
  // Even constant features need one bundle, from which the root's totals are read.
  return bundles.length ? bundles : [{ members: [], isExclusive: false, slots: 1 }];
}
