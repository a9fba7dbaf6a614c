import type { JsonPath } from '../../../foundation/base/errors';
import type { Params } from '../../../foundation/base/params';
import { combinerOfType, MODELS } from '../../../learn/models/registry';
import { STEPS } from '../../../learn/steps/registry';
import { isJsonObject, listOf, objectOf } from '../../../foundation/base/json-values';
import type { Declared } from '../params';
import { unusedName } from '../model-names';
import { modelSchema } from '../schema';
import { libraryOf } from './boosters';
import { unknownModel } from './model-names';
import { paramRespellings, searchKeyFor, takes } from './params';
import {
  asEntry,
  bareName,
  lookUp,
  moved,
  replaced,
  type Respelling,
  tidy,
  type WrittenFile,
  textOrEmpty,
} from './respelling';
import { stepRespellings } from './steps';
import { restateCv, restateScoring } from './validation';
import { restateModel, WRAPPERS } from './wrappers';

const declaredAs = (type: unknown) => MODELS.find((model) => model.type === type);

function reasonFor(type: string): string | undefined {
  if (declaredAs(type)) return 'A model is an object with the name of its class as "type"';
  const library = libraryOf(type);
  return library ? `${library.name}’s method is histogram boosting here` : lookUp(WRAPPERS, type)?.reason;
}

export function* modelRespellings(written: WrittenFile): Generator<Respelling> {
  for (const [index, model] of listOf(written.file.models).entries()) {
    const covers = ['models', index];
    const entry = asEntry(model);
    const setting = isJsonObject(model) ? [...covers, 'type'] : covers;
    const declared = isJsonObject(model) ? declaredAs(model.type) : undefined;
    const reason = reasonFor(bareName(entry.type));
    if (!declared && reason) {
      yield replaced(written, { covers, setting, reason, restate: (each) => [restateModel(model, each)] });
      continue;
    }
    yield* stepRespellings(written, entry.steps, [...covers, 'steps']);
    if (declared) {
      yield* paramRespellings(written, declared, entry, covers, Object.keys(modelSchema.shape));
      yield* searchRespellings(written, declared, entry, covers);
      yield* memberRespellings(written, entry, index);
    } else if (STEPS.some(({ type }) => type === entry.type)) {
      yield { setting, covers, message: `${entry.type as string} is a step, not a model; move it to "steps".` };
    } else if (isJsonObject(model) && typeof model.type === 'string') {
      yield { ...unknownModel(model.type, setting, written), covers: setting };
    }
  }
}

function* searchRespellings(written: WrittenFile, model: Declared, entry: Params, at: JsonPath): Generator<Respelling> {
  const { file } = written;
  const random = objectOf(entry.random);
  const inRandom = (key: string) => [...at, 'random', key];
  const beside = (key: string) => key in entry && !takes(model, key);
  if (beside('param_grid')) yield moved([...at, 'param_grid'], [...at, 'grid'], entry.param_grid, entry);
  if (beside('param_distributions'))
    yield moved([...at, 'param_distributions'], inRandom('space'), entry.param_distributions, entry);
  if (beside('n_iter')) yield moved([...at, 'n_iter'], inRandom('n_iter'), entry.n_iter, entry);
  if (beside('scoring')) yield moved([...at, 'scoring'], ['metrics'], restateScoring(entry.scoring, file), entry);
  if (beside('cv') && typeof entry.cv === 'number')
    yield moved([...at, 'cv'], ['cv'], restateCv(entry.cv, { file, edits: [], notes: [] }), entry);
  if ('random_state' in random) yield moved(inRandom('random_state'), inRandom('seed'), random.random_state, random);
  if ('param_distributions' in random) {
    const respelling = moved(inRandom('param_distributions'), inRandom('space'), random.param_distributions, random);
    yield { ...respelling, covers: [...at, 'random'] };
  }

  const steps = listOf(entry.steps ?? file.steps).map(objectOf);
  const spaces: [JsonPath, unknown][] = [
    [[...at, 'grid'], entry.grid],
    [inRandom('space'), random.space],
    ...listOf(entry.grid).map((grid, index): [JsonPath, unknown] => [[...at, 'grid', index], grid]),
  ];
  for (const [path, space] of spaces) {
    for (const [key, values] of Object.entries(objectOf(space))) {
      // A key with a dot may be right as it stands, whatever its step is named.
      const isOurs = steps.some(({ name, type }) => key.startsWith(`${textOrEmpty(name ?? type)}.`));
      const ours = isOurs ? key : searchKeyFor(key, model, steps);
      if (ours !== undefined && ours !== key) yield moved([...path, key], [...path, ours], values, objectOf(space));
    }
  }
}

/** scikit-learn's combiners hold their members, where ours name other models of the file. */
function* memberRespellings(written: WrittenFile, entry: Params, index: number): Generator<Respelling> {
  if (!combinerOfType(entry.type as string)) return;
  const params = objectOf(entry.params);
  const key = 'estimators' in params ? 'estimators' : 'estimator';
  const members = key === 'estimators' ? listOf(params[key]) : [params[key] ?? ''];
  if (members.every((member) => typeof member === 'string')) return;
  const covers = ['models', index];
  yield replaced(written, {
    covers,
    setting: [...covers, 'params', key],
    reason: 'Members are models of the file here, given by name',
    restate(restating) {
      const taken = new Set(
        listOf(written.file.models).map((model) => textOrEmpty(objectOf(model).name ?? objectOf(model).type)),
      );
      const added: Params[] = [];
      const names = members.map((member) => {
        if (typeof member === 'string') return member;
        const model = restateModel(member, restating);
        const name = unusedName(textOrEmpty(model.name ?? model.type), taken);
        taken.add(name);
        added.push({ name, ...tidy({ ...model, name: undefined }) });
        return name;
      });
      return [...added, { ...entry, params: { ...params, [key]: key === 'estimators' ? names : names[0] } }];
    },
  });
}
