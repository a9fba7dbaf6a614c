import type { Params } from '../../foundation/base/params';
import { modelOfType } from '../../learn/models/registry';
import { stepOfType } from '../../learn/steps/registry';
import type { StepSpec } from '../../learn/steps/step';
import { resolveParam, shapeOf, type Declared } from './params';
import type { CvSpec, ModelSpec } from './pipeline';
import { effortOf, type ValidationSize } from './rounds';

/** A parameter that a search can vary. */
export interface Searchable {
  /** `C`, or `impute.strategy`. */
  readonly key: string;
  readonly param: string;
  readonly declared: Declared;
  /** The index of its step; absent for the model's own. */
  readonly step?: number;
}

/** A model and its steps with one candidate's values in place. */
export interface Candidate {
  readonly params: Params;
  readonly steps: readonly StepSpec[];
}

/** A step answers to its name, or to its type when it has no name and is the only one of that type. */
export function searchables(model: Pick<ModelSpec, 'type' | 'steps'>): Searchable[] {
  const declared = modelOfType(model.type);
  const own = Object.keys(shapeOf(declared)).map((param) => ({ key: param, param, declared }));
  const ofSteps = model.steps.flatMap(({ name, type }, step) => {
    if (name === undefined && model.steps.filter((other) => other.type === type).length > 1) return [];
    const declared = stepOfType(type);
    return Object.keys(shapeOf(declared)).map((param) => ({ key: `${name ?? type}.${param}`, param, declared, step }));
  });
  return [...own, ...ofSteps];
}

/** Every candidate of a model; one for a model with no search. */
export function resolveCandidates(model: ModelSpec): Candidate[] {
  if (!model.search) return [model];
  const targets = new Map(searchables(model).map((target) => [target.key, target]));
  return model.search.candidates.map((values) => {
    const params = { ...model.params };
    const steps = [...model.steps];
    for (const [key, written] of Object.entries(values)) {
      const { declared, param, step } = targets.get(key)!;
      const value = resolveParam(declared, param, written, [], []);
      if (step === undefined) params[param] = value;
      else steps[step] = { ...steps[step], params: { ...steps[step].params, [param]: value } };
    }
    return { params, steps };
  });
}

/** A model's fits, the final one included. Leave-one-out and halving depend on the data, and are exact only with its `size`. */
export function countFits(model: ModelSpec, cv: CvSpec | false, size?: ValidationSize): number {
  return effortOf(model, size ?? { folds: cv ? cv.folds * cv.repeats : 0, rows: 1e9, classes: 0 }).fits;
}
