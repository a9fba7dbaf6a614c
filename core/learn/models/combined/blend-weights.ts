// Ensemble selection (Caruana et al., 2004). It starts from the members that are about as good as the best, and each
// round adds the member, repeats allowed, that most lowers the out-of-fold squared error of the average so far. Few
// rounds keep the weights coarse, which keeps them from fitting noise. Classes are judged by the Brier score, which a
// few confident mistakes cannot sway as they do the log loss.
import { sum } from '../../../foundation/numeric/summary';
import { dot } from '../../../foundation/numeric/vectors';
import type { OutOfFold } from '../combiner';

/** So weights move in steps of 4%. */
const PICKS = 25;
/** A member whose squared error is within this factor of the best starts with one pick. */
const NEAR_BEST = 1.1;

function errorsOf({ predictions, y, weights, classes }: OutOfFold): Float64Array[] {
  const width = classes.length || 1;
  return predictions.map(({ values, probabilities }) =>
    (classes.length ? probabilities! : values).map((predicted, at) => {
      const row = Math.floor(at / width);
      const truth = classes.length ? Number(at % width === y[row]) : y[row];
      return (predicted - truth) * (weights ? Math.sqrt(weights[row]) : 1);
    }),
  );
}

/** One share for each member; they sum to 1. The first member wins a tie. */
export function tuneWeights(outOfFold: OutOfFold): number[] {
  // The squared error of any average follows from the products of its members' errors, so the rows are read once.
  const errors = errorsOf(outOfFold);
  const products = errors.map((a) => errors.map((b) => dot(a, b)));
  const alone = products.map((row, member) => row[member]);
  const picks = alone.map((error) => Number(error <= NEAR_BEST * Math.min(...alone)));
  while (sum(picks) < PICKS) {
    const added = products.map((row, member) => row[member] + 2 * sum(row.map((value, other) => value * picks[other])));
    picks[Math.max(0, added.indexOf(Math.min(...added)))]++;
  }
  return picks.map((count) => count / sum(picks));
}
