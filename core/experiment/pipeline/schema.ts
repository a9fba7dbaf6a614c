import * as z from 'zod';
import { METRIC_SPELLINGS } from '../../learn/evaluation/metrics/scorer-names';
import { COLUMN_TYPES } from '../../table/table';
import { ADVICE_CODES } from '../../foundation/base/advice-codes';
import { dataSchema } from './data-schema';
import { searchKeys } from './search-schema';
import { validationKeys } from './validation-schema';
import { name } from './value-schema';

export * from './data-schema';
export * from './search-schema';
export * from './validation-schema';

// The shape of a pipeline file. A step's or model's `params` are checked against its own declaration.

const openParams = z.record(z.string(), z.unknown());

const columnsSchema = z.union([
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

export const modelSchema = z.strictObject({
  type: z.string().describe('Which model.'),
  name: name.optional().describe('Its name in reports. Default: its type.'),
  params: openParams.optional().describe('The model’s parameters, with scikit-learn’s names and defaults.'),
  steps: z.array(stepSchema).optional().describe('Steps for this model, in place of the file’s.'),
  ...searchKeys,
  threshold: z
    .union([z.number().min(0).max(1), z.literal('tune')])
    .optional()
    .describe(
      'Predicts the positive class where its probability exceeds this number. "tune" picks it from out-of-fold predictions.',
    ),
});

const adviceSchema = z.strictObject({
  mute: z
    .array(z.enum(ADVICE_CODES))
    .default([])
    .describe('Codes of advice that you have considered and do not want to see again.'),
});

export const pipelineSchema = z.strictObject({
  $schema: z.string().optional().describe('For other editors; mlpipe ignores it.'),
  version: z.literal(1).optional().describe('The version of this file format.'),
  data: dataSchema.describe('The table and what to predict.'),
  ...validationKeys,
  steps: z.array(stepSchema).optional().describe('Preprocessing, in order, learned afresh inside every fold.'),
  models: z.array(modelSchema).min(1).optional().describe('What to train. When absent, the guided defaults.'),
  effort: z
    .enum(['quick', 'thorough'])
    .optional()
    .describe(
      'Which guided defaults fill in absent "models": "thorough" takes longer to score better. Default: "quick".',
    ),
  metrics: z
    .array(z.enum([...METRIC_SPELLINGS.keys()]))
    .min(1)
    .optional()
    .describe('Measured in cross-validation. The first chooses parameters and the winner.'),
  advice: adviceSchema.prefault({}).describe('Which advice to show.'),
});

export type PipelineJson = z.input<typeof pipelineSchema>;
export type StepJson = z.input<typeof stepSchema>;
export type ModelJson = z.input<typeof modelSchema>;
