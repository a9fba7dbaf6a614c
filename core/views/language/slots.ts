import type { JsonPath } from '../../foundation/base/errors';
import type { Cursor } from './cursor';
import { textOf, valueAt, type Draft, type DraftModel, type DraftStep } from './draft';

/** A place that takes something which the JSON Schema cannot list, because it depends on the data or on the file. */
export type Slot =
  | { readonly kind: 'table-path' | 'module-path' | 'file-column' | 'class' }
  | { readonly kind: 'cell'; readonly column: string }
  | { readonly kind: 'step-column'; readonly step: DraftStep; readonly earlier: readonly DraftStep[] }
  | { readonly kind: 'piece'; readonly step: DraftStep }
  | { readonly kind: 'step-param'; readonly model: DraftModel }
  | { readonly kind: 'step-param-value'; readonly model: DraftModel; readonly key: string };

/** As `/data/drop/#`, with a final `:` for a key. A slash inside a user's key cannot pass for a separator. */
function routeOf(path: JsonPath, inKey: boolean): string {
  const segments = path.map((key) => (typeof key === 'number' ? '/#' : `/${key.replace(/[/#:]/g, '_')}`));
  return segments.join('') + (inKey ? ':' : '');
}

export function slotAt(draft: Draft, { path, inKey }: Cursor): Slot | undefined {
  const route = routeOf(path, inKey);
  if (/^\/(data|split)\/path$/.test(route)) return { kind: 'table-path' };
  if (/^\/(data\/(target|id|drop\/#|filter\/#\/column|types:)|split\/(group|order))$/.test(route)) {
    return { kind: 'file-column' };
  }
  if (/^\/data\/positive$|[/.](class_weight|sampling_strategy)(\/#)?:$/.test(route)) return { kind: 'class' };
  if (route === '/data/filter/#/value') {
    const column = textOf(valueAt(draft.written, [...path.slice(0, -1), 'column']));
    return column === undefined ? undefined : { kind: 'cell', column };
  }
  if (path[0] === 'steps') return slotInSteps(draft.steps, path.slice(1), inKey);

  const model = path[0] === 'models' && typeof path[1] === 'number' ? draft.models[path[1]] : undefined;
  if (!model) return undefined;
  if (path[2] === 'steps') return slotInSteps(model.steps, path.slice(3), inKey);
  if (/^\/models\/#\/(grid|random\/space):$/.test(route)) return { kind: 'step-param', model };
  const isValue = /^\/models\/#\/(grid|random\/space)\/[^/]+\.[^/]+\/#$/.test(route);
  return isValue ? { kind: 'step-param-value', model, key: String(path.at(-2)) } : undefined;
}

function slotInSteps(steps: readonly DraftStep[], [index, ...within]: JsonPath, inKey: boolean): Slot | undefined {
  if (typeof index !== 'number' || !steps[index]) return undefined;
  const step = steps[index];
  const route = routeOf(within, inKey);
  if (/^\/columns(\/except)?\/#$/.test(route)) return { kind: 'step-column', step, earlier: steps.slice(0, index) };
  if (step.type === 'Custom' && route === '/params/module') return { kind: 'module-path' };
  return step.type === 'SplitColumn' && route === '/params/numeric/#' ? { kind: 'piece', step } : undefined;
}
