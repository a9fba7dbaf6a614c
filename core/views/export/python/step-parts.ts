import { InputError } from '../../../foundation/base/errors';
import type { Run } from '../../../experiment/record/run';
import type { ModelDeclaration } from '../../../learn/models/model';
import { stepLabel } from '../../../learn/steps/errors';
import { stepOfType, traitsOfStep } from '../../../learn/steps/registry';
import type { FittedStep, StepSpec } from '../../../learn/steps/step';
import { withDistinctNames } from './clashing-names';
import type { Labels } from './labels';
import { type Heading, headingsBefore } from './step-headings';
import { transformerOf } from './steps';
import { call, type Expr } from './syntax';

export interface ChainPlace {
  readonly run: Run;
  readonly model: ModelDeclaration;
  /** The steps as the final fit left them. */
  readonly fitted: readonly FittedStep[];
  readonly features: readonly Heading[];
  readonly labels: Labels;
}

/** With fewer outputs than this, sparse columns cost pandas more than they save. */
const SPARSE_FROM = 500;

const crossFitsTarget = (step: { readonly type: string }) =>
  traitsOfStep(step).crossFits && traitsOfStep(step).usesTarget;

/** Whether the script must put the split's groups in the index of the training rows, as its second level. */
export function needsGroups({ pipeline: { split, models } }: Run): boolean {
  return (
    split.group !== undefined && split.order === undefined && models.some(({ steps }) => steps.some(crossFitsTarget))
  );
}

/** Returns a function that gives a candidate's transformers: one for each step, and perhaps one more for the model. */
export function transformersFor({
  run,
  model,
  fitted,
  features,
  labels,
}: ChainPlace): (steps: readonly StepSpec[]) => Expr[] {
  const { split } = run.pipeline;
  const keptApart = split.order !== undefined ? 'time' : split.group !== undefined ? 'group' : undefined;
  if (keptApart) refuseResampled(fitted);
  const headings = headingsBefore(fitted, features);
  const sparse = fitted.map((step, i) => sparseFate(step, fitted.slice(i + 1), model));
  const { classes } = run.record;
  return (steps) => [
    ...steps.map((step, i) => {
      const place = {
        headings: headings[i],
        fitted: fitted[i],
        labels,
        classes,
        keptApart,
        sparse: sparse[i] !== undefined,
      } as const;
      return withDistinctNames(transformerOf(step, place), fitted[i], headings[i]);
    }),
    ...(sparse.includes('reaches the model') ? [call('AsSparse')] : []),
  ];
}

/** Where a step's outputs end, if they are many and all that they meet in scikit-learn can take them sparse. */
function sparseFate(step: FittedStep, later: readonly FittedStep[], model: ModelDeclaration) {
  const { readsText, givesIndicators } = traitsOfStep(step);
  if (!(readsText || givesIndicators) || step.outputs.length < SPARSE_FROM) return undefined;
  const left = new Set(step.outputs);
  for (const next of later) {
    if (stepOfType(next.type).kind === 'sampler') return undefined;
    if (!next.inputs.some((name) => left.has(name))) continue;
    const { filters, usesTarget } = traitsOfStep(next);
    if (filters && usesTarget && next.inputs.every((name) => left.has(name))) continue;
    if (next.type !== 'TruncatedSVD' && next.type !== 'DropColumns') return undefined;
    if (next.suffix === undefined) for (const name of next.inputs) left.delete(name);
  }
  return left.size === 0 ? 'used up' : model.traits.sparse ? 'reaches the model' : undefined;
}

function refuseResampled(fitted: readonly FittedStep[]): void {
  const sampler = fitted.findIndex(({ type }) => stepOfType(type).kind === 'sampler');
  const encoder = sampler < 0 ? undefined : fitted.slice(sampler).find(crossFitsTarget);
  if (!encoder) return;
  throw new InputError(
    `${stepLabel(encoder)} needs each row's group or place in time, which imbalanced-learn loses; move it before ${fitted[sampler].type}, or export another model.`,
  );
}
