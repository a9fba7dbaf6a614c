import { findNodeAtLocation } from 'jsonc-parser';
import type { JsonPath } from '../../foundation/base/errors';
import type { Fix } from '../../foundation/base/json-edits';
import { parseJsonTree } from '../../foundation/base/json-text';
import { countFits } from '../../experiment/pipeline/candidates';
import type { PipelineSource } from '../../experiment/pipeline/pipeline';
import { pathFrom } from '../../experiment/pipeline/source';
import { defaultsOf } from './defaults';
import { readDraft, type Draft, type DraftModel } from './draft';
import type { TableReader } from './sample';

export interface Effort {
  readonly fits: number;
  readonly candidates: number;
}

/** Where a pipeline file's parts begin, and how much work they ask for. */
export interface Outline {
  readonly data?: { readonly offset: number; readonly path: string };
  readonly models: readonly { readonly offset: number; readonly name: string; readonly effort?: Effort }[];
  /** Absent while a model has a mistake. */
  readonly fits?: number;
  /** For a file that lists no models. */
  readonly writeDefaults?: Fix;
}

export function effortOf({ spec }: DraftModel, { cv }: Draft): Effort | undefined {
  if (!spec) return undefined;
  return {
    fits: countFits(spec, cv),
    candidates: spec.search?.candidates.length ?? 1,
  };
}

export async function outlineOf(source: PipelineSource, read: TableReader): Promise<Outline | undefined> {
  const draft = readDraft(source);
  if (!Object.keys(draft.written).length) return undefined;
  const root = parseJsonTree(source.text)!;
  const offsetOf = (setting: JsonPath) => (findNodeAtLocation(root, [...setting]) ?? root).offset;
  const defaults = await defaultsOf(draft, read);
  const planned = defaults?.draft ?? draft;
  const fits = planned.models.reduce((sum, model) => sum + (effortOf(model, planned)?.fits ?? NaN), 0);
  const { path } = draft.data;
  return {
    data: path === undefined ? undefined : { offset: offsetOf(['data']), path: pathFrom(source, path) },
    models: draft.models
      .filter(({ type }) => type)
      .map((model) => ({ offset: offsetOf(model.setting), name: model.name, effort: effortOf(model, draft) })),
    fits: fits || undefined,
    writeDefaults: defaults?.fix,
  };
}
