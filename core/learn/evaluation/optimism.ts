import { RandomState } from '../../foundation/numeric/random';
import { mean } from '../../foundation/numeric/summary';

/** 400 draws leave an error of a twentieth of one draw's spread. A huge search gets fewer, to bound the work. */
const MOST_DRAWS = 400;
const FEWEST_DRAWS = 20;
const MOST_PRODUCTS = 4e6;

/**
 * How much the best of several cross-validated means owes to luck, by a multiplier bootstrap. Each draw gives every
 * candidate new luck, made from its own deviations in the folds so that candidates which err alike are lucky alike, and
 * notes the luck of whichever then leads. It is 0 for one candidate or a clear winner, and grows with close rivals.
 *
 * `gains` has each candidate's score in each fold, higher being better. `heldOutRatio` is as for `foldDifference`.
 */
export function optimismOf(gains: readonly (readonly number[])[], heldOutRatio: number): number {
  const folds = gains.at(0)?.length ?? 0;
  if (gains.length < 2 || folds < 2) return 0;
  const means = gains.map((scores) => mean(scores));
  const best = means.indexOf(means.reduce((a, b) => Math.max(a, b)));
  // Measured from the winner, so that luck which all share drops out and a clear winner gives exactly 0.
  const scale = Math.sqrt((1 / folds + heldOutRatio) / (folds - 1));
  const deviations = gains.map((scores, candidate) =>
    scores.map((score, fold) => scale * (score - means[candidate] - (gains[best][fold] - means[best]))),
  );

  const draws = Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, Math.floor(MOST_PRODUCTS / (gains.length * folds))));
  const random = new RandomState(0);
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - random.uniform())) * Math.cos(2 * Math.PI * random.uniform());
  let total = 0;
  for (let draw = 0; draw < draws; draw++) {
    const multipliers = Array.from({ length: folds }, normal);
    let [top, luckOfTop] = [-Infinity, 0];
    deviations.forEach((own, candidate) => {
      let luck = 0;
      for (let fold = 0; fold < folds; fold++) luck += multipliers[fold] * own[fold];
      if (means[candidate] + luck > top) [top, luckOfTop] = [means[candidate] + luck, luck];
    });
    total += luckOfTop;
  }
  return Math.max(0, total / draws);
}
