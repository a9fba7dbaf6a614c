import type { JsonPath } from '../../foundation/base/errors';
import { membersParamOf } from '../../experiment/pipeline/members';
import { valueAt } from '../../foundation/base/json-values';
import type { Cursor } from './cursor';
import { textOf, type PartialPipeline, type PartialModel, type PartialStep } from './partial-pipeline';
import { traitsOfStep } from '../../learn/steps/registry';
import { MEMBERS_PARAM } from '../../learn/models/combiner';

/** A place that takes something which the JSON Schema cannot list, because it depends on the data or on the file. */
export type Slot =
  | { readonly kind: 'table-path' | 'module-path' | 'file-column' | 'class' | 'sheet' }
  | { readonly kind: 'cell'; readonly column: string }
  | { readonly kind: 'step-column' | 'formula'; readonly step: PartialStep; readonly earlier: readonly PartialStep[] }
  | { readonly kind: 'piece'; readonly step: PartialStep }
  | { readonly kind: 'member'; readonly model: PartialModel }
  | { readonly kind: 'step-param'; readonly model: PartialModel }
  | { readonly kind: 'step-param-value'; readonly model: PartialModel; readonly key: string };

/** As `/data/drop/#`, with a final `:` for a key. A slash inside a user's key cannot pass for a separator. */
function routeOf(path: JsonPath, inKey: boolean): string {
  const segments = path.map((key) => (typeof key === 'number' ? '/#' : `/${key.replace(/[/#:]/g, '_')}`));
  return segments.join('') + (inKey ? ':' : '');
}

const NAMES_A_COLUMN =
  /^\/(data\/(target|id|weight|drop\/#|filter\/#\/column|types:|missing:|merge_spellings\/#)|split\/(group|order))$/;

export function slotAt(partial: PartialPipeline, { path, inKey }: Cursor): Slot | undefined {
  const route = routeOf(path, inKey);
  if (/^\/(data|split)\/path$/.test(route)) return { kind: 'table-path' };
  if (NAMES_A_COLUMN.test(route)) return { kind: 'file-column' };
  if (/^\/data\/positive$|[/.](class_weight|sampling_strategy)(\/#)?:$/.test(route)) return { kind: 'class' };
  if (route === '/data/sheet') return { kind: 'sheet' };
  if (route === '/data/filter/#/value') {
    const column = textOf(valueAt(partial.written, [...path.slice(0, -1), 'column']));
    return column === undefined ? undefined : { kind: 'cell', column };
  }
  if (/^\/data\/missing\/[^/]+\/#$/.test(route)) return { kind: 'cell', column: String(path[2]) };
  if (path[0] === 'steps') return slotInSteps(partial.steps, path.slice(1), inKey);

  const model = path[0] === 'models' && typeof path[1] === 'number' ? partial.models[path[1]] : undefined;
  if (!model) return undefined;
  const members = membersParamOf(model.type);
  if (members && route === `/models/#/params/${members}${members === MEMBERS_PARAM ? '/#' : ''}`)
    return { kind: 'member', model };
  if (path[2] === 'steps') return slotInSteps(model.steps, path.slice(3), inKey);
  if (/^\/models\/#\/(grid(\/#)?|random\/space):$/.test(route)) return { kind: 'step-param', model };
  const isValue = /^\/models\/#\/(grid(\/#)?|random\/space)\/[^/]+\.[^/]+\/#$/.test(route);
  return isValue ? { kind: 'step-param-value', model, key: String(path.at(-2)) } : undefined;
}

function slotInSteps(steps: readonly PartialStep[], [index, ...within]: JsonPath, inKey: boolean): Slot | undefined {
  if (typeof index !== 'number' || !steps[index]) return undefined;
  const step = steps[index];
  const route = routeOf(within, inKey);
  if (/^\/columns(\/except)?\/#$/.test(route)) return { kind: 'step-column', step, earlier: steps.slice(0, index) };
  if (route === '/params/formula' && traitsOfStep(step).readsFormula)
    return { kind: 'formula', step, earlier: steps.slice(0, index) };
  if (step.type === 'Custom' && route === '/params/module') return { kind: 'module-path' };
  return step.type === 'SplitColumn' && route === '/params/numeric/#' ? { kind: 'piece', step } : undefined;
}
