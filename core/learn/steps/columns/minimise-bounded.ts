const GOLDEN = (3 - Math.sqrt(5)) / 2;
/** SciPy's tolerance for the search that finds a power, and its limit on rounds. */
const TOLERANCE = 1.48e-8;
const MOST_ROUNDS = 500;

/**
 * Brent's method for a minimum between two bounds: steps to the vertex of a parabola through the three best points
 * while those steps keep shrinking, and otherwise by golden section. It needs no derivative and few evaluations.
 */
export function minimiseBounded(cost: (x: number) => number, low: number, high: number): number {
  const at = (x: number) => ({ x, y: cost(x) });
  let best = at(low + GOLDEN * (high - low));
  let second = best;
  let third = best;
  let step = 0;
  let earlierStep = 0;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const middle = (low + high) / 2;
    const least = TOLERANCE * (Math.abs(best.x) + 1 / 3);
    if (Math.abs(best.x - middle) + (high - low) / 2 <= 2 * least) break;

    const r = (best.x - second.x) * (best.y - third.y);
    const q = (best.x - third.x) * (best.y - second.y);
    const toVertex = ((best.x - second.x) * r - (best.x - third.x) * q) / (2 * (q - r));
    const vertex = best.x + toVertex;
    if (
      Math.abs(earlierStep) > least &&
      Math.abs(toVertex) < Math.abs(earlierStep) / 2 &&
      vertex > low &&
      vertex < high
    ) {
      earlierStep = step;
      const nearBound = Math.min(vertex - low, high - vertex) < 2 * least;
      step = nearBound ? (middle < best.x ? -least : least) : toVertex;
    } else {
      earlierStep = (best.x < middle ? high : low) - best.x;
      step = GOLDEN * earlierStep;
    }

    const trial = at(best.x + (step < 0 ? -1 : 1) * Math.max(Math.abs(step), least));
    if (trial.y <= best.y) {
      if (trial.x < best.x) high = best.x;
      else low = best.x;
      [best, second, third] = [trial, best, second];
    } else {
      if (trial.x < best.x) low = trial.x;
      else high = trial.x;
      if (trial.y <= second.y || second === best) [second, third] = [trial, second];
      else if (trial.y <= third.y || third === best || third === second) third = trial;
    }
  }
  return best.x;
}
