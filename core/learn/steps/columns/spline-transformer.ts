import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import type { NumberColumn } from '../../../table/table';
import { noEffect } from '../../models/common-params';
import { defineColumnStep } from '../define';
import { evenlySpaced, extentOf, quantilesOf } from '../statistics';
import { EXTRAPOLATIONS, splineCount, type SplineState } from './fitted-splines';

export const splineTransformer = defineColumnStep({
  type: 'SplineTransformer',
  summary:
    'Turns a number into several smooth bumps along its range, named NAME_sp_0 and so on. Use it to let a linear model follow a curve.',
  accepts: ['numeric'],
  traits: { sizes: SQUARABLE },
  params: () => ({
    n_knots: z
      .int()
      .min(2)
      .max(1000)
      .default(5)
      .describe('How many points the curve’s pieces join at, both ends included.'),
    degree: z.int().min(0).max(10).default(3).describe('The degree of each piece: 1 is straight, 3 is cubic.'),
    knots: z
      .union([z.enum(['uniform', 'quantile']), z.array(z.array(z.number()).min(1)).min(2)])
      .default('uniform')
      .describe(
        'Spaces the knots evenly over the range or over the rows. Or list them: each knot is a list with one number for each column.',
      ),
    extrapolation: z.enum(EXTRAPOLATIONS).default('constant').describe('How the curve goes on beyond the outer knots.'),
    include_bias: z
      .boolean()
      .default(true)
      .describe('Keeps the last spline, with which they add up to 1 in every row.'),
    handle_missing: z
      .enum(['error', 'zeros'])
      .default('error')
      .describe('Whether a missing value is an error or gives all zeros.'),
    order: noEffect(z.enum(['C', 'F'])),
    sparse_output: noEffect(z.boolean()),
  }),
  check({ knots, n_knots, degree, extrapolation }) {
    const listed = typeof knots === 'string' ? undefined : knots;
    if (listed?.some((row, i) => i > 0 && row.some((knot, column) => knot <= listed[i - 1][column])))
      return { param: 'knots', message: 'Each knot must be larger than the one before; sort them, without repeats.' };
    if (extrapolation === 'periodic' && (listed?.length ?? n_knots) <= degree)
      return {
        param: 'degree',
        message: `Periodic splines need more knots than their degree; use at least ${degree + 1}.`,
      };
    return undefined;
  },
  checkColumns: ({ knots }, names) =>
    typeof knots === 'string' || knots.every((row) => row.length === names.length)
      ? undefined
      : {
          param: 'knots',
          message: `Each knot needs one number for each of the step’s columns, here ${names.length}; name them in "columns".`,
        },

  fit(params, column: NumberColumn, { position }): SplineState {
    const { degree, extrapolation, n_knots } = params;
    let knots: number[];
    if (params.knots === 'quantile') knots = quantilesOf(column, evenlySpaced(0, 1, n_knots));
    else if (params.knots === 'uniform') {
      const { min, max } = extentOf(column);
      knots = evenlySpaced(min, max, n_knots);
    } else knots = params.knots.map((row) => row[position]);
    const shape = { knots: knots.map((knot) => knot || 0), degree, extrapolation };
    return { ...shape, width: splineCount(shape) - Number(!params.include_bias), missing: params.handle_missing };
  },
});
