import * as z from 'zod';

export const learningRate = (rates: z.ZodNumber) =>
  rates
    .default(0.1)
    .describe('How much of each tree’s correction is applied. Smaller needs more trees but fits better.');

export const stoppingTolerance = (byDefault: number) =>
  z.number().min(0).default(byDefault).describe('For early stopping, the smallest improvement that counts.');

export const openShare = () => z.number().gt(0).lt(1);
