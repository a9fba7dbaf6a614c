// B-splines as a polynomial for each stretch between knots, which costs less for a row than de Boor's recursion.

export const EXTRAPOLATIONS = ['constant', 'linear', 'continue', 'periodic', 'error'] as const;

export interface SplineShape {
  /** The base knots, in rising order, with any repeats. */
  readonly knots: readonly number[];
  readonly degree: number;
  readonly extrapolation: (typeof EXTRAPOLATIONS)[number];
}

export interface Piece {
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
