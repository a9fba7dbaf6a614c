import { sigmoid } from '../prediction';
import type { PlattCurve } from './platt';

const MAX_STEPS = 100;

/** Platt scaling: a logistic curve fitted to slightly softened labels, by Newton's method with backtracking. */
export function fitPlattCurve(scores: Float64Array, isSecond: (index: number) => boolean): PlattCurve {
  const seconds = scores.reduce((count, _, index) => count + Number(isSecond(index)), 0);
  const firsts = scores.length - seconds;
  const targets = scores.map((_, index) => (isSecond(index) ? (seconds + 1) / (seconds + 2) : 1 / (firsts + 2)));
  const lossAt = (slope: number, offset: number): number =>
    scores.reduce((loss, score, index) => {
      const z = slope * score + offset;
      return loss + Math.max(z, 0) + Math.log1p(Math.exp(-Math.abs(z))) - targets[index] * z;
    }, 0);

  let slope = 0;
  let offset = Math.log((seconds + 1) / (firsts + 1));
  let loss = lossAt(slope, offset);
  for (let step = 0; step < MAX_STEPS; step++) {
    let [gSlope, gOffset, hSlope, hBoth, hOffset] = [0, 0, 1e-12, 0, 1e-12];
    scores.forEach((score, index) => {
      const p = sigmoid(slope * score + offset);
      gSlope += (p - targets[index]) * score;
      gOffset += p - targets[index];
      hSlope += p * (1 - p) * score * score;
      hBoth += p * (1 - p) * score;
      hOffset += p * (1 - p);
    });
    if (Math.max(Math.abs(gSlope), Math.abs(gOffset)) < 1e-5) break;
    const determinant = hSlope * hOffset - hBoth * hBoth;
    const dSlope = (hBoth * gOffset - hOffset * gSlope) / determinant;
    const dOffset = (hBoth * gSlope - hSlope * gOffset) / determinant;
    let size = 1;
    while (size > 1e-10 && !(lossAt(slope + size * dSlope, offset + size * dOffset) < loss)) size /= 2;
    if (size <= 1e-10) break;
    slope += size * dSlope;
    offset += size * dOffset;
    loss = lossAt(slope, offset);
  }
  return { slope, offset };
}
