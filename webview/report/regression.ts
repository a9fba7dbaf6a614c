import { heldOutName } from '../../core/experiment/record/record';
import { quantityOf, residualCard, residualHistogramCard } from '../figures/regression';
import { inEditor } from '../shared/channel';
import { section } from '../shared/controls';
import type { Child } from '../shared/dom';
import { derived, live } from '../shared/signals';
import { cardGrid } from '../shared/layout';
import { intervalsCard } from './intervals';
import { onceSeen } from './navigation';
import { largestErrorsCard } from './rows';
import type { ReportView } from './view';

export function regressionSection(view: ReportView): HTMLElement {
  const { setup, explainRow } = view;
  const model = derived(() => view.model()!.name);
  const level = view.choice('interval level', 0.9);
  const figure = (draw: typeof residualCard): HTMLElement =>
    live(() =>
      view.withAnswer({ kind: 'residuals', model: model() }, 365, (residuals) =>
        draw({
          residuals,
          quantity: quantityOf(setup.data.target, setup.target_transform),
          series: view.seriesOf(model()),
          rowName: `${heldOutName(setup)} row`,
          onPick: explainRow && ((line) => explainRow('test', line)),
        }),
      ),
    );
  const intervals = (): Child => live(() => intervalsCard(view, model(), level));
  return section(
    'Predictions',
    undefined,
    cardGrid(
      inEditor && onceSeen(390, intervals),
      figure(residualCard),
      figure(residualHistogramCard),
      inEditor && live(() => largestErrorsCard(view, model())),
    ),
  );
}
