// Replaces whole numbers that go round, such as hours, with sines and cosines.
// `columns` holds an array for each column that the step selects.

/** Sees the training rows only. What it returns is saved with the model. */
export function fit(columns) {
  return Object.entries(columns).map(([name, values]) => {
    const sorted = values.toSorted((a, b) => a - b);
    return { name, period: sorted.at(-1) - sorted[0] + 1 };
  });
}

/** Runs on training rows, test rows and new data alike, and returns the new columns. */
export function transform(columns, cycles, { harmonics = 1 }) {
  const waves = {};
  for (const { name, period } of cycles) {
    for (let harmonic = 1; harmonic <= harmonics; harmonic++) {
      const angles = columns[name].map((value) => (2 * Math.PI * harmonic * value) / period);
      waves[`${name}_sin${harmonic}`] = angles.map(Math.sin);
      waves[`${name}_cos${harmonic}`] = angles.map(Math.cos);
    }
  }
  return waves;
}
