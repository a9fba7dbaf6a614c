import { mean, variance } from '../../../foundation/numeric/summary';
import { takeNumbers } from '../../../table/table';

/** Standard deviations of the F statistic under chance. */
const CLEAR = 3;

/**
 * The share of the values' variance that lies between the groups, by one-way analysis of variance (omega squared).
 * It is 0 where chance would explain it. `groups` index `values`.
 */
export function shareBetween(groups: readonly Int32Array[], values: Float64Array): number {
  const members = groups.map((rows) => takeNumbers(values, rows));
  const count = members.reduce((total, own) => total + own.length, 0);
  if (groups.length < 2 || count <= groups.length) return 0;
  const centre = members.reduce((total, own) => total + own.length * mean(own), 0) / count;
  const between = members.reduce((total, own) => total + own.length * (mean(own) - centre) ** 2, 0);
  const within = members.reduce((total, own) => total + own.length * variance(own), 0);
  const noise = within / (count - groups.length);
  const chance = Math.sqrt(2 / (groups.length - 1) + 2 / (count - groups.length));
  if (!(between / (groups.length - 1) > noise * (1 + CLEAR * chance))) return 0;
  return (between - (groups.length - 1) * noise) / (between + within + noise);
}
