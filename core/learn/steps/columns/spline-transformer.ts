import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { quote } from '../../../foundation/base/text';
import type { NumberColumn } from '../../../table/table';
import { infiniteValueError, RowError } from '../errors';
import { evenlySpaced, extentOf, quantilesOf } from '../statistics';
import { defineColumnStep, numbers } from '../step';
import { EXTRAPOLATIONS, piecesOf, splineCount, type SplineShape } from './spline-pieces';

export interface SplineState extends SplineShape {
  /** Leaves out the last spline when it is one less than their number. */
  readonly width: number;
  readonly missing: 'error' | 'zeros';
}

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
    order: z.enum(['C', 'F']).optional().describe('No effect.'),
    sparse_output: z.boolean().optional().describe('No effect.'),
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
  outputs: ({ width }, name) => Array.from({ length: width }, (_, spline) => `${name}_sp_${spline}`),

  apply(state, column) {
    const { values } = column;
    const { degree } = state;
    const knots = Float64Array.from(state.knots);
    const [low, high] = [knots[0], knots[knots.length - 1]];
    const outputs = Array.from({ length: splineCount(state) }, () => new Float64Array(values.length));
    const pieces = piecesOf(state).map(({ origin, first, polynomials }) => ({
      origin,
      terms: Float64Array.from(polynomials.flat()),
      targets: polynomials.map((_, j) => outputs[(first + j) % outputs.length]),
    }));
    const wraps = state.extrapolation === 'periodic';
    for (let row = 0; row < values.length; row++) {
      let x = values[row];
      if (!(x >= low && x <= high) && !isUsable(state, column, row)) continue;
      if (wraps && high > low) x -= Math.floor((x - low) / (high - low)) * (high - low);
      let reached = 0;
      while (reached < knots.length && x >= knots[reached]) reached++;
      const { origin, terms, targets } = pieces[reached];
      for (let j = 0, at = 0; j <= degree; j++, at += degree + 1) {
        let value = terms[at + degree];
        for (let power = degree - 1; power >= 0; power--) value = value * (x - origin) + terms[at + power];
        targets[j][row] += value;
      }
    }
    return outputs.slice(0, state.width).map(numbers);
  },
});

/** For a value that is missing or beyond the knots. */
function isUsable({ missing, extrapolation }: SplineState, { name, values }: NumberColumn, row: number): boolean {
  const value = values[row];
  if (Math.abs(value) === Infinity) throw infiniteValueError(name, row);
  if (Number.isNaN(value)) {
    if (missing === 'zeros') return false;
    throw new RowError(
      `Column ${quote(name)} has a missing value; add a SimpleImputer step before it, or set handle_missing to "zeros".`,
      row,
    );
  }
  if (extrapolation !== 'error') return true;
  throw new RowError(
    `Column ${quote(name)} holds ${value}, which is beyond its knots; set extrapolation to "constant".`,
    row,
    ['params', 'extrapolation'],
  );
}
