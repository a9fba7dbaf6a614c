import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { ignoredParams, randomState, warmStart, closedShare } from '../common-params';
import { ACTIVATIONS } from './network';

/** Far beyond any use: it only keeps a mistyped list from exhausting memory. */
const MAX_LAYERS = 100;

const belowOne = () => z.number().min(0).lt(1);

export const networkParams = () => ({
  hidden_layer_sizes: z
    .union([z.array(z.int().min(1)).max(MAX_LAYERS), z.int().min(1)])
    .default([100])
    .describe('The number of units in each hidden layer, such as [64, 32].'),
  activation: z.enum(ACTIVATIONS).default('relu').describe('The curve that each hidden unit applies to its sum.'),
  solver: z
    .enum(['adam', 'sgd', 'lbfgs'])
    .default('adam')
    .describe('"adam" and "sgd" learn from small batches; "lbfgs" uses all rows at once and suits small tables.'),
  alpha: z.number().min(0).default(1e-4).describe('The strength of the penalty on large weights.'),
  batch_size: z
    .union([z.literal('auto'), z.int().min(1)])
    .default('auto')
    .describe('Rows in each step of "adam" or "sgd"; "auto" is 200.'),
  learning_rate: z
    .enum(['constant', 'invscaling', 'adaptive'])
    .default('constant')
    .describe('For "sgd": keep the step size, shrink it steadily, or divide it by 5 whenever progress stalls.'),
  learning_rate_init: z.number().positive().default(1e-3).describe('The first step size of "adam" or "sgd".'),
  power_t: z.number().min(0).default(0.5).describe('How fast "invscaling" shrinks the step size.'),
  max_iter: z.int().min(1).default(200).describe('The most passes over the rows, or steps of "lbfgs".'),
  shuffle: z.boolean().default(true).describe('Shuffle the rows before each pass.'),
  tol: z.number().min(0).default(1e-4).describe('The least improvement that counts as progress.'),
  momentum: closedShare().default(0.9).describe('For "sgd": how much of the last step carries over.'),
  nesterovs_momentum: z.boolean().default(true).describe('For "sgd": look one step ahead, as Nesterov does.'),
  early_stopping: z
    .boolean()
    .default(false)
    .describe('Hold back some training rows, stop when their score stalls and keep the best weights. Not for "lbfgs".'),
  validation_fraction: belowOne().default(0.1).describe('The share of rows that early stopping holds back.'),
  beta_1: belowOne().default(0.9).describe('For "adam": how slowly the mean gradient is forgotten.'),
  beta_2: belowOne().default(0.999).describe('For "adam": how slowly the mean squared gradient is forgotten.'),
  epsilon: z.number().positive().default(1e-8).describe('For "adam": keeps its divisions away from zero.'),
  n_iter_no_change: z.int().min(1).default(10).describe('Stop after more than this many passes without progress.'),
  max_fun: z.int().min(1).default(15_000).describe('For "lbfgs": the most evaluations of the loss.'),
  warm_start: warmStart(),
  random_state: randomState(),
  ...ignoredParams(),
});

export type NetworkParams = ParamsOf<ReturnType<typeof networkParams>>;
