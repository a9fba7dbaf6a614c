import type { JsonPath } from '../../foundation/base/errors';
import { METRICS, metricsFor } from '../../learn/evaluation/metrics/registry';
import type { Task } from '../../foundation/base/params';
import { quote, quoteList } from '../../foundation/base/text';
import { combinerOfType, modelOfType, MODELS } from '../../learn/models/registry';
import { stepOfType } from '../../learn/steps/registry';
import { resolveCandidates } from './candidates';
import { removable, TURN_CV_ON, changeTo } from './fixes';
import type { Mistake, ModelSpec, Pipeline } from './pipeline';
import { givesProbabilities } from '../../learn/models/estimators';
import { memberMistakes } from './members';
import { singleRowConflicts, validationConflicts } from './validation-conflicts';

// Settings that are each valid, but not together.

/** Those that show without the data. */
export function* findConflicts(pipeline: Pipeline): Generator<Mistake> {
  const { data, models } = pipeline;
  if (data.id === data.target) yield removable(['data', 'id'], 'The target cannot also be the ID; remove "id".');
  if (data.weight === data.target)
    yield removable(['data', 'weight'], 'The target cannot also be the weight; remove "weight".');
  if (data.drop.includes(data.target)) {
    yield removable(
      ['data', 'drop', data.drop.indexOf(data.target)],
      `The target ${quote(data.target)} cannot be dropped; remove it from "drop".`,
    );
  }
  yield* validationConflicts(pipeline);
  for (const model of models) yield* modelConflicts(model, pipeline);
  for (const model of models) yield* memberMistakes(model, models);
  yield* paramConflicts(models);
}

function* modelConflicts(model: ModelSpec, { cv }: Pipeline): Generator<Mistake> {
  const needsFolds = model.search?.kind ?? (model.threshold === 'tune' ? 'threshold' : undefined);
  if (!cv && needsFolds) {
    yield {
      setting: [...model.setting, needsFolds],
      inKey: true,
      message: `${model.search ? 'A search' : 'Tuning a threshold'} needs cross-validation, which "cv": false turns off; remove one or the other.`,
      fix: TURN_CV_ON,
    };
  }
  if (!cv && !needsFolds && combinerOfType(model.type)?.learns(model.params)) {
    yield {
      setting: [...model.setting, 'type'],
      message: `${model.type} learns from out-of-fold predictions; turn "cv" on.`,
      fix: TURN_CV_ON,
    };
  }
  const declared = modelOfType(model.type);
  if (
    model.threshold !== undefined &&
    declared.task === 'classification' &&
    !givesProbabilities(declared, model.params)
  ) {
    const remedy =
      'probability' in model.params ? 'set "probability": true, or remove "threshold"' : 'remove "threshold"';
    yield removable(
      [...model.setting, 'threshold'],
      `A threshold needs probabilities, which ${model.type} does not give; ${remedy}.`,
    );
  }
}

/** A combination that only some candidates have fails those candidates and is no mistake. */
function* paramConflicts(models: readonly ModelSpec[], classes?: readonly string[]): Generator<Mistake> {
  for (const model of models) {
    const declared = modelOfType(model.type);
    const candidates = resolveCandidates(model);
    if (candidates.every(({ params }) => declared.check?.(params, classes))) {
      const { param, message } = declared.check!(candidates[0].params, classes)!;
      yield { setting: [...model.setting, 'params', param], message };
    }
    for (const [index, { type, setting }] of model.steps.entries()) {
      const step = stepOfType(type);
      if (!candidates.every(({ steps }) => step.check?.(steps[index].params, classes))) continue;
      const { param, message } = step.check!(candidates[0].steps[index].params, classes)!;
      yield { setting: [...setting, 'params', param], message };
    }
  }
}

/** Those that show once the target is known. */
export function* findTaskConflicts(pipeline: Pipeline, task: Task, classes: readonly string[]): Generator<Mistake> {
  const { data, split, cv, models, metrics } = pipeline;
  const situation = `predicting ${quote(data.target)} is ${task}`;
  for (const { type, setting, threshold } of models) {
    if (modelOfType(type).task !== task) yield wrongModel(type, [...setting, 'type'], task, situation);
    else if (threshold !== undefined && classes.length !== 2)
      yield removable([...setting, 'threshold'], 'A threshold needs a target with two classes; remove it.');
  }
  const named = [
    ...metrics.map((metric, index) => ({ metric, setting: ['metrics', index] })),
    ...models.flatMap(({ search, setting }) =>
      search?.tie_break ? [{ metric: search.tie_break, setting: [...setting, 'tie_break'] }] : [],
    ),
  ];
  for (const { metric, setting } of named) {
    if (METRICS[metric].task === task) continue;
    yield {
      setting,
      message: `${quote(metric)} is a ${METRICS[metric].task} metric but ${situation}; choose from ${quoteList(metricsFor(task), 8)}.`,
    };
  }
  yield* singleRowConflicts(pipeline, task);
  if (task === 'classification') {
    if (data.target_transform)
      yield removable(
        ['data', 'target_transform'],
        `A target transform is for regression but ${situation}; remove it, or set "task".`,
      );
    if (data.non_negative)
      yield removable(
        ['data', 'non_negative'],
        `"non_negative" is for regression but ${situation}; remove it, or set "task".`,
      );
    yield* paramConflicts(models, classes);
    return;
  }
  if (split.stratify) yield removable(['split', 'stratify'], `Stratifying needs classes but ${situation}; remove it.`);
  if (cv && cv.stratify) yield removable(['cv', 'stratify'], `Stratifying needs classes but ${situation}; remove it.`);
  if (split.undersample)
    yield removable(['split', 'undersample'], `Undersampling needs classes but ${situation}; remove it.`);
  for (const { type, setting } of models.flatMap(({ steps }) => steps)) {
    if (stepOfType(type).accepts.length === 0)
      yield removable(setting, `${type} needs classes but ${situation}; remove the step.`);
  }
}

function wrongModel(type: string, setting: JsonPath, task: Task, situation: string): Mistake {
  const { family, task: ownTask } = modelOfType(type);
  const stem = (name: string): string => name.replace(/Classifier|Regressor|(?<=SV)[CR]/, '');
  const suitable = MODELS.filter((model) => model.task === task);
  const twin =
    suitable.find((model) => stem(model.type) === stem(type)) ?? suitable.find((model) => model.family === family);
  const value = twin?.type ?? (task === 'regression' ? 'LinearRegression' : 'LogisticRegression');
  return {
    setting,
    message: `${type} is for ${ownTask} but ${situation}; use ${value}, or set "task" under "data".`,
    fix: changeTo(setting, value),
  };
}
