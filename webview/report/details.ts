import { countOf } from '../../core/foundation/base/text';
import type { ModelResult } from '../../core/experiment/record/record';
import { dropdown, link } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatParam } from '../shared/format';
import { derived, live } from '../shared/signals';
import { classificationSection } from './classification';
import { columnsSection } from './columns';
import { regressionSection } from './regression';
import { searchSection } from './search';
import type { ReportView } from './view';

/** Everything about one model, under a bar that stays in view to say which. */
export function modelDetails(view: ReportView): HTMLElement {
  const hasModel = derived(() => view.model() !== undefined);
  return live(
    () =>
      hasModel() &&
      h(
        'div',
        { class: 'details' },
        h(
          'div',
          { class: 'model-bar' },
          live(() => modelChoice(view)),
          jumpLinks(),
        ),
        live(() => modelFacts(view, view.model()!)),
        view.setup.task === 'classification' ? classificationSection(view) : regressionSection(view),
        searchSection(view),
        columnsSection(view),
      ),
  );
}

function modelChoice(view: ReportView): Child {
  const { name } = view.model()!;
  const choices = view.finished().map((value) => ({ value, label: value }));
  return h('div', { class: 'named' }, view.swatch(name), dropdown('Model', choices, name, view.picked.set));
}

function jumpLinks(): HTMLElement {
  const jump = (title: string): HTMLElement => {
    const target = (): HTMLElement | null => document.querySelector(`section[aria-label="${title}"]`);
    const element = link(title, () => target()?.scrollIntoView());
    element.dataset.section = title;
    return element;
  };
  return h(
    'nav',
    { attributes: { 'aria-label': 'Sections' } },
    ['Leaderboard', 'Predictions', 'Search', 'Columns', 'Data'].map(jump),
  );
}

function modelFacts(view: ReportView, model: ModelResult): Child {
  const { type, n_features, best_params, threshold } = model;
  const settings = [
    ...Object.entries(best_params),
    ...(threshold === undefined ? [] : [['threshold', threshold] as const]),
  ];
  return h(
    'p',
    { class: 'model-facts' },
    h('span', { class: 'term', explain: view.summaryOf(model), key: 'model type' }, type),
    n_features ? h('span', {}, `${countOf(n_features, 'column')} after the steps`) : undefined,
    settings.map(([name, value]) => h('code', {}, `${name} = ${formatParam(value)}`)),
  );
}
