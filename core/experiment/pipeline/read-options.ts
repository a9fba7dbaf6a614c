import { traitsOfStep, STEPS } from '../../learn/steps/registry';
import type { StepSpec } from '../../learn/steps/step';
import { MODELS } from '../../learn/models/registry';
import type { ReadOptions } from '../../table/source';
import type { DataSpec } from './data-spec';
import { orderColumnsOf, type SplitSpec } from './validation-spec';

/** A step of a whole pipeline, or of one that is being typed. */
type AnyStep = Pick<StepSpec, 'type' | 'columns'> & Partial<Pick<StepSpec, 'params'>> & { readonly spec?: StepSpec };

export interface Readable {
  readonly data: Omit<DataSpec, 'path' | 'target'> & { readonly target?: string };
  readonly split: Pick<SplitSpec, 'group' | 'entity' | 'order'>;
  readonly steps: readonly AnyStep[];
  readonly models: readonly { readonly type: string; readonly steps: readonly AnyStep[] }[];
}

/**
 * How a pipeline's own table is read. A file that lists its models and says nothing of `interpret` may have been written
 * when `2273 CC` was a label, and must keep its numbers: only what it could not use as labels is interpreted.
 * Some that do say `interpret` were written when `1998 Q1` was a label, so there only `data.types` makes it a date.
 */
export function readOptionsOf(pipeline: Readable): ReadOptions {
  const { data, models } = pipeline;
  const { csv, sheet, missing, merge_spellings, pool_classes, target = '' } = data;
  const literal = !(data.interpret ?? models.length === 0);
  const asLabels = data.interpret === false || takenAsLabels(pipeline, literal);
  const takesNoDates = models.length > 0 && !allStepsOf(pipeline).some((step) => traitsOfStep(step).expandsDates);
  return {
    csv,
    sheet,
    types: new Map(pool_classes ? [[target, 'categorical'], ...data.types] : data.types),
    ...((asLabels === true || asLabels.length > 0) && { asLabels }),
    ...(literal && { literal }),
    ...(takesNoDates && { takesNoDates }),
    ...(models.length > 0 && { periodsAsLabels: true }),
    missing,
    mergeSpellings: merge_spellings,
    ...(pool_classes && { pool: { column: target, under: pool_classes } }),
  };
}

const allStepsOf = ({ steps, models }: Readable): AnyStep[] => [...steps, ...models.flatMap((model) => model.steps)];

function takenAsLabels(pipeline: Readable, literal: boolean): true | string[] {
  const { data, split, models } = pipeline;
  const selectors = allStepsOf(pipeline)
    .filter((step) => takesLabels(step, literal))
    .map((step) => (step.spec ?? step).columns);
  if (literal && !selectors.every(Array.isArray)) return true;

  const classifies = models.some((model) => MODELS.find(({ type }) => type === model.type)?.task === 'classification');
  const hasClasses = data.task ? data.task === 'classification' : classifies || data.positive !== undefined;
  const isLabel = (value: unknown) => typeof value === 'string' && !/^(-?[\d.]+|\d{4}-\d\d-\d\d.*)$/.test(value);
  const names = [
    ...selectors.flatMap((columns) => (Array.isArray(columns) ? (columns as string[]) : [])),
    ...data.filter.filter(({ value }) => isLabel(value)).map(({ column }) => column),
    ...(hasClasses ? [data.target] : []),
    ...(literal ? [data.id, split.group, ...orderColumnsOf(split)] : []),
  ];
  return [...new Set(names)].filter((name) => name !== undefined).sort();
}

/**
 * Whether a step's columns must stay labels. A step such as `DropColumns` accepts labels without needing them, and
 * counts only in a `literal` file, whose numbers must not change.
 */
function takesLabels(step: AnyStep, literal: boolean): boolean {
  const accepts = STEPS.find(({ type }) => type === step.type)?.accepts ?? [];
  if (!accepts.includes('categorical') && !accepts.includes('text')) return false;
  const { encodesCategories, fillsGaps } = traitsOfStep(step);
  return literal ? !fillsGaps : Boolean(encodesCategories) || !accepts.includes('numeric');
}
