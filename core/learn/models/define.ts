// A declaration says how a type learns. These join it to the form that is listed for its type, which its fit must return.
import type { ParamShape, ParamsOf } from '../../foundation/base/params';
import { COMBINER_FORMS } from './combined/fitted';
import type { CombinerDefinition, CombinerForm, CombinerLearner } from './combiner';
import { checkClassWeight } from './common-params';
import { ESTIMATOR_FORMS } from './forms';
import type { Learner, ModelDefinition, ModelForm } from './model';

type FittedIn<Form> = Form extends ModelForm<infer Fitted> | CombinerForm<infer Fitted> ? Fitted : never;
type Forms = typeof ESTIMATOR_FORMS & typeof COMBINER_FORMS;

export function defineModel<
  Type extends keyof typeof ESTIMATOR_FORMS,
  Shape extends ParamShape,
  Fitted extends FittedIn<Forms[Type]>,
>(learner: Learner<Shape, Fitted> & { readonly type: Type }): ModelDefinition {
  const form: ModelForm = ESTIMATOR_FORMS[learner.type];
  return {
    ...form,
    ...learner,
    traits: { ...form.traits, ...learner.traits },
    check: (params: ParamsOf<Shape>, classes) =>
      learner.check?.(params, classes) ?? checkClassWeight(params.class_weight, classes),
  };
}

export function defineCombiner<
  Type extends keyof typeof COMBINER_FORMS,
  Shape extends ParamShape,
  Fitted extends FittedIn<Forms[Type]>,
>(learner: CombinerLearner<Shape, Fitted> & { readonly type: Type }): CombinerDefinition {
  return { ...COMBINER_FORMS[learner.type], ...learner };
}

/** Names the Python module that has these declarations' namesakes, from which an exported script imports them. */
export function inPython<Declared extends object[]>(pythonModule: string, ...declared: Declared): Declared[number][] {
  return declared.map((one) => ({ ...one, pythonModule }));
}
