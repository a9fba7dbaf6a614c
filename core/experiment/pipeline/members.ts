import { quote } from '../../foundation/base/text';
import type { WrittenEstimator } from '../../learn/models/common-params';
import { MEMBERS_PARAM } from '../../learn/models/combiner';
import { ESTIMATORS, givesProbabilities } from '../../learn/models/estimators';
import { combinerOfType, modelOfType } from '../../learn/models/registry';
import { resolveCandidates } from './candidates';
import { unknownName } from './explain';
import type { Mistake, ModelSpec } from './pipeline';
import { shapeOf } from './params';
import { spaceSetting } from './resolve-search';

/** The parameter in which a combiner names its members; undefined for any other model. */
export function membersParamOf(type: string): string | undefined {
  const combiner = combinerOfType(type);
  return combiner && (combiner.membersParam ?? MEMBERS_PARAM);
}

/** The models that a combiner is built from; none for any other model. */
export function memberNames({ type, params }: Pick<ModelSpec, 'type' | 'params'>): readonly string[] {
  const param = membersParamOf(type);
  return param === undefined ? [] : [(params[param] as string[] | string | undefined) ?? []].flat();
}

/** The names of a model's members, of theirs, and so on. */
export function allMemberNames(model: ModelSpec, models: readonly ModelSpec[]): Set<string> {
  const names = new Set(memberNames(model));
  for (const name of names) {
    const member = models.find((other) => other.name === name);
    for (const inner of member ? memberNames(member) : []) names.add(inner);
  }
  return names;
}

export function* memberMistakes(model: ModelSpec, models: readonly ModelSpec[]): Generator<Mistake> {
  const combiner = combinerOfType(model.type);
  if (!combiner) return;
  const param = membersParamOf(model.type)!;
  if (model.steps.length > 0) {
    const message = `${model.type} takes its members’ predictions and no columns; give the steps to the members.`;
    yield { setting: [...model.setting, 'steps'], inKey: true, message };
  }
  if (model.search && param in model.search.space) {
    const setting = [...spaceSetting(model.setting, model.search.kind), param];
    yield { setting, inKey: true, message: 'The members cannot be searched; list one model for each choice of them.' };
  }
  if (model.search?.candidates.some(({ weights }) => weights === 'tune')) {
    const setting = [...spaceSetting(model.setting, model.search.kind), 'weights'];
    yield { setting, message: '"tune" is a search of its own; put it under "params", in a model of its own.' };
  }
  yield* finalEstimatorMistakes(model);
  const others = models.filter((other) => other !== model).map(({ name }) => name);
  const names = memberNames(model);
  const needsProbabilities = resolveCandidates(model).some(({ params }) => combiner.needsProbabilities?.(params));
  for (const [index, name] of names.entries()) {
    const setting = [...model.setting, 'params', param, ...(Array.isArray(model.params[param]) ? [index] : [])];
    const member = models.find((other) => other.name === name);
    if (!member) {
      yield unknownName('This file has no model named', name, others, setting);
    } else if (member === model || allMemberNames(member, models).has(model.name)) {
      const through = member === model ? '' : `, through ${quote(name)}`;
      yield { setting, message: `${quote(model.name)} would be a member of itself${through}; remove this member.` };
    } else if (names.indexOf(name) < index) {
      yield { setting, message: `${quote(name)} is listed twice; list it once, with a larger weight.` };
    } else if (
      needsProbabilities &&
      !resolveCandidates(member).every(({ params }) => givesProbabilities(modelOfType(member.type), params))
    ) {
      const remedy = 'probability' in member.params ? 'set its "probability" to true, or ' : '';
      yield {
        setting,
        message: `${quote(name)} gives no probabilities, which ${quote(model.name)} needs; ${remedy}remove this member.`,
      };
    }
  }
}

/** Those that remain once the parameters of a stack's last model have been resolved. */
function finalEstimatorMistakes({ type, params, setting }: ModelSpec): Mistake[] {
  const final = params.final_estimator as WrittenEstimator | undefined;
  if (!final) return [];
  const at = [...setting, 'params', 'final_estimator'];
  const { task } = modelOfType(type);
  const suited = ESTIMATORS.filter((estimator) => estimator.task === task);
  const declared = suited.find((estimator) => estimator.type === final.type);
  const types = suited.map((estimator) => estimator.type);
  if (!declared) return [unknownName(`${type} cannot end in`, final.type, types, [...at, 'type'])];
  const isComplete = Object.entries(shapeOf(declared)).every(
    ([key, schema]) => schema.safeParse(final.params?.[key]).success,
  );
  const problem = isComplete ? declared.check?.(final.params ?? {}) : undefined;
  return problem ? [{ setting: [...at, 'params', problem.param], message: problem.message }] : [];
}
