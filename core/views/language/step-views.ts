import type { TableReader } from '../../experiment/dataset/dataset';
import type { Params } from '../../foundation/base/params';
import type { Column } from '../../table/table';
import { branchesOf } from './branches';
import { defaultsOf } from './defaults';
import type { PartialPipeline } from './partial-pipeline';
import { loadSample } from './sample';
import { changesOf, traceSteps } from './trace';

/** A step of a pipeline that changes the values of some column. */
export interface StepView {
  readonly id: string;
  readonly label: string;
  readonly written: Params & { readonly type: string };
  readonly changes: readonly { readonly before: Column; readonly after: readonly Column[] }[];
}

/** `stopsAtCustom` is set when steps are missing because the user's own code comes before them. */
export async function stepViewsOf(
  written: PartialPipeline,
  read: TableReader,
): Promise<{ views: StepView[]; stopsAtCustom: boolean }> {
  const partial = (await defaultsOf(written, read))?.partial ?? written;
  const sample = await loadSample(partial, read);
  const views: StepView[] = [];
  let stopsAtCustom = false;
  if (!sample?.dataset) return { views, stopsAtCustom };
  for (const { steps } of branchesOf(partial)) {
    for (const [position, stage] of (await traceSteps(sample, steps)).entries()) {
      stopsAtCustom ||= stage.obstacle === 'custom';
      const { setting, type, name } = stage.step;
      const changes = stage.certain ? changesOf(stage) : [];
      const owner = setting[0] === 'models' ? `${partial.models[setting[1] as number].name}: ` : '';
      const label = `${owner}${position + 1}. ${name ?? type}`;
      if (changes.length)
        views.push({ id: setting.join('/'), label, written: { ...stage.step.written, type }, changes });
    }
  }
  return { views, stopsAtCustom };
}
