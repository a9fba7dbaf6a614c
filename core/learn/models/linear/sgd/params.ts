import * as z from 'zod';
import type { ParamProblem, ParamsOf } from '../../../../foundation/base/params';
import { ignoredParams, noEffect, randomState, closedShare, openShare } from '../../common-params';
import { fitIntercept } from '../params';

export const descentParams = (schedule: 'optimal' | 'invscaling', power: number) => ({
  penalty: z
    .enum(['l2', 'l1', 'elasticnet'])
    .nullable()
    .default('l2')
    .describe(
      '"l2" shrinks every coefficient, "l1" sets some to zero, "elasticnet" blends the two, and null does neither.',
    ),
  alpha: z
    .number()
    .min(0)
    .default(0.0001)
    .describe('The strength of the penalty. It also sets the "optimal" step size.'),
  l1_ratio: closedShare().default(0.15).describe('The l1 share of the "elasticnet" penalty.'),
  fit_intercept: fitIntercept(),
  max_iter: z.int().min(1).default(1000).describe('The most passes over the rows.'),
  tol: z
    .number()
    .min(0)
    .nullable()
    .default(0.001)
    .describe('A pass must gain this much to count as progress; null never stops early.'),
  n_iter_no_change: z.int().min(1).default(5).describe('How many passes in a row without progress end the fit.'),
  shuffle: z.boolean().default(true).describe('Whether each pass takes the rows in a new order.'),
  epsilon: z
    .number()
    .min(0)
    .default(0.1)
    .describe('The error at which the "huber" and insensitive losses change their shape.'),
  learning_rate: z
    .enum(['constant', 'optimal', 'invscaling', 'adaptive'])
    .default(schedule)
    .describe(
      'How the step size falls: not at all; as 1 / (alpha × steps); as eta0 / steps^power_t; or to a fifth whenever progress stops.',
    ),
  eta0: z.number().positive().default(0.01).describe('The first step size, unless learning_rate is "optimal".'),
  power_t: z.number().min(0).default(power).describe('How quickly the "invscaling" step size falls.'),
  early_stopping: z
    .boolean()
    .default(false)
    .describe('Whether to judge progress on rows set aside, and not by the training loss.'),
  validation_fraction: openShare().default(0.1).describe('The share of the rows that early stopping sets aside.'),
  average: z
    .union([z.boolean(), z.int().min(0)])
    .default(false)
    .describe('Whether to keep the mean of the coefficients over all steps, or over those from this one on.'),
  warm_start: noEffect(z.boolean()),
  random_state: randomState(),
  ...ignoredParams(),
});
export type DescentParams = ParamsOf<ReturnType<typeof descentParams>>;

export function checkSchedule({ learning_rate, alpha }: DescentParams): ParamProblem | undefined {
  if (learning_rate !== 'optimal' || alpha > 0) return undefined;
  return {
    param: 'alpha',
    message: 'The "optimal" learning_rate divides by alpha; raise alpha above 0, or choose another.',
  };
}
