import * as z from 'zod';
import { LIMITS } from '../../../foundation/base/limits';
import { countOf } from '../../../foundation/base/text';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { noEffect } from '../../models/common-params';
import { defineTableStep } from '../define';
import { paramError } from '../errors';
import { countSubsets, subsetsOf } from '../subsets';

const power = () => z.int().min(0).max(100);

export const polynomialFeatures = defineTableStep({
  type: 'PolynomialFeatures',
  summary:
    'Makes the powers and products of its columns, named as in "a^2" and "a b". Use it to let a linear model follow curves and interactions among a few columns.',
  accepts: ['numeric'],
  traits: { sizes: SQUARABLE },
  params: () => ({
    degree: z
      .union([power(), z.tuple([power(), power()])])
      .default(2)
      .describe('The most factors in a product; or [fewest, most].'),
    interaction_only: z.boolean().default(false).describe('Never multiplies a column by itself.'),
    include_bias: z.boolean().default(true).describe('Adds a column of ones, named "1".'),
    order: noEffect(z.enum(['C', 'F'])),
  }),
  check({ degree, include_bias }) {
    const [least, most] = typeof degree === 'number' ? [0, degree] : degree;
    if (least > most) return { param: 'degree', message: 'degree must give the smaller number first; swap them.' };
    return most > 0 || include_bias
      ? undefined
      : { param: 'degree', message: 'Degree 0 without the bias leaves no column; raise it.' };
  },
  fit({ degree, interaction_only, include_bias }, { table }) {
    const [least, most] = typeof degree === 'number' ? [1, degree] : [Math.max(1, degree[0]), degree[1]];
    const { length } = table.columns;
    const width = countSubsets(length, least, most, !interaction_only);
    if (width > LIMITS.encodedColumns || width * table.rows > LIMITS.cells) {
      throw paramError(
        'degree',
        `${countOf(length, 'column')} would become ${countOf(width, 'column')}, which is too many; lower degree, or name fewer in "columns".`,
      );
    }
    const sizes = Array.from({ length: most - least + 1 }, (_, more) => least + more);
    const products = sizes.flatMap((size) => subsetsOf(length, size, !interaction_only));
    return { state: { products: include_bias ? [[], ...products] : products } };
  },
});
