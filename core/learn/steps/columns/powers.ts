import { sum } from '../../../foundation/numeric/summary';
import type { NumberColumn } from '../../../table/table';
import { isNearlyConstant, momentsOf, tallyOf } from '../statistics';
import { boxCox, fromSignedLog, type PowerMethod, signedLog } from './fitted';
import { minimiseBounded } from './minimise-bounded';

/** Maximises the normal profile likelihood (Box and Cox, 1964; Yeo and Johnson, 2000), visiting each distinct value once. */
export function likeliestLambda(method: PowerMethod, column: NumberColumn): number {
  const moments = momentsOf(column);
  if (moments.count === 0 || isNearlyConstant(moments)) return 1;
  const { values, counts } = tallyOf(column);
  const isBoxCox = method === 'box-cox';
  const logs = values.map(isBoxCox ? Math.log : signedLog);
  const [lowest, highest] = [logs[0], logs[logs.length - 1]];
  const rows = sum(counts);
  const meanLog = logs.reduce((total, log, i) => total + log * counts[i], 0) / rows;
  const transformed = new Float64Array(logs.length);

  const cost = (lambda: number): number => {
    // With one sign, a common factor comes out of the variance, which would otherwise round to 0 at extreme powers.
    let logFactor = 0;
    if (isBoxCox || lowest >= 0 || highest < 0) {
      const power = isBoxCox || lowest >= 0 ? lambda : lambda - 2;
      const anchor = power > 0 ? highest : lowest;
      for (let i = 0; i < logs.length; i++) transformed[i] = boxCox(logs[i] - anchor, power);
      logFactor = power * anchor;
    } else for (let i = 0; i < logs.length; i++) transformed[i] = fromSignedLog(logs[i], lambda);
    let mean = 0;
    for (let i = 0; i < logs.length; i++) mean += transformed[i] * counts[i];
    mean /= rows;
    let squares = 0;
    for (let i = 0; i < logs.length; i++) squares += (transformed[i] - mean) ** 2 * counts[i];
    const perRow = Math.log(squares / rows) / 2 + logFactor - (lambda - 1) * meanLog;
    return Number.isFinite(perRow) ? perRow : Infinity;
  };

  // SciPy's bounds: the powers at which twenty times the largest value can still be squared in a double.
  const reach = isBoxCox
    ? Math.log(20) + Math.max(-lowest, highest)
    : Math.log1p(20 * Math.max(-values[0], values[values.length - 1]));
  const low = Math.log(2 ** -1022 / Number.EPSILON) / 2 / reach;
  const high = Math.log(Number.MAX_VALUE * Number.EPSILON) / 2 / reach;
  if (isBoxCox) return minimiseBounded(cost, low, high);
  if (highest < 0) return minimiseBounded(cost, 2 - high, 2 - low);
  if (lowest < 0) return minimiseBounded(cost, Math.max(2 - high, low), Math.min(2 - low, high));
  return minimiseBounded(cost, low, high);
}
