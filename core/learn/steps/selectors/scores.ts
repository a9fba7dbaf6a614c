// How strongly each column, taken alone, goes with the target.
import { quote } from '../../../foundation/base/text';
import { dot, steadyMean } from '../../../foundation/numeric/vectors';
import type { NumberColumn, Table } from '../../../table/table';
import { columnsTimes } from '../../models/matrix';
import { rowsPerClass } from '../../models/weights';
import { paramError } from '../errors';
import { matrixOf } from '../matrix';
import { extentOf, isNearlyConstant, momentsOf } from '../statistics';
import type { LabelledTable } from '../step';

const momentsOfAll = ({ columns }: Table) => columns.map((column) => momentsOf(column as NumberColumn));

/** For each class that occurs, its number of rows and the sum of each column over them. */
function classSums(input: LabelledTable) {
  const x = matrixOf(input.table);
  return Array.from(rowsPerClass(input)).flatMap((count, k) => {
    const members = input.y.map((label) => Number(label === k));
    return count ? { count, sums: columnsTimes(x, members) } : [];
  });
}

/** The share of each column's variance that lies between the classes, which ranks columns as ANOVA's F does. */
export function betweenClasses(input: LabelledTable): Float64Array {
  const classes = classSums(input);
  return Float64Array.from(momentsOfAll(input.table), (moments, j) => {
    const between = classes.reduce(
      (total, { count, sums }) => total + count * (sums[j] / count - moments.mean) ** 2,
      0,
    );
    return isNearlyConstant(moments) ? NaN : between / (moments.count * moments.variance);
  });
}

export function chiSquared(input: LabelledTable): Float64Array {
  const classes = classSums(input);
  return Float64Array.from(input.table.columns, (column, j) => {
    if (extentOf(column as NumberColumn).min < 0) {
      throw paramError(
        'score_func',
        `chi2 takes counts, but column ${quote(column.name)} has negative values; use "f_classif", or MinMaxScaler first.`,
      );
    }
    const mean = classes.reduce((total, { sums }) => total + sums[j], 0) / input.table.rows;
    return classes.reduce((total, { count, sums }) => total + (sums[j] - count * mean) ** 2 / (count * mean), 0);
  });
}

/** Pearson's r; 0 for a constant. */
export function correlations({ table, y }: LabelledTable): Float64Array {
  const centre = steadyMean(y);
  const centred = y.map((value) => value - centre);
  const products = columnsTimes(matrixOf(table), centred);
  const squares = dot(centred, centred);
  return Float64Array.from(momentsOfAll(table), (moments, j) =>
    isNearlyConstant(moments) || squares === 0
      ? 0
      : products[j] / Math.sqrt(squares * moments.count * moments.variance),
  );
}
