import { countOf } from '../../core/foundation/base/text';
import type { ModelResult } from '../../core/experiment/record/record';
import { inEditor } from '../shared/channel';
import { h, type Child } from '../shared/dom';
import { formatParam, formatShare } from '../shared/format';
import { derived, live } from '../shared/signals';
import { classificationSection } from './classification';
import { driversSection } from './drivers';
import { regressionSection } from './regression';
import { searchSection } from './search';
import type { ReportView } from './view';
import { weakSpotsSection } from './weak-spots';
import { whySection } from './why';

/** Everything about the model that is shown. */
export function modelDetails(view: ReportView): HTMLElement {
  const hasModel = derived(() => view.model() !== undefined);
  return live(
    () =>
      hasModel() && [
        live(() => modelFacts(view, view.model()!)),
        driversSection(view),
        inEditor && whySection(view),
        view.setup.task === 'classification' ? classificationSection(view) : regressionSection(view),
        inEditor && weakSpotsSection(view),
        searchSection(view),
      ],
  );
}

function modelFacts(view: ReportView, model: ModelResult): Child {
  const { name, type, n_features, best_params, threshold } = model;
  const members = view.answers.value({ kind: 'members', model: name }) ?? [];
  const { weights, ...others } = best_params;
  const shares = members.length > 0 && Array.isArray(weights) ? (weights as number[]) : undefined;
  const parts = members
    .map((member, at) => ({ member, share: shares?.[at] }))
    .sort((a, b) => (b.share ?? 0) - (a.share ?? 0))
    .map(({ member, share }) => (share === undefined ? member : `${member} ${formatShare(share, 0)}`));
  const settings = [
    ...Object.entries(shares ? others : best_params),
    ...(threshold === undefined ? [] : [['threshold', threshold] as const]),
  ];
  return h(
    'p',
    { class: 'model-facts' },
    name !== type && h('strong', {}, name),
    h('span', { class: 'term', explain: view.summaryOf(model), key: 'model type' }, type),
    n_features ? h('span', {}, `${countOf(n_features, 'column')} after the steps`) : undefined,
    parts.length > 0 && h('span', {}, `Made of ${parts.join(', ')}`),
    settings.map(([setting, value]) => h('code', {}, `${setting} = ${formatParam(value)}`)),
  );
}
