import { sigmoid, softplus } from '../../prediction';

/** What a score costs for a target, which for a classifier is -1 or 1, and how that changes with the score. */
export interface StepLoss {
  cost(target: number, score: number): number;
  slope(target: number, score: number): number;
}

/** A loss of the margin, target × score. */
function ofMargin(cost: (margin: number) => number, slope: (margin: number) => number): StepLoss {
  return { cost: (target, score) => cost(target * score), slope: (target, score) => target * slope(target * score) };
}

/** A loss of the error's size. */
function ofError(cost: (size: number) => number, slope: (size: number) => number): StepLoss {
  return {
    cost: (target, score) => cost(Math.abs(score - target)),
    slope: (target, score) => Math.sign(score - target) * slope(Math.abs(score - target)),
  };
}

const hinge = (corner: number) =>
  ofMargin(
    (margin) => Math.max(0, corner - margin),
    (margin) => (margin <= corner ? -1 : 0),
  );

export const ERROR_LOSSES = {
  squared_error: () =>
    ofError(
      (size) => (size * size) / 2,
      (size) => size,
    ),
  huber: (epsilon: number) =>
    ofError(
      (size) => (size <= epsilon ? (size * size) / 2 : epsilon * (size - epsilon / 2)),
      (size) => Math.min(size, epsilon),
    ),
  epsilon_insensitive: (epsilon: number) =>
    ofError(
      (size) => Math.max(0, size - epsilon),
      (size) => +(size > epsilon),
    ),
  squared_epsilon_insensitive: (epsilon: number) =>
    ofError(
      (size) => Math.max(0, size - epsilon) ** 2,
      (size) => 2 * Math.max(0, size - epsilon),
    ),
};

export const STEP_LOSSES = {
  hinge: () => hinge(1),
  log_loss: () =>
    ofMargin(
      (margin) => softplus(-margin),
      (margin) => -sigmoid(-margin),
    ),
  modified_huber: () =>
    ofMargin(
      (margin) => (margin < -1 ? -4 * margin : Math.max(0, 1 - margin) ** 2),
      (margin) => -2 * Math.min(2, Math.max(0, 1 - margin)),
    ),
  squared_hinge: () =>
    ofMargin(
      (margin) => Math.max(0, 1 - margin) ** 2,
      (margin) => -2 * Math.max(0, 1 - margin),
    ),
  perceptron: () => hinge(0),
  ...ERROR_LOSSES,
} satisfies Record<string, (epsilon: number) => StepLoss>;
