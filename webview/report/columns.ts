import { METRICS } from '../../core/learn/evaluation/metrics/registry';
import { countOf, quote } from '../../core/foundation/base/text';
import { hasTestRows, heldOutRows } from '../../core/experiment/record/record';
import type { ModelCoefficients } from '../../core/views/report/coefficients';
import type { Importance } from '../../core/views/report/importance';
import { barsCard } from '../figures/bars';
import { metricInSentence } from '../figures/scores';
import { dropdown, notice } from '../shared/controls';
import type { Child } from '../shared/dom';
import { formatNumber } from '../shared/format';
import { live, Signal } from '../shared/signals';
import { onRequest } from './on-request';
import type { ReportView } from './view';

const IMPORTANCE = {
  title: 'Permutation importance',
  explanation:
    'How much worse the test score gets when one original column is shuffled, with whiskers for the standard deviation over the shuffles. A long bar is a column that the model relies on, though columns that carry the same information hide one another.',
};

/** Nothing for a model that has none. */
export function coefficients(view: ReportView, model: string): Child {
  const reply = view.answers.ask({ kind: 'coefficients', model });
  if (reply.state === 'failed') return notice('error', reply.message);
  return reply.state === 'done' && reply.value && coefficientsCard(view, model, reply.value);
}

function coefficientsCard(view: ReportView, model: string, { features, sets }: ModelCoefficients): HTMLElement {
  const { classes } = view.setup;
  const chosen = view.choice('coefficient set', 0);
  const classOf = (set: (typeof sets)[number]): string | undefined =>
    set.class === undefined ? undefined : classes[set.class];
  return live(() => {
    const set = sets[chosen.get()] ?? sets[0];
    const label = classOf(set);
    const choices = sets.map((each, value) => ({ value, label: classOf(each) ?? '' }));
    return barsCard({
      title: 'Coefficients',
      explanation:
        'The weight that the model gives each column as the steps left it: a positive one raises the prediction, and a negative one lowers it. Sizes can be compared only between columns on the same scale, and show association rather than cause.',
      subtitle: `${label === undefined ? 'Largest first' : `Towards ${quote(label)}, largest first`}; intercept ${formatNumber(set.intercept)}`,
      controls: sets.length > 1 && dropdown('For class', choices, chosen.get(), chosen.set),
      axis: 'Coefficient',
      series: view.seriesOf(model),
      bars: features
        .map((name, index) => ({ name, value: set.weights[index] }))
        .sort((a, b) => Math.abs(b.value) - Math.abs(a.value)),
      sheet: () => ({
        columns: ['column', ...sets.map((each) => classOf(each) ?? 'coefficient')],
        rows: [
          ['(intercept)', ...sets.map(({ intercept }) => intercept)],
          ...features.map((name, index) => [name, ...sets.map(({ weights }) => weights[index])]),
        ],
      }),
    });
  });
}

export function importanceCard(view: ReportView, model: string, requested: Signal<readonly string[]>): Child {
  return onRequest(view, { kind: 'importance', model }, requested, {
    card: IMPORTANCE,
    offer: `Find out how much of its score ${model} owes to each of the ${countOf(view.setup.data.features.length, 'column')}, by shuffling each in turn.`,
    action: 'Compute Importance',
    working: 'Shuffling columns',
    draw: (importance) => importanceChart(view, model, importance),
  });
}

function importanceChart(view: ReportView, model: string, { metric, rows, repeats, columns }: Importance): HTMLElement {
  const { setup } = view;
  const { target_transform } = setup;
  const which = hasTestRows(setup) ? countOf(rows, 'test row') : `${countOf(rows, 'row')} that the model was fitted on`;
  return barsCard({
    ...IMPORTANCE,
    subtitle: `${repeats} shuffles of ${rows < heldOutRows(setup) ? 'a random ' : ''}${which}`,
    axis: `${METRICS[metric].lowerIsBetter ? 'Rise' : 'Fall'} in ${metricInSentence(metric, target_transform)} when shuffled`,
    series: view.seriesOf(model),
    bars: columns.map(({ name, mean, std }) => ({ name, value: mean, interval: [mean - std, mean + std] })),
    sheet: () => ({
      columns: ['column', 'mean', 'std'],
      rows: columns.map(({ name, mean, std }) => [name, mean, std]),
    }),
  });
}
