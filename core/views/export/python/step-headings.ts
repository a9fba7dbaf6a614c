import type { ColumnType } from '../../../table/table';
import type { SplitState } from '../../../learn/steps/columns/fitted-parts';
import type { FormulaState } from '../../../learn/steps/formula/fitted';
import { keepsItsInputs } from '../../../learn/steps/origins';
import { stepOfType, traitsOfStep } from '../../../learn/steps/registry';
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

const TYPES = { number: 'numeric', text: 'categorical', date: 'date' } as const;

/** The columns before each step, worked out from the final fit. What a filter dropped there, another fold may keep. */
export function headingsBefore(steps: readonly FittedStep[], features: readonly Heading[]): (readonly Heading[])[] {
  let headings = features;
  return steps.map((step) => {
    const before = headings;
    headings = headingsAfter(step, before);
    return before;
  });
}

function headingsAfter(step: FittedStep, before: readonly Heading[]): Heading[] {
  const inputs = new Set(step.inputs);
  const outputs = new Set(step.outputs);
  const fitted = new Map(step.columns?.map((column) => [column.input, column]));
  const keepsInputs = keepsItsInputs(step);
  return before.flatMap((heading) => {
    if (!inputs.has(heading.name)) return heading;
    const kept = keepsInputs && !outputs.has(heading.name) ? [heading] : [];
    if (traitsOfStep(step).filters)
      return [...kept, { ...heading, name: heading.name + (step.suffix ?? ''), occasional: true }];
    if (step.columns) return [...kept, ...outputsOf(step, fitted.get(heading.name)!, heading)];
    return heading.name === step.inputs.at(-1) ? [...kept, ...tableOutputs(step)] : kept;
  });
}

function outputsOf({ type, suffix = '' }: FittedStep, { outputs, state }: FittedColumn, input: Heading): Heading[] {
  const same = { ...input, name: input.name + suffix };
  const step = stepOfType(type);
  const mayLack =
    input.occasional || step.traits?.readsText || (step.kind === 'column' && step.occasionalOutputs !== undefined);
  return outputs.map((name, position): Heading => {
    if (type === 'SimpleImputer' && name === same.name) return same;
    const split = type === 'SplitColumn' ? (state as SplitState) : undefined;
    const isLabels = split && !split.numeric.includes(split.into[position]);
    return { name, type: isLabels ? 'categorical' : 'numeric', occasional: mayLack, numerals: isLabels };
  });
}

function tableOutputs(step: FittedStep): Heading[] {
  if (!traitsOfStep(step).readsFormula)
    return step.outputs.map((name) => ({ name, type: 'numeric', occasional: true }));
  return [{ name: step.outputs[0], type: TYPES[(step.state as FormulaState).term.kind] }];
}
