import type { ColumnType } from '../../../table/table';
import type { SplitState } from '../../../learn/steps/columns/split-column';
import { stepOfType } from '../../../learn/steps/registry';
import type { FittedColumn, FittedStep } from '../../../learn/steps/step';

/** A column that the table may have, in some fold, when it reaches a step. */
export interface Heading {
  readonly name: string;
  readonly type: ColumnType;
  /** Some folds may lack it. */
  readonly occasional?: boolean;
  /** Its labels may be held as numbers. */
  readonly numerals?: boolean;
}

const FILTERS = ['VarianceThreshold', 'DropConstantFeatures', 'NearZeroVariance'];

/** The columns before each step, worked out from the final fit. What a filter dropped there, another fold may keep. */
export function headingsBefore(steps: readonly FittedStep[], features: readonly Heading[]): (readonly Heading[])[] {
  let headings = features;
  return steps.map((step) => {
    const before = headings;
    const fitted = new Map(step.columns?.map((column) => [column.input, column]));
    headings = before.flatMap((heading) => {
      const column = fitted.get(heading.name);
      if (!column) return heading;
      return [...(step.suffix === undefined ? [] : [heading]), ...outputsOf(step, column, heading)];
    });
    return before;
  });
}

function outputsOf({ type, suffix = '' }: FittedStep, { outputs, state }: FittedColumn, input: Heading): Heading[] {
  const same = { ...input, name: input.name + suffix };
  if (FILTERS.includes(type)) return [{ ...same, occasional: true }];
  const step = stepOfType(type);
  const mayLack = input.occasional || (step.kind === 'column' && step.occasionalOutputs !== undefined);
  return outputs.map((name, position): Heading => {
    if (type === 'SimpleImputer' && name === same.name) return same;
    const split = type === 'SplitColumn' ? (state as SplitState) : undefined;
    const isLabels = split && !split.numeric.includes(split.into[position]);
    return { name, type: isLabels ? 'categorical' : 'numeric', occasional: mayLack, numerals: isLabels };
  });
}
