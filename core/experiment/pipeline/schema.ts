import * as z from 'zod';
import { METRIC_NAMES } from '../../foundation/base/metrics';
import { COLUMN_TYPES } from '../../table/table';
import { ADVICE_CODES } from '../../foundation/base/advice-codes';

// The shape of a pipeline file. A step's or model's `params` are checked against its own declaration.

const name = z.string().min(1);
const seed = z
  .int()
  .min(0)
  .max(2 ** 32 - 1)
  .default(0);
const size = z.union([z.number().gt(0).lt(1), z.int().min(1)]).optional();
const openParams = z.record(z.string(), z.unknown());

export const csvSchema = z.strictObject({
  delimiter: z.string().min(1).optional().describe('What separates the cells, such as ",", ";", "\\t" or "|".'),
  encoding: name.optional().describe('The text encoding, such as "utf-8", "utf-16le" or "windows-1252".'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark.'),
  header: z
    .boolean()
    .optional()
    .describe('Whether the first row names the columns. Without one they are column_1, column_2…'),
  skip_rows: z.int().min(0).optional().describe('Lines to skip before the table begins.'),
  missing: z.array(z.string()).optional().describe('The cell texts that mean "no value".'),
  date_order: z.enum(['dmy', 'mdy', 'ymd']).optional().describe('How to read a date such as 01/02/2024.'),
});

export const filterSchema = z.strictObject({
  column: name.describe('The column to test.'),
  op: z.enum(['>', '>=', '<', '<=', '==', '!=']).describe('How to compare it.'),
  value: z
    .union([z.string(), z.number(), z.boolean(), z.null()])
    .describe('What to compare it with; null stands for a missing cell.'),
});

export const dataSchema = z.strictObject({
  path: name.describe('The table, relative to this file.'),
  target: name.describe('The column to predict. Rows with no target are left out and counted.'),
  task: z
    .enum(['classification', 'regression'])
    .optional()
    .describe('Whether the target is a class or a number. Inferred when absent.'),
  positive: z
    .union([z.string(), z.number(), z.boolean()])
    .optional()
    .describe(
      'The class that precision, recall and thresholds refer to, when there are two. Default: the last of the sorted labels.',
    ),
  id: name.optional().describe('A column that names rows in reports and predictions, and is never a feature.'),
  drop: z.array(name).default([]).describe('Columns to ignore.'),
  filter: z
    .array(filterSchema)
    .default([])
    .describe('Conditions that a row must all meet. They apply to new data too.'),
  drop_duplicates: z
    .boolean()
    .optional()
    .describe('Keeps only the first of the rows that agree in every feature and the target, before the split.'),
  types: z
    .record(z.string(), z.enum(COLUMN_TYPES))
    .optional()
    .describe('Column types to use in place of the inferred ones.'),
  target_transform: z
    .enum(['log', 'log10', 'log1p'])
    .optional()
    .describe('Models the target on a log scale. Metrics are on that scale; predictions are in the original unit.'),
  csv: csvSchema.optional().describe('Overrides for what is otherwise detected about the file.'),
});

export const splitSchema = z.strictObject({
  test_size: size.describe('The share (or number) of rows held out for the final test. Default: 0.2.'),
  train_size: size.describe('The share (or number) of rows to train on.'),
  seed: seed.describe('Picks the same rows as train_test_split with this random_state.'),
  stratify: z
    .boolean()
    .optional()
    .describe('Keeps each class’s share the same in both parts. Default: true for classification.'),
  path: name.optional().describe('A separate test file, relative to this file.'),
  group: name
    .optional()
    .describe('A column whose values never straddle a split or a fold, such as a patient or a shop.'),
  order: name.optional().describe('A date or number column by which the latest rows are held out.'),
  sample: z.int().min(2).optional().describe('First takes a stratified sample of this many rows.'),
  undersample: z
    .strictObject({ seed: seed.describe('The random_state of sklearn.utils.resample.') })
    .optional()
    .describe('Cuts each larger class of the training rows to the smallest one’s size, once, before cross-validation.'),
});

export const cvSchema = z.strictObject({
  folds: z.int().min(2).default(5).describe('How many parts the training rows are cut into; each is held out once.'),
  shuffle: z.boolean().default(false).describe('Shuffles the rows before cutting them. Repeats always do.'),
  seed: seed.describe('The random_state of the shuffle.'),
  repeats: z.int().min(1).default(1).describe('How many times to cross-validate, each with a new shuffle.'),
});

export const columnsSchema = z.union([
  z.array(name),
  z.enum(['numeric', 'categorical', 'all']),
  z.strictObject({
    type: z
      .enum([...COLUMN_TYPES, 'all'])
      .optional()
      .describe('Only columns of this type.'),
    pattern: z.string().optional().describe('Only columns whose name matches this regular expression.'),
    except: z.array(name).optional().describe('Columns to leave alone.'),
  }),
]);

export const stepSchema = z.strictObject({
  type: z.string().describe('Which step.'),
  name: name.optional().describe('Names the step, so that a search can address its parameters as "name.parameter".'),
  columns: columnsSchema.optional().describe('The columns to work on. Default: every column that the step can take.'),
  params: openParams.optional().describe('The step’s parameters.'),
  suffix: name.optional().describe('Adds the outputs beside their inputs, with this ending to their names.'),
});

const valueList = z.array(z.unknown()).min(1);
const bounds = z.tuple([z.number(), z.number()]);
const spacing = z.tuple([z.number(), z.number(), z.int().min(1)]);

/** The ways to write a list of values, by key. */
export const SEQUENCE_FORMS = {
  range: z.array(z.number()).min(2).max(3).describe('[start, stop, step], as numpy.arange: stop is left out.'),
  linspace: spacing.describe('[from, to, n]: n evenly spaced values.'),
  logspace: spacing.describe('[from, to, n]: n values from 10^from to 10^to, evenly spaced on a log scale.'),
};

/** The ways to write a distribution, by key. */
export const DISTRIBUTION_FORMS = {
  randint: z.tuple([z.int(), z.int()]).describe('[low, high]: a whole number; high is left out.'),
  uniform: bounds.describe('[low, high]: any number between the two.'),
  loguniform: z
    .tuple([z.number().gt(0), z.number().gt(0)])
    .describe('[low, high]: every order of magnitude between the two is equally likely.'),
};

export const gridValuesSchema = z.union([valueList, z.strictObject(SEQUENCE_FORMS).partial()]);
export const spaceValuesSchema = z.union([
  valueList,
  z.strictObject({ ...SEQUENCE_FORMS, ...DISTRIBUTION_FORMS }).partial(),
]);

export const randomSchema = z.strictObject({
  n_iter: z.int().min(1).default(10).describe('How many candidates to draw.'),
  seed: seed.describe('The random_state of the draws.'),
  space: z.record(z.string(), spaceValuesSchema).describe('For each parameter, a list of values or a distribution.'),
});

export const modelSchema = z.strictObject({
  type: z.string().describe('Which model.'),
  name: name.optional().describe('Its name in reports. Default: its type.'),
  params: openParams.optional().describe('The model’s parameters, with scikit-learn’s names and defaults.'),
  steps: z.array(stepSchema).optional().describe('Steps for this model, in place of the file’s.'),
  grid: z
    .record(z.string(), gridValuesSchema)
    .optional()
    .describe('Tries every combination of these values in cross-validation.'),
  random: randomSchema.optional().describe('Tries randomly drawn combinations in cross-validation.'),
  threshold: z
    .union([z.number().min(0).max(1), z.literal('tune')])
    .optional()
    .describe(
      'Predicts the positive class where its probability exceeds this number. "tune" picks it from out-of-fold predictions.',
    ),
});

export const adviceSchema = z.strictObject({
  mute: z
    .array(z.enum(ADVICE_CODES))
    .default([])
    .describe('Codes of advice that you have considered and do not want to see again.'),
});

export const pipelineSchema = z.strictObject({
  $schema: z.string().optional().describe('For other editors; mlpipe ignores it.'),
  version: z.literal(1).optional().describe('The version of this file format.'),
  data: dataSchema.describe('The table and what to predict.'),
  split: splitSchema.prefault({}).describe('Which rows are held out for the final test.'),
  cv: z
    .union([cvSchema, z.literal(false)])
    .prefault({})
    .describe('Cross-validation over the training rows, or false for none.'),
  steps: z.array(stepSchema).optional().describe('Preprocessing, in order, learned afresh inside every fold.'),
  models: z.array(modelSchema).min(1).optional().describe('What to train. When absent, the guided defaults.'),
  metrics: z
    .array(z.enum(METRIC_NAMES))
    .min(1)
    .optional()
    .describe('Measured in cross-validation. The first chooses parameters and the winner.'),
  advice: adviceSchema.prefault({}).describe('Which advice to show.'),
});

export type PipelineJson = z.input<typeof pipelineSchema>;
export type StepJson = z.input<typeof stepSchema>;
export type ModelJson = z.input<typeof modelSchema>;
