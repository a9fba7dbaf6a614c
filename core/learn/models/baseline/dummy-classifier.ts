import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { quote, suggest } from '../../../foundation/base/text';
import { RandomState } from '../../../foundation/numeric/random';
import { randomState, classTotals, totalWeight } from '../common-params';
import { defineModel, type Prediction } from '../model';
import { argmaxRows, fromProbabilities } from '../prediction';

export interface FittedDummyClassifier {
  readonly draw: 'never' | 'stratified' | 'uniform';
  /** The probability of each class. */
  readonly shares: Float64Array;
  readonly seed: number;
}

export const DummyClassifier = defineModel({
  type: 'DummyClassifier',
  task: 'classification',
  family: 'Baseline',
  summary:
    'Ignores the features and, by default, always guesses the commonest class. A model that cannot beat it has learned nothing.',
  traits: { weights: true, baseline: true, oneClass: true, missingValues: true, complexity: 0 },
  params: () => ({
    strategy: z
      .enum(['prior', 'most_frequent', 'stratified', 'uniform', 'constant'])
      .default('prior')
      .describe(
        'How to guess. "prior" and "most_frequent" give the commonest class, with the class shares or certainty as probabilities; "stratified" draws by the shares, "uniform" draws evenly and "constant" gives one label.',
      ),
    constant: z
      .union([z.string(), z.number(), z.boolean()])
      .nullable()
      .default(null)
      .describe('The label that the "constant" strategy predicts.'),
    random_state: randomState(),
  }),
  check({ strategy, constant }, classes) {
    if (strategy !== 'constant') return undefined;
    if (constant === null)
      return { param: 'constant', message: 'The "constant" strategy needs a label; set "constant" to one.' };
    if (!classes || indexOfLabel(constant, classes) >= 0) return undefined;
    const label = String(constant);
    return { param: 'constant', message: `The target has no class ${quote(label)}; ${suggest(label, classes)}` };
  },
  fit({ strategy, constant, random_state }, training): FittedDummyClassifier {
    const { classes } = training;
    const seed = random_state ?? 0;
    const total = totalWeight(training);
    const priors = classTotals(training).map((weight) => weight / total);
    if (strategy === 'prior') return { draw: 'never', shares: priors, seed };
    if (strategy === 'stratified') return { draw: strategy, shares: priors, seed };
    if (strategy === 'uniform') return { draw: strategy, shares: priors.fill(1 / classes.length), seed };
    const chosen = strategy === 'constant' ? indexOfLabel(constant, classes) : argmaxRows(priors, classes.length)[0];
    if (chosen < 0) {
      throw new InputError(
        `No row being fitted has the class ${quote(String(constant))}; set "constant" to a commoner label.`,
      );
    }
    return { draw: 'never', shares: priors.map((_, k) => Number(k === chosen)), seed };
  },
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
});

/** A label typed as 1 or true also finds "1.0" or "True". */
function indexOfLabel(label: string | number | boolean | null, classes: readonly string[]): number {
  return classes.findIndex((text) =>
    typeof label === 'number'
      ? Number(text) === label
      : (typeof label === 'boolean' ? text.toLowerCase() : text) === String(label),
  );
}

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
