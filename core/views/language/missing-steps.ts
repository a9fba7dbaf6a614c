import { beforeSamplers } from '../../experiment/advice/edits';
import type { Fix } from '../../foundation/base/json-edits';
import { joinWords } from '../../foundation/base/text';
import { profileColumn } from '../../table/profile';
import { MODELS, combinerOfType } from '../../learn/models/registry';
import { specsOf, type PartialModel } from './partial-pipeline';
import type { Sample } from './sample';
import { traceSteps } from './trace';
import { traitsOfStep } from '../../learn/steps/registry';

/** Adds the steps that would make a model's columns the complete numbers that it needs. */
export async function addMissingSteps(sample: Sample, model: PartialModel): Promise<Fix | undefined> {
  if (combinerOfType(model.type)) return undefined;
  const stages = await traceSteps(sample, model.steps);
  if (stages.some(({ obstacle }) => obstacle && obstacle !== 'slow')) return undefined;
  const { columns } = stages.at(-1)?.output ?? sample.start.table;
  const { missingValues: takesMissing, categories } = MODELS.find(({ type }) => type === model.type)?.traits ?? {};
  const has = (type: string) => columns.some((column) => column.type === type);
  const text = columns.filter(({ type }) => type === 'text').map(({ name }) => name);
  // The file's own counts too, since the gaps may all lie in the test rows.
  const gappy = new Set(
    sample.file.table.columns.filter((column) => profileColumn(column).missing).map(({ name }) => name),
  );
  const isImputed = stages.some(({ step }) => traitsOfStep(step).fillsGaps);
  const hasGaps = columns.some(
    (column) => 'values' in column && (profileColumn(column).missing > 0 || (!isImputed && gappy.has(column.name))),
  );

  const added = [
    ...(text.length ? [{ type: 'DropColumns', columns: text }] : []),
    ...(has('date') ? [{ type: 'DateParts' }] : []),
    ...(hasGaps && !takesMissing ? [{ type: 'SimpleImputer', params: { strategy: 'median' } }] : []),
    ...(has('categorical') && !categories ? [{ type: 'OneHotEncoder' }] : []),
  ];
  if (!added.length) return undefined;
  const list = Array.isArray(model.written.steps) ? [...model.setting, 'steps'] : ['steps'];
  const place = beforeSamplers(specsOf(model.steps));
  return {
    title: `Add ${added.length === 1 ? 'the step' : 'the steps'} ${joinWords(added.map(({ type }) => type))}`,
    edits: added.map((value, index) => ({ op: 'insert', path: [...list, place + index], value })),
  };
}
