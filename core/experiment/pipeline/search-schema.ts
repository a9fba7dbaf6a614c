import * as z from 'zod';
import { METRIC_SPELLINGS } from '../../learn/evaluation/metrics/scorer-names';
import { seed } from './value-schema';

/** `RandomizedSearchCV`'s. */
export const DEFAULT_DRAWS = 10;

const valueList = z.array(z.unknown()).min(1);
const bounds = z.tuple([z.number(), z.number()]);
const spacing = z.tuple([z.number(), z.number(), z.int().min(1)]);

/** The ways to write a list of values, by key. */
const SEQUENCE_FORMS = {
  range: z.array(z.number()).min(2).max(3).describe('[start, stop, step], as numpy.arange: stop is left out.'),
  linspace: spacing.describe('[from, to, n]: n evenly spaced values.'),
  logspace: spacing.describe('[from, to, n]: n values from 10^from to 10^to, evenly spaced on a log scale.'),
};

/** The ways to write a distribution, by key. */
const DISTRIBUTION_FORMS = {
  randint: z.tuple([z.int(), z.int()]).describe('[low, high]: a whole number; high is left out.'),
  uniform: bounds.describe('[low, high]: any number between the two.'),
  loguniform: z
    .tuple([z.number().gt(0), z.number().gt(0)])
    .describe('[low, high]: every order of magnitude between the two is equally likely.'),
};

const gridValuesSchema = z.union([valueList, z.strictObject(SEQUENCE_FORMS).partial()]);
const spaceValuesSchema = z.union([valueList, z.strictObject({ ...SEQUENCE_FORMS, ...DISTRIBUTION_FORMS }).partial()]);

const randomSchema = z.strictObject({
  n_iter: z.int().min(1).default(DEFAULT_DRAWS).describe('How many candidates to draw.'),
  seed: seed.describe('The random_state of the draws.'),
  space: z.record(z.string(), spaceValuesSchema).describe('For each parameter, a list of values or a distribution.'),
});

export const halvingSchema = z.strictObject({
  factor: z
    .number()
    .min(2)
    .default(3)
    .describe('Each round keeps one candidate in this many, and gives it this many times the resource.'),
  resource: z
    .string()
    .min(1)
    .default('n_samples')
    .describe('What the early rounds have less of: "n_samples", "folds", or a parameter such as "n_estimators".'),
  min_resources: z
    .int()
    .min(1)
    .optional()
    .describe('The least that a round has. Default: 200 rows or 20 for each class, 1 fold, or 10 of a parameter.'),
});

const gridSchema = z.record(z.string(), gridValuesSchema);

/** A model's keys that ask for a search. */
export const searchKeys = {
  grid: z
    .union([gridSchema, z.array(gridSchema).min(1)])
    .optional()
    .describe('Tries every combination of these values in cross-validation. A list of grids tries each in turn.'),
  random: randomSchema.optional().describe('Tries randomly drawn combinations in cross-validation.'),
  halving: z
    .union([z.boolean(), halvingSchema])
    .optional()
    .describe('Speeds up "grid" or "random": tries every candidate cheaply, and only the best in full.'),
  tie_break: z
    .enum([...METRIC_SPELLINGS.keys()])
    .optional()
    .describe('Chooses by this metric among the candidates within half a standard error of the best.'),
};
