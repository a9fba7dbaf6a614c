const SHARE_OR_COUNT = new Set(['max_features', 'max_samples']);

/**
 * For these parameters scikit-learn reads `1.0` as "all" and `1` as "one". JavaScript has one kind of number,
 * so a 1 that was written or computed as a fraction becomes null, which also means all.
 */
export function asShare(param: string, fraction: unknown): unknown {
  return fraction === 1 && SHARE_OR_COUNT.has(param) ? null : fraction;
}
