import type { PartialPipeline, PartialModel, PartialStep } from './partial-pipeline';

/** Models that are given the same columns. */
export interface Branch {
  /** Where they are first written, if several models repeat them. */
  readonly steps: readonly PartialStep[];
  readonly models: readonly PartialModel[];
}

/** In the file's order. The file's own steps have a branch even when no model uses them. */
export function branchesOf({ steps, models }: Pick<PartialPipeline, 'steps' | 'models'>): Branch[] {
  const keyOf = (list: readonly PartialStep[]) => JSON.stringify(list.map(({ written }) => written));
  const branches = new Map<string, { steps: readonly PartialStep[]; models: PartialModel[] }>();
  if (steps.length) branches.set(keyOf(steps), { steps, models: [] });
  for (const model of models) {
    const key = keyOf(model.steps);
    if (!branches.has(key)) branches.set(key, { steps: model.steps, models: [] });
    branches.get(key)!.models.push(model);
  }
  return [...branches.values()];
}
