// A declaration says how a type learns. These join it to the form that is listed for its type, which its fit must return.
import type { ParamShape } from '../../foundation/base/params';
import { COLUMN_FORMS, TABLE_FORMS } from './forms';
import type { ColumnForm, ColumnLearner, ColumnStep, SamplerStep, TableForm, TableLearner, TableStep } from './step';

type ColumnForms = typeof COLUMN_FORMS;
type TableForms = typeof TABLE_FORMS;
type StateIn<Form extends { apply(state: never, ...rest: never[]): unknown }> = Parameters<Form['apply']>[0];

export function defineColumnStep<
  Type extends keyof ColumnForms,
  Shape extends ParamShape,
  State extends StateIn<ColumnForms[Type]>,
>(
  learner: ColumnLearner<Shape, State, Parameters<ColumnForms[Type]['apply']>[1]> & { readonly type: Type },
): ColumnStep {
  const form: ColumnForm = COLUMN_FORMS[learner.type];
  return { kind: 'column', ...form, ...learner, traits: { ...form.traits, ...learner.traits } };
}

export function defineTableStep<
  Type extends keyof TableForms,
  Shape extends ParamShape,
  State extends StateIn<TableForms[Type]>,
>(learner: TableLearner<Shape, State> & { readonly type: Type }): TableStep {
  const form: TableForm = TABLE_FORMS[learner.type];
  return { kind: 'table', ...form, ...learner, traits: { ...form.traits, ...learner.traits } };
}

export function defineSampler<Shape extends ParamShape>(
  sampler: Omit<SamplerStep<Shape>, 'kind' | 'accepts'>,
): SamplerStep<Shape> {
  return { kind: 'sampler', accepts: [], ...sampler };
}
