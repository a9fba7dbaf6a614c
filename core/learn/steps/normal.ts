import type { RandomState } from '../../foundation/numeric/random';

/** Standard normal draws by Marsaglia's polar method, giving each pair in the order that NumPy's `randn` does. */
export function normalDraws(random: RandomState): () => number {
  let spare = NaN;
  return () => {
    if (!Number.isNaN(spare)) {
      const draw = spare;
      spare = NaN;
      return draw;
    }
    for (;;) {
      const u = 2 * random.uniform() - 1;
      const v = 2 * random.uniform() - 1;
      const square = u * u + v * v;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      spare = u * factor;
      return v * factor;
    }
  };
}

/** A ratio of polynomials, each in rising powers. */
export type Ratio = readonly [above: readonly number[], below: readonly number[]];

/** Wichura's AS 241 (1988), good to 16 digits: within `CENTRE` of a half, then in the near and the far tail. */
export const CENTRE = 0.425;
export const QUANTILE_RATIOS: readonly [Ratio, Ratio, Ratio] = [
  [
    [
      3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946, 45921.95393154987,
      67265.7709270087, 33430.57558358813, 2509.0809287301227,
    ],
    [
      1, 42.31333070160091, 687.1870074920579, 5394.196021424751, 21213.794301586597, 39307.89580009271,
      28729.085735721943, 5226.495278852854,
    ],
  ],
  [
    [
      1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684,
      0.2417807251774506, 0.022723844989269184, 0.0007745450142783414,
    ],
    [
      1, 2.053191626637759, 1.6763848301838038, 0.6897673349851, 0.14810397642748008, 0.015198666563616457,
      0.0005475938084995345, 1.0507500716444169e-9,
    ],
  ],
  [
    [
      6.657904643501103, 5.463784911164114, 1.7848265399172913, 0.29656057182850487, 0.026532189526576124,
      0.0012426609473880784, 2.7115555687434876e-5, 2.0103343992922881e-7,
    ],
    [
      1, 0.599832206555888, 0.1369298809227358, 0.014875361290850615, 0.0007868691311456133, 1.8463183175100548e-5,
      1.421511758316446e-7, 2.0442631033899397e-15,
    ],
  ],
];

function evaluate([above, below]: Ratio, x: number): number {
  let top = 0;
  let bottom = 0;
  for (let power = above.length - 1; power >= 0; power--) {
    top = top * x + above[power];
    bottom = bottom * x + below[power];
  }
  return top / bottom;
}

/** The value below which this share of a standard normal distribution lies. */
export function normalQuantile(share: number): number {
  const offset = share - 0.5;
  if (Math.abs(offset) <= CENTRE) return offset * evaluate(QUANTILE_RATIOS[0], CENTRE ** 2 - offset * offset);
  const depth = Math.sqrt(-Math.log(Math.min(share, 1 - share)));
  const size = depth <= 5 ? evaluate(QUANTILE_RATIOS[1], depth - 1.6) : evaluate(QUANTILE_RATIOS[2], depth - 5);
  return Math.sign(offset) * size;
}
