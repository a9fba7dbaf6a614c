/** Only a guard against a search that never settles. */
const MAX_TRIALS = 200;

export interface RootGuess {
  readonly at: number;
  readonly value: number;
}

/**
 * Where a rising function crosses zero, between a trial below and one above. False position, which halves the value
 * kept at an end that has stood for two trials (the Illinois rule), and halves the interval where a value has overflowed.
 */
export function findRoot(
  rising: (at: number) => number,
  below: RootGuess,
  above: RootGuess,
  tolerance: number,
): number {
  let lastWasBelow: boolean | undefined;
  let previous = Infinity;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const share = below.value / (below.value - above.value);
    // After the first few trials a tiny share means that the root is near, and no longer that the function is steep.
    // Every eighth trial halves the interval regardless, so that it is sure to shrink.
    const isSound = share > (trial < 4 ? 1e-3 : 0) && trial % 8 !== 7;
    const at = below.at + (above.at - below.at) * (isSound ? share : 0.5);
    const value = rising(at);
    if (value === 0 || Math.abs(at - previous) <= tolerance) return at;
    const isBelow = value < 0;
    const fading = isBelow === lastWasBelow ? 0.5 : 1;
    if (isBelow) {
      below = { at, value };
      above = { ...above, value: above.value * fading };
    } else {
      below = { ...below, value: below.value * fading };
      above = { at, value };
    }
    [lastWasBelow, previous] = [isBelow, at];
  }
  return previous;
}
