import * as z from 'zod';

export const STOPPED_SHORT = 'The solver stopped short of the optimum; scale the columns or strengthen the penalty.';

export const fitIntercept = () =>
  z.boolean().default(true).describe('Whether to learn a constant term; without one, a row of zeros scores zero.');

export const positive = () => z.boolean().default(false).describe('Whether to forbid negative coefficients.');

export const inverseStrength = () =>
  z
    .number()
    .positive()
    .default(1)
    .describe('The inverse of the penalty’s strength: smaller values give a simpler model.');

export const noEffect = <Schema extends z.ZodType>(schema: Schema) => schema.optional().describe('No effect.');

/** For scikit-learn's settings of how to approach the optimum. */
export const solverSetting = <Schema extends z.ZodType>(schema: Schema) =>
  schema.optional().describe('No effect: mlpipe always solves to the optimum.');

export const solverSettings = () => ({
  max_iter: solverSetting(z.int().min(0).nullable()),
  tol: solverSetting(z.number().min(0)),
  random_state: z.int().min(0).nullable().optional().describe('No effect: the solver draws no random numbers.'),
});
