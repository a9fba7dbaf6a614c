import { findNodeAtLocation } from 'jsonc-parser';
import type { TableReader } from '../../experiment/dataset/dataset';
import { type JsonPath, ignoreMistake } from '../../foundation/base/errors';
import type { Fix } from '../../foundation/base/json-edits';
import { parseJsonTree } from '../../foundation/base/json-text';
import { countFits } from '../../experiment/pipeline/candidates';
import type { PipelineSource } from '../../experiment/pipeline/pipeline';
import { pathFrom } from '../../experiment/pipeline/source';
import { validationSizeOf } from '../../experiment/training/workload';
import { LIMITS } from '../../foundation/base/limits';
import { type FoldPlan, planFolds } from '../../experiment/dataset/fold-plan';
import { orderColumnsOf } from '../../experiment/pipeline/validation-spec';
import { defaultsOf } from './defaults';
import { readPartialPipeline, type PartialPipeline, type PartialModel } from './partial-pipeline';
import { type Sample, loadSample } from './sample';

export interface FitCount {
  readonly fits: number;
  readonly candidates: number;
}

/** Where a pipeline file's parts begin, and how much work they ask for. */
export interface Outline {
  readonly data?: { readonly offset: number; readonly path: string };
  readonly models: readonly { readonly offset: number; readonly name: string; readonly effort?: FitCount }[];
  /** Absent while a model has a mistake. */
  readonly fits?: number;
  /** For a file that lists no models. */
  readonly writeDefaults?: Fix;
}

/** Only leave-one-out and halving make a number of fits that depends on the data. */
const dependsOnData = ({ cv, models }: PartialPipeline): boolean =>
  cv !== false && (cv.kind === 'leave-one-out' || models.some(({ spec }) => spec?.search?.halving));

/** Gives the work that each model of the file asks for, where that is known. */
export function effortsIn(
  partial: PartialPipeline,
  sample: Sample | undefined,
): (model: PartialModel) => FitCount | undefined {
  const { cv } = partial;
  const folds = dependsOnData(partial) ? plannedFolds(partial, sample) : undefined;
  const extent = folds && validationSizeOf({ folds, classes: sample!.dataset!.classes });
  const isKnown = extent !== undefined || cv === false || cv.kind !== 'leave-one-out';
  return ({ spec }) =>
    spec && isKnown
      ? { fits: countFits(spec, cv, extent), candidates: spec.search?.candidates.length ?? 1 }
      : undefined;
}

export async function outlineOf(source: PipelineSource, read: TableReader): Promise<Outline | undefined> {
  const partial = readPartialPipeline(source);
  if (!Object.keys(partial.written).length) return undefined;
  const root = parseJsonTree(source.text)!;
  const offsetOf = (setting: JsonPath) => (findNodeAtLocation(root, [...setting]) ?? root).offset;
  const defaults = await defaultsOf(partial, read);
  const planned = defaults?.partial ?? partial;
  const effortOf = effortsIn(planned, dependsOnData(planned) ? await loadSample(planned, read) : undefined);
  const fits = planned.models.reduce((sum, model) => sum + (effortOf(model)?.fits ?? NaN), 0);
  const { path } = partial.data;
  return {
    data: path === undefined ? undefined : { offset: offsetOf(['data']), path: pathFrom(source, path) },
    models: partial.models
      .filter(({ type }) => type)
      .map((model) => ({ offset: offsetOf(model.setting), name: model.name, effort: effortOf(model) })),
    fits: fits || undefined,
    writeDefaults: defaults?.fix,
  };
}

/** The folds that a run would make. Undefined without the whole table, or if it cannot be cut so. */
function plannedFolds({ split, cv }: PartialPipeline, sample: Sample | undefined): FoldPlan | undefined {
  if (!cv || !sample?.dataset || sample.isHead) return undefined;
  const { file, dataset } = sample;
  const namesOnlyColumns = [split.group, ...orderColumnsOf(split)].every(
    (name) => name === undefined || file.table.columns.some((column) => column.name === name),
  );
  if (!namesOnlyColumns || cv.folds * cv.repeats > LIMITS.folds) return undefined;
  try {
    return planFolds(dataset.train, dataset.classes, cv);
  } catch (error) {
    return ignoreMistake(error);
  }
}
