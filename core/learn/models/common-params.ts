import * as z from 'zod';
import type { ParamProblem, Params } from '../../foundation/base/params';
import { quote, suggest } from '../../foundation/base/text';

export const randomState = () =>
  z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .nullable()
    .default(0)
    .describe('Seed for the random draws; null means 0.');

export const closedShare = () => z.number().min(0).max(1);
export const openShare = () => z.number().gt(0).lt(1);
export const someOrAll = () => z.number().gt(0).max(1);

/** A count, or null for no limit. */
export const optionalLimit = (byDefault: number | null) => z.int().min(1).nullable().default(byDefault);

/** Accepted so that a tutorial's arguments can be typed as they stand. */
export const ignoredParams = () => ({
  n_jobs: z.int().nullable().optional().describe('No effect: mlpipe uses every thread it is given.'),
  verbose: noEffect(z.union([z.int(), z.boolean()])),
});

export const classWeight = () =>
  z
    .union([z.literal('balanced'), z.record(z.string(), z.number().min(0))])
    .nullable()
    .default(null)
    .describe(
      'How much each class counts: "balanced" weighs classes inversely to their size, or give a weight per label.',
    );

export function checkClassWeight(weights: unknown, classes?: readonly string[]): ParamProblem | undefined {
  return weights && typeof weights === 'object'
    ? checkLabels('class_weight', Object.keys(weights), classes)
    : undefined;
}

export function checkLabels(
  param: string,
  labels: readonly string[],
  classes?: readonly string[],
): ParamProblem | undefined {
  const unknown = classes && labels.find((label) => !classes.includes(label));
  if (unknown === undefined) return undefined;
  return { param, message: `The target has no class ${quote(unknown)}; ${suggest(unknown, classes!)}` };
}

export const noEffect = <Schema extends z.ZodType>(schema: Schema) => schema.optional().describe('No effect.');

/** A model within the parameters of another model or a step. Reading the pipeline file checks its parameters and fills in their defaults. */
export interface WrittenEstimator {
  readonly type: string;
  readonly params?: Params;
}

export const writtenEstimator = () =>
  z.strictObject({
    type: z.string().describe('Which model.'),
    params: z.record(z.string(), z.unknown()).optional().describe('Its parameters.'),
  });

export const warmStart = () => z.boolean().optional().describe('No effect: every fit starts afresh.');

export const cellValue = () => z.union([z.string(), z.number(), z.boolean()]);

/** For steps. */
export const copyParam = () => ({
  copy: z.boolean().optional().describe('No effect: a step never changes its input.'),
});
