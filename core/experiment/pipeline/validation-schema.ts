import * as z from 'zod';
import { CV_KINDS, NO_SPLIT } from './validation-spec';
import { name, seed } from './value-schema';

const share = z.number().gt(0).lt(1);
const size = z.union([share, z.int().min(1)]).optional();

export const splitSchema = z.strictObject({
  test_size: z
    .union([share, z.int().min(0)])
    .optional()
    .describe('The share (or number) of rows held out for the final test; 0 for none. Default: 0.2.'),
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
  order: z
    .union([name, z.array(name).min(2), z.literal(true)])
    .optional()
    .describe(
      'Holds out the latest rows: by a date or number column, by several such as ["year", "month"], or, with true, by the file’s own order. With "group", the test rows are the latest of new groups.',
    ),
  entity: name
    .optional()
    .describe(
      'The column that names the thing whose rows repeat, when you will predict for these same ones. It holds nothing out.',
    ),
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
  stratify: z
    .boolean()
    .optional()
    .describe('Keeps each class’s share the same in every fold. Default: true for classification.'),
  kind: z
    .enum(CV_KINDS)
    .optional()
    .describe(
      '"k-fold", the default, holds out each row once. "shuffle-split" draws as many random splits as "folds" says. "leave-one-out" holds out one row, or one group, at a time.',
    ),
  test_size: size.describe(
    'For "shuffle-split": the share (or number) held out of each split. Default: 0.1, or 0.2 of the groups.',
  ),
  train_size: size.describe('For "shuffle-split": the share (or number) that each split trains on.'),
});

/** The file's keys that say which rows judge a model. */
export const validationKeys = {
  split: z
    .union([splitSchema, z.literal(false).transform(() => NO_SPLIT)])
    .prefault({})
    .describe('Which rows are held out for the final test, or false to cross-validate on the whole table.'),
  cv: z
    .union([cvSchema, z.literal(false)])
    .prefault({})
    .describe('Cross-validation over the training rows, or false for none.'),
};
