/** Every choice of `size` out of 0 … count - 1, each in rising order, listed as Python's itertools lists them. */
export function subsetsOf(count: number, size: number, withRepeats = false): number[][] {
  let subsets: number[][] = [[]];
  for (let filled = 0; filled < size; filled++) {
    const end = withRepeats ? count : count - (size - filled - 1);
    subsets = subsets.flatMap((subset) => {
      const first = filled === 0 ? 0 : subset[filled - 1] + Number(!withRepeats);
      return Array.from({ length: end - first }, (_, offset) => [...subset, first + offset]);
    });
  }
  return subsets;
}

/** How many choices there are of every size from `least` to `most`, without listing them. */
export function countSubsets(count: number, least: number, most: number, withRepeats = false): number {
  let total = 0;
  for (let size = 0, ways = 1; size <= most; size++) {
    if (size >= least) total += ways;
    ways = (ways * (withRepeats ? count + size : count - size)) / (size + 1);
  }
  return total;
}
