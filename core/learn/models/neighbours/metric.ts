export const DISTANCE_NAMES = [
  'minkowski',
  'euclidean',
  'l2',
  'manhattan',
  'cityblock',
  'l1',
  'chebyshev',
  'sqeuclidean',
  'cosine',
  'hamming',
] as const;

/** A distance with its synonyms resolved. */
export type DistanceMetric =
  | { readonly type: 'minkowski'; readonly p: number }
  | { readonly type: 'chebyshev' | 'sqeuclidean' | 'cosine' | 'hamming' };

export function metricNamed(name: (typeof DISTANCE_NAMES)[number], p: number): DistanceMetric {
  switch (name) {
    case 'minkowski':
      return { type: name, p };
    case 'euclidean':
    case 'l2':
      return { type: 'minkowski', p: 2 };
    case 'manhattan':
    case 'cityblock':
    case 'l1':
      return { type: 'minkowski', p: 1 };
    default:
      return { type: name };
  }
}

/** The power to which the kernel raises each gap. */
export function powerOf(metric: DistanceMetric): number {
  return metric.type === 'minkowski'
    ? metric.p
    : { chebyshev: Infinity, sqeuclidean: 2, cosine: 2, hamming: 0 }[metric.type];
}

/** The root that makes the kernel's sum proportional to the distance, which is all that weighting needs. */
export function rootOf(metric: DistanceMetric): number {
  return metric.type === 'minkowski' ? metric.p : 1;
}

/**
 * Cosine distance is half the squared distance between unit vectors. A row of zeros lies at distance 1 from every
 * row, so it is given an axis of its own: one for stored rows and another for queries.
 */
export function columnsFor(
  metric: DistanceMetric,
  columns: readonly Float64Array[],
  side: 'stored' | 'query',
): readonly Float64Array[] {
  if (metric.type !== 'cosine') return columns;
  const squares = new Float64Array(columns[0].length);
  for (const column of columns) column.forEach((value, row) => (squares[row] += value * value));
  const lengths = squares.map(Math.sqrt);
  const axes = [lengths.map((length) => Number(length === 0)), new Float64Array(lengths.length)];
  return [
    ...columns.map((column) => column.map((value, row) => value / (lengths[row] || 1))),
    ...(side === 'stored' ? axes : axes.reverse()),
  ];
}
