export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>, weights?: ArrayLike<number>): number {
  if (!weights) return sum(values) / values.length;
  let [total, weight] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    total += weights[i] * values[i];
    weight += weights[i];
  }
  return total / weight;
}

/** Divides by the count, or the total weight, less `ddof`, as NumPy does. */
export function variance(values: ArrayLike<number>, ddof = 0, weights?: ArrayLike<number>): number {
  const centre = mean(values, weights);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (weights ? weights[i] : 1) * (values[i] - centre) ** 2;
  return squares / ((weights ? sum(weights) : values.length) - ddof);
}

export function standardDeviation(values: ArrayLike<number>, ddof = 0): number {
  return Math.sqrt(variance(values, ddof));
}
