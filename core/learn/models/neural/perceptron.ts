import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { meanSquare, steadyMean } from '../../../foundation/numeric/vectors';
import { defineModel } from '../define';
import type { FitContext, TrainingSet } from '../model';
import { descendInBatches } from './descent';
import type { FittedNetwork } from './fitted';
import { minimise } from './lbfgs';
import { type Architecture, type Layer, readLayers, writeLayers } from './network';
import { NetworkObjective } from './objective';
import type { OutputFunction } from './outputs';
import { networkParams, type NetworkParams } from './params';

/** scikit-learn's. */
const AUTO_BATCH_ROWS = 200;

function fit(params: NetworkParams, output: OutputFunction, training: TrainingSet, context: FitContext): FittedNetwork {
  const { x, classes } = training;
  const sizes = [x.columns.length, params.hidden_layer_sizes, output === 'softmax' ? classes.length : 1].flat();
  const architecture = { sizes, activation: params.activation, output };
  const isBatched = params.solver !== 'lbfgs';
  const batchRows = Math.min(
    x.rows,
    !isBatched ? Infinity : params.batch_size === 'auto' ? AUTO_BATCH_ROWS : params.batch_size,
  );
  const objective = new NetworkObjective(architecture, training, params.alpha, batchRows, context.threads);
  try {
    const random = new RandomState(params.random_state ?? 0);
    writeLayers(objective.network, firstLayers(architecture, random));
    const converged = isBatched ? descendInBatches(objective, params, batchRows, random) : solve(objective, params);
    if (!objective.network.parameters.every(Number.isFinite)) {
      throw new InputError(
        'The network’s weights grew without bound; scale the columns and the target, or lower learning_rate_init.',
      );
    }
    if (!converged) {
      context.warn(
        `The network did not converge (max_iter is ${params.max_iter}); raise max_iter or scale the columns.`,
      );
    }
    return { ...architecture, layers: readLayers(objective.network) };
  } finally {
    objective.close();
  }
}

/** The target's mean and spread go back into the last layer, so the network predicts in the target's own unit. */
function fitScaled(params: NetworkParams, training: TrainingSet, context: FitContext): FittedNetwork {
  const centre = steadyMean(training.y);
  const spread = Math.sqrt(meanSquare(training.y, centre)) || 1;
  const y = training.y.map((value) => (value - centre) / spread);
  const fitted = fit(params, 'identity', { ...training, y }, context);
  const { weights, biases } = fitted.layers.at(-1)!;
  const last = { weights: weights.map((w) => w * spread), biases: biases.map((bias) => bias * spread + centre) };
  return { ...fitted, layers: fitted.layers.with(-1, last) };
}

function solve(objective: NetworkObjective, { tol, max_iter, max_fun }: NetworkParams): boolean {
  const { parameters, gradient } = objective.network;
  const rows = indexRange(objective.training.x.rows);
  const limits = { tolerance: tol, maxSteps: max_iter, maxEvaluations: max_fun };
  return minimise(parameters, gradient, () => objective.evaluate(rows), limits);
}

/** Glorot and Bengio's uniform draws, which keep signals about the same size from layer to layer. */
function firstLayers({ sizes, activation }: Architecture, random: RandomState): Layer[] {
  return sizes.slice(1).map((outputs, layer) => {
    const bound = Math.sqrt((activation === 'logistic' ? 2 : 6) / (sizes[layer] + outputs));
    const draw = (count: number) => new Float64Array(count).map(() => 2 * bound * random.uniform() - bound);
    return { weights: draw(sizes[layer] * outputs), biases: draw(outputs) };
  });
}

const common = {
  family: 'Neural',
  traits: { weights: true, scaleSensitive: true, complexity: 5, cost: 'heavy' as const },
  suggestedGrid: { hidden_layer_sizes: [[32], [100], [64, 32]], alpha: [0.0001, 0.01, 1] },
};

export const MLPClassifier = defineModel({
  ...common,
  type: 'MLPClassifier',
  task: 'classification',
  summary:
    'A neural network: layers of simple units that learn together which mixtures of the columns tell the classes apart. It does well with many rows, scaled columns and smooth patterns.',
  params: networkParams,
  fit: (params, training, context) =>
    fit(params, training.classes.length > 2 ? 'softmax' : 'logistic', training, context),
});

export const MLPRegressor = defineModel({
  ...common,
  type: 'MLPRegressor',
  task: 'regression',
  summary:
    'A neural network: layers of simple units that learn together a smooth curve through the target. It does well with many rows, scaled columns and a target of modest size.',
  params: () => ({
    ...networkParams(),
    loss: z
      .enum(['squared_error', 'poisson'])
      .default('squared_error')
      .describe('What training minimises. "poisson" suits counts, and never predicts below zero.'),
    scale_target: z
      .boolean()
      .default(false)
      .describe(
        'Learn the target in standard units and predict in its own, which a target far from 0 ± 1 needs. In scikit-learn this is a TransformedTargetRegressor with a StandardScaler. Not for the "poisson" loss.',
      ),
  }),
  check: ({ loss, scale_target }) =>
    scale_target && loss === 'poisson'
      ? { param: 'scale_target', message: 'scale_target does not go with the "poisson" loss; remove one of them.' }
      : undefined,
  fit(params, training, context) {
    if (params.loss === 'poisson' && training.y.some((value) => value < 0)) {
      throw new InputError('The "poisson" loss needs a target with no negative values; use "squared_error".');
    }
    if (params.scale_target) return fitScaled(params, training, context);
    return fit(params, params.loss === 'poisson' ? 'exp' : 'identity', training, context);
  },
});
