// How much of a number's variance is explained by the groups that its rows fall into. The three answers share one
// analysis of variance, and differ in what they do about chance.
import { mean, sum, variance } from '../../../foundation/numeric/summary';
import { takeNumbers } from '../../../table/table';

/** Standard deviations of the F statistic under chance. It is high because every column of a table is tried. */
const CLEAR = 3;

/** Sums of squares. `groups` index `values`, and none is empty. */
function analyse(groups: readonly Int32Array[], values: Float64Array) {
  const members = groups.map((rows) => {
    const own = takeNumbers(values, rows);
    return { size: own.length, centre: mean(own), squares: own.length * variance(own) };
  });
  const count = sum(members.map(({ size }) => size));
  const overall = sum(members.map(({ size, centre }) => size * centre)) / count;
  const between = sum(members.map(({ size, centre }) => size * (centre - overall) ** 2));
  const within = sum(members.map(({ squares }) => squares));
  return { members, count, overall, between, within, noise: within / (count - groups.length) };
}

/** To decide by: omega squared, or 0 where chance would explain it. */
export function shareBetween(groups: readonly Int32Array[], values: Float64Array): number {
  const { count, between, within, noise } = analyse(groups, values);
  if (groups.length < 2 || count <= groups.length) return 0;
  const chance = Math.sqrt(2 / (groups.length - 1) + 2 / (count - groups.length));
  if (!(between / (groups.length - 1) > noise * (1 + CLEAR * chance))) return 0;
  return (between - (groups.length - 1) * noise) / (between + within + noise);
}

/** To rank columns by: the root of Kelley's ε², which is the adjusted R² of the groups' means. */
export function correlationRatio(groups: readonly Int32Array[], values: Float64Array): number {
  const { count, between, within, noise } = analyse(groups, values);
  return Math.sqrt(Math.max(0, 1 - (noise * (count - 1)) / (between + within)));
}

/** As a model would score: the R² of predicting each row by the others of its group, or by all if it is alone. */
export function leaveOneOutShare(groups: readonly Int32Array[], values: Float64Array): number {
  const { members, overall, between, within } = analyse(groups, values);
  // Leaving a row out of its group's mean stretches its error by n / (n - 1).
  const errors = members.map(({ size, centre, squares }) =>
    size > 1 ? squares * (size / (size - 1)) ** 2 : (centre - overall) ** 2,
  );
  return 1 - sum(errors) / (between + within) || 0;
}
