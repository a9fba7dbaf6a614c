import * as z from 'zod';
import { COLUMN_TYPES } from '../../table/table';
import { name } from './value-schema';

const csvSchema = z.strictObject({
  delimiter: z.string().min(1).optional().describe('What separates the cells, such as ",", ";", "\\t" or "|".'),
  encoding: name.optional().describe('The text encoding, such as "utf-8", "utf-16le" or "windows-1252".'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark.'),
  header: z
    .boolean()
    .optional()
    .describe('Whether the first row names the columns. Without one they are column_1, column_2…'),
  header_rows: z
    .int()
    .min(1)
    .max(20)
    .optional()
    .describe('How many rows of the header are joined into the names of the columns.'),
  skip_rows: z.int().min(0).optional().describe('Lines to skip before the table begins.'),
  keep_rows: z
    .boolean()
    .optional()
    .describe('Reads as data the rows that look like totals, units, footnotes or filled-down formulas.'),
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
  sheet: name.optional().describe('The sheet to read, if the table is a workbook.'),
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
  weight: name
    .optional()
    .describe('A column that says how much each row counts, in fitting and in scores. It is never a feature.'),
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
  interpret: z
    .boolean()
    .optional()
    .describe(
      'Reads cells such as "2273 CC", "2.1M", "0:37:20" and "20240131" as numbers and dates, hours as written, and "NA" among codes as a label. When absent, a file that lists its models interprets only what it could not use otherwise.',
    ),
  missing: z
    .record(z.string(), z.array(z.union([z.string(), z.number()])))
    .optional()
    .describe('For each column named, more values that mean "no value", such as -999.'),
  merge_spellings: z
    .array(name)
    .optional()
    .describe(
      'Columns in which labels that differ only by letter case or a final full stop count as the commonest of them.',
    ),
  pool_classes: z.int().min(2).optional().describe('Classes with fewer rows than this become one class, "(other)".'),
  target_transform: z
    .enum(['log', 'log10', 'log1p'])
    .optional()
    .describe('Models the target on a log scale. Metrics are on that scale; predictions are in the original unit.'),
  non_negative: z
    .boolean()
    .optional()
    .describe(
      'For a target that is never negative, such as a count or a price: a prediction below 0 becomes 0, in scores too.',
    ),
  csv: csvSchema.optional().describe('Overrides for what is otherwise detected about the file.'),
});
