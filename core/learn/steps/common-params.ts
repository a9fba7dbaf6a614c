import * as z from 'zod';

export const copyParam = () => ({
  copy: z.boolean().optional().describe('No effect: a step never changes its input.'),
});

export const cellValue = () => z.union([z.string(), z.number(), z.boolean()]);
