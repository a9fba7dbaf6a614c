import { predictedCard, quantityOf, residualCard, residualHistogramCard } from '../figures/regression';
import { inEditor } from '../shared/channel';
import { section } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { derived, live } from '../shared/signals';
import { largestErrorsCard } from './rows';
import type { ReportView } from './view';

export function regressionSection(view: ReportView): HTMLElement {
  const { data, target_transform } = view.setup;
  const model = derived(() => view.model()!.name);
  const onPick = inEditor ? (line: number) => view.send({ kind: 'openLine', part: 'test', line }) : undefined;
  const draw = (): Child =>
    view.withAnswer({ kind: 'residuals', model: model() }, 740, (residuals) => {
      const spec = {
        residuals,
        quantity: quantityOf(data.target, target_transform),
        series: view.seriesOf(model()),
        onPick,
      };
      return [
        h('div', { class: 'cards' }, predictedCard(spec), residualCard(spec)),
        h('div', { class: 'cards' }, residualHistogramCard(spec), inEditor && largestErrorsCard(view, model())),
      ];
    });
  return section('Predictions', undefined, h('div', { class: 'figures' }, live(draw)));
}
