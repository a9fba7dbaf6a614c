/** Seeded random draws, from Mulberry32. */
export function makeDice(seed) {
  let state = seed;
  const uniform = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  // Box–Muller.
  const normal = (mean = 0, spread = 1) =>
    mean + spread * Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());

  return {
    uniform,
    normal,
    chance: (probability) => uniform() < probability,
    /** True with the probability that these log-odds give. */
    odds: (logOdds) => uniform() < 1 / (1 + Math.exp(-logOdds)),
    /** From `low` to `high`, both included. */
    integer: (low, high) => low + Math.floor(uniform() * (high - low + 1)),
    logNormal: (median, spread) => median * Math.exp(normal(0, spread)),
    poisson(mean) {
      let count = 0;
      for (let product = uniform(); product > Math.exp(-mean); product *= uniform()) count++;
      return count;
    },
    /** A key of `weights`, as likely as its value. */
    pick(weights) {
      let left = uniform() * Object.values(weights).reduce((sum, weight) => sum + weight);
      return Object.keys(weights).find((key) => (left -= weights[key]) < 0);
    },
  };
}

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
export const round = (value, step) => Math.round(value / step) * step;
