import type { TrainedModel } from '../../experiment/record/run';
import type { TargetClasses } from '../../learn/evaluation/score';
import { coefficientsIn } from '../../learn/models/fitted-model';

export interface ModelCoefficients {
  /** The columns that the steps gave the model. */
  readonly features: readonly string[];
  /** One for regression; one, for the positive class, with two classes; otherwise one for each class that was fitted. */
  readonly sets: readonly {
    readonly class?: number;
    readonly weights: readonly number[];
    readonly intercept: number;
  }[];
}

/** null for a model that has none. */
export function coefficientsOf(
  { model, features }: TrainedModel,
  { positive }: TargetClasses,
): ModelCoefficients | null {
  const found = coefficientsIn(model);
  if (!found) return null;
  const { present } = model.classMap;
  const sets = found.weights.map((weights, index) => {
    // A single set speaks for the second class, so its signs turn over when the first is the positive one.
    const isPair = present.length === 2 && found.weights.length === 1;
    const sign = isPair && positive === present[0] ? -1 : 1;
    return {
      class: isPair ? (positive ?? present[1]) : present[index],
      weights: Array.from(weights, (weight) => sign * weight + 0),
      intercept: sign * found.intercepts[index] + 0,
    };
  });
  return { features, sets };
}
