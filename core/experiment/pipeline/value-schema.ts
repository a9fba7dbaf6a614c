import * as z from 'zod';

export const name = z.string().min(1);
export const seed = z
  .int()
  .min(0)
  .max(2 ** 32 - 1)
  .default(0);
