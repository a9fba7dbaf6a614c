import type { TableReader } from '../../experiment/dataset/dataset';
import { applyJsonEdits, type Fix } from '../../foundation/base/json-edits';
import { planRun } from '../../experiment/training/plan';
import { ignoreMistake } from '../../foundation/base/errors';
import { readPartialPipeline, type PartialPipeline } from './partial-pipeline';
import { loadSample, type Sample } from './sample';

export interface Defaults {
  /** The file as it will run. */
  readonly partial: PartialPipeline;
  /** Writes them into the file. */
  readonly fix: Fix;
}

const latest = new WeakMap<Sample, { key: string; edits: Fix['edits'] }>();

/** What the guide will choose for a file that lists no models. Its choice depends on the number of rows, so a head will not do. */
export async function defaultsOf(partial: PartialPipeline, readTable: TableReader): Promise<Defaults | undefined> {
  if (partial.written.models !== undefined) return undefined;
  const sample = await loadSample(partial, readTable);
  if (!sample || sample.isHead) return undefined;
  const key = JSON.stringify(partial.written);
  if (latest.get(sample)?.key !== key) {
    const plan = await planRun(partial.source, { readTable }).catch(ignoreMistake);
    if (!plan) return undefined;
    latest.set(sample, { key, edits: plan.defaults });
  }
  const { edits } = latest.get(sample)!;
  return {
    partial: readPartialPipeline({ ...partial.source, text: applyJsonEdits(partial.source.text, edits) }),
    fix: { title: 'Write out the defaults', edits },
  };
}
