import { InputError } from '../../foundation/base/errors';
import type { Params } from '../../foundation/base/params';
import { quote } from '../../foundation/base/text';
import { sizeWarning } from './column-sizes';
import type { ClassMap, FittedModel } from './fitted-model';
import type { FitContext, ModelDefinition, TrainingSet } from './model';
import { rowsPerClass } from './weights';

export function narrowClasses(model: ModelDefinition, all: TrainingSet): { training: TrainingSet; classMap: ClassMap } {
  const total = all.classes.length;
  if (all.weights?.every((weight) => weight === 0))
    throw new InputError('Every row being fitted has weight 0; use fewer folds, or filter out such rows.');
  if (total === 0) return { training: all, classMap: { present: [], total } };
  const counts = rowsPerClass(all);
  const present = [...counts.keys()].filter((k) => counts[k] > 0);
  if (present.length === 1 && !model.traits.oneClass) {
    throw new InputError(
      `${model.type} needs two classes but the rows being fitted are all ${quote(all.classes[present[0]])}; use fewer folds or more data.`,
    );
  }
  const classMap = { present, total };
  if (present.length === total) return { training: all, classMap };
  const narrowed = new Float64Array(total);
  present.forEach((k, position) => (narrowed[k] = position));
  return {
    training: { ...all, y: all.y.map((k) => narrowed[k]), classes: present.map((k) => all.classes[k]) },
    classMap,
  };
}

/** `all.classes` lists every class of the table, whether or not it occurs in these rows. */
export function fitModel(model: ModelDefinition, params: Params, all: TrainingSet, context: FitContext): FittedModel {
  const { training, classMap } = narrowClasses(model, all);
  const warning = sizeWarning(model.traits, training.x);
  if (warning) context.warn(warning);
  return { type: model.type, classMap, state: model.fit(params, training, context) };
}
