// B-splines as a polynomial for each stretch between knots, which costs less for a row than de Boor's recursion.
import { quote } from '../../../foundation/base/text';
import type { NumberColumn } from '../../../table/table';
import { infiniteValueError, RowError } from '../errors';
import { type ColumnForm, numbers } from '../step';

export const EXTRAPOLATIONS = ['constant', 'linear', 'continue', 'periodic', 'error'] as const;

interface SplineShape {
  /** The base knots, in rising order, with any repeats. */
  readonly knots: readonly number[];
  readonly degree: number;
  readonly extrapolation: (typeof EXTRAPOLATIONS)[number];
}

interface Piece {
  readonly origin: number;
  /** The first of the `degree + 1` splines that are not zero here. Periodic ones wrap round. */
  readonly first: number;
  /** For each of those, its coefficients in rising powers of `x - origin`. */
  readonly polynomials: readonly (readonly number[])[];
}

export function splineCount({ knots, degree, extrapolation }: SplineShape): number {
  return knots.length - 1 + (extrapolation === 'periodic' ? 0 : degree);
}

/** A value lies in the piece whose index is the number of knots that it has reached. */
export function piecesOf(shape: SplineShape): Piece[] {
  const { knots, degree, extrapolation } = shape;
  const all = extendKnots(shape);
  const pieceAt = (first: number, origin: number, highestPower = degree): Piece => ({
    origin,
    first,
    polynomials: coxDeBoor(all, first + degree, degree, origin).map((terms) =>
      terms.map((term, power) => (power > highestPower ? 0 : term)),
    ),
  });
  const outside = extrapolation === 'continue' ? degree : extrapolation === 'linear' ? 1 : 0;
  return [
    pieceAt(0, knots[0], outside),
    ...knots.slice(0, -1).map((knot, first) => pieceAt(first, knot)),
    pieceAt(knots.length - 2, knots.at(-1)!, outside),
  ];
}

/** Adds `degree` knots at each end: those of the neighbouring periods, or else as far apart as the outermost two. */
function extendKnots({ knots, degree, extrapolation }: SplineShape): number[] {
  const last = knots.length - 1;
  const steps = Array.from({ length: degree }, (_, i) => i + 1);
  const period = knots[last] - knots[0];
  const isPeriodic = extrapolation === 'periodic';
  const before = steps.map((i) => (isPeriodic ? knots[last - i] - period : knots[0] - i * (knots[1] - knots[0])));
  const after = steps.map((i) => (isPeriodic ? knots[i] + period : knots[last] + i * (knots[last] - knots[last - 1])));
  return [...before.reverse(), ...knots, ...after];
}

/** The Cox-de Boor recursion on polynomials, for the stretch that starts at `knots[at]`. An empty one gives zeros. */
function coxDeBoor(knots: readonly number[], at: number, degree: number, origin: number): number[][] {
  const zeros = () => new Array<number>(degree + 1).fill(0);
  let splines = [zeros().with(0, 1)];
  for (let order = 1; order <= degree; order++) {
    const raised = Array.from({ length: order + 1 }, zeros);
    splines.forEach((terms, j) => {
      const [low, high] = [knots[at + j + 1 - order], knots[at + j + 1]];
      if (low === high) return;
      for (let power = 0; power < order; power++) {
        const share = terms[power] / (high - low);
        raised[j][power] += share * (high - origin);
        raised[j][power + 1] -= share;
        raised[j + 1][power] += share * (origin - low);
        raised[j + 1][power + 1] += share;
      }
    });
    splines = raised;
  }
  return splines;
}

export interface SplineState extends SplineShape {
  /** Leaves out the last spline when it is one less than their number. */
  readonly width: number;
  readonly missing: 'error' | 'zeros';
}

export const splineForm: ColumnForm<SplineState, NumberColumn> = {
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
};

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
