import * as z from 'zod';

export const fitIntercept = () =>
  z.boolean().default(true).describe('Whether to learn a constant term; without one, a row of zeros scores zero.');

export const positive = () => z.boolean().default(false).describe('Whether to forbid negative coefficients.');

export const strength = () =>
  z.number().min(0).default(1).describe('The strength of the penalty: larger values shrink the coefficients more.');

export const interceptScaling = () =>
  z
    .number()
    .positive()
    .default(1)
    .describe('The intercept is penalised as the coefficient of a column with this value, so larger values free it.');

export const inverseStrength = () =>
  z
    .number()
    .positive()
    .default(1)
    .describe('The inverse of the penalty’s strength: smaller values give a simpler model.');

/** For scikit-learn's settings of how to approach the optimum. */
export const solverSetting = <Schema extends z.ZodType>(schema: Schema) =>
  schema.optional().describe('No effect: mlpipe always solves to the optimum.');

export const solverSettings = () => ({
  max_iter: solverSetting(z.int().min(0).nullable()),
  tol: solverSetting(z.number().min(0)),
  random_state: z.int().min(0).nullable().optional().describe('No effect: the solver draws no random numbers.'),
});

export const ridgeSolver = () =>
  solverSetting(z.enum(['auto', 'svd', 'cholesky', 'lsqr', 'sparse_cg', 'sag', 'saga', 'lbfgs']));
