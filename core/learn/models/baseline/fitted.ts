import { RandomState } from '../../../foundation/numeric/random';
import type { ModelForm, Prediction } from '../model';
import { fromProbabilities } from '../prediction';

export interface FittedDummyClassifier {
  readonly draw: 'never' | 'stratified' | 'uniform';
  /** The probability of each class. */
  readonly shares: Float64Array;
  readonly seed: number;
}

export const guessForm: ModelForm<FittedDummyClassifier> = {
  traits: { baseline: true, missingValues: true },
  predict({ draw, shares, seed }, { rows }): Prediction {
    const width = shares.length;
    const probabilities = new Float64Array(rows * width);
    const random = new RandomState(seed);
    for (let row = 0; row < rows; row++) {
      if (draw === 'stratified') probabilities[row * width + drawClass(shares, random)] = 1;
      else probabilities.set(shares, row * width);
    }
    if (draw !== 'uniform') return fromProbabilities(probabilities, width);
    return { values: new Float64Array(rows).map(() => random.below(width)), probabilities };
  },
};

/** A chain of coin tosses, one a class, which is how NumPy's multinomial spends its random numbers. */
function drawClass(shares: Float64Array, random: RandomState): number {
  let remaining = 1;
  for (let k = 0; k < shares.length - 1; k++) {
    const chance = shares[k] / remaining;
    const toss = random.uniform();
    if (chance <= 0.5 ? toss > 1 - chance : toss <= chance) return k;
    remaining -= shares[k];
  }
  return shares.length - 1;
}

export interface FittedDummyRegressor {
  readonly value: number;
}

export const constantForm: ModelForm<FittedDummyRegressor> = {
  traits: { baseline: true, missingValues: true },
  predict: ({ value }, { rows }) => ({ values: new Float64Array(rows).fill(value) }),
};
