import { METRICS } from '../../core/foundation/base/metrics';
import { countOf, quote } from '../../core/foundation/base/text';
import type { ModelCoefficients } from '../../core/views/report/coefficients';
import type { Importance } from '../../core/views/report/importance';
import { numberTicks, spanning, whiskers } from '../figures/plot';
import { metricInSentence } from '../figures/scores';
import { card, chartCard, type CardSpec } from '../shared/card';
import { inEditor } from '../shared/channel';
import { busy, dropdown, notice, section } from '../shared/controls';
import type { Sheet } from '../shared/csv';
import { h, type Child } from '../shared/dom';
import { formatNumber, formatShare, shorten } from '../shared/format';
import { derived, live, Signal } from '../shared/signals';
import { pager } from '../shared/table';
import { button } from '../shared/toolkit';
import type { ReportView } from './view';

const PAGE_SIZE = 15;

const IMPORTANCE = {
  title: 'Permutation importance',
  explanation:
    'How much worse the test score gets when one original column is shuffled, with whiskers for the standard deviation over the shuffles. A long bar is a column that the model relies on, though columns that carry the same information hide one another.',
};

export function columnsSection(view: ReportView): HTMLElement {
  const model = derived(() => (view.model()!.baseline ? undefined : view.model()!.name));
  const requested = view.choice<readonly string[]>('importance', []);
  return live(() => {
    const name = model();
    if (name === undefined) return undefined;
    const coefficients = (): Child => {
      const reply = view.answers.ask({ kind: 'coefficients', model: name });
      if (reply.state === 'failed') return notice('error', reply.message);
      return reply.state === 'done' && reply.value && coefficientsCard(view, name, reply.value);
    };
    if (!inEditor && !view.answers.value({ kind: 'coefficients', model: name })) return undefined;
    return section(
      'Columns',
      undefined,
      h('div', { class: 'cards' }, live(coefficients), inEditor && live(() => importanceCard(view, name, requested))),
    );
  });
}

function coefficientsCard(view: ReportView, model: string, { features, sets }: ModelCoefficients): HTMLElement {
  const { classes } = view.setup;
  const chosen = view.choice('coefficient set', 0);
  const page = new Signal(0);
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
      page,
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

function importanceCard(view: ReportView, model: string, requested: Signal<readonly string[]>): Child {
  const query = { kind: 'importance', model } as const;
  const request = (): void => requested.set([...requested.get(), model]);
  const withdraw = (): void => {
    requested.set(requested.get().filter((name) => name !== model));
    view.answers.withdraw(query);
  };
  const invitation = (...content: Child[]): HTMLElement => card(IMPORTANCE, h('div', { class: 'invitation' }, content));
  const key = 'importance';

  if (!requested.get().includes(model)) {
    const text = `Find out which of the ${countOf(view.setup.data.features.length, 'column')} ${model} relies on, by shuffling each in turn.`;
    return invitation(h('p', { class: 'muted' }, text), button('Compute Importance', request, { key }));
  }
  const reply = view.answers.ask(query);
  if (reply.state === 'failed')
    return invitation(
      notice('error', reply.message),
      button('Try Again', () => view.answers.withdraw(query), { key }),
    );
  if (reply.state === 'done') return importanceChart(view, model, reply.value);
  const message = reply.progress
    ? `Shuffling columns… ${formatShare(reply.progress[0] / reply.progress[1], 0)}`
    : 'Reading the test rows…';
  return invitation(busy(message), button('Cancel', withdraw, { key }));
}

function importanceChart(view: ReportView, model: string, { metric, rows, repeats, columns }: Importance): HTMLElement {
  const page = new Signal(0);
  const { rows: counts, target_transform } = view.setup;
  return live(() =>
    barsCard({
      ...IMPORTANCE,
      subtitle: `${repeats} shuffles of ${rows < counts.test ? 'a random ' : ''}${countOf(rows, 'test row')}`,
      axis: `${METRICS[metric].lowerIsBetter ? 'Rise' : 'Fall'} in ${metricInSentence(metric, target_transform)} when shuffled`,
      series: view.seriesOf(model),
      page,
      bars: columns.map(({ name, mean, std }) => ({ name, value: mean, interval: [mean - std, mean + std] })),
      sheet: () => ({
        columns: ['column', 'mean', 'std'],
        rows: columns.map(({ name, mean, std }) => [name, mean, std]),
      }),
    }),
  );
}

interface BarsSpec extends CardSpec {
  readonly axis: string;
  readonly series: number;
  readonly page: Signal<number>;
  readonly bars: readonly {
    readonly name: string;
    readonly value: number;
    readonly interval?: readonly [number, number];
  }[];
  sheet(): Sheet;
}

/** Every page has the same scale, so that a later page's bars look as small as they are. */
function barsCard({ bars, page, axis, series, ...spec }: BarsSpec): HTMLElement {
  const shown = bars.slice(page.get() * PAGE_SIZE, (page.get() + 1) * PAGE_SIZE);
  return chartCard<'bar'>({
    ...spec,
    footer: pager({ label: spec.title, total: bars.length, pageSize: PAGE_SIZE, page: page.get(), onPage: page.set }),
    alternative: `${axis}: ${shown.map(({ name, value }) => `${name} ${formatNumber(value)}`).join(', ')}.`,
    axes: { x: axis, y: 'Column' },
    height: 64 + 20 * Math.max(3, Math.min(PAGE_SIZE, bars.length)),
    config: (theme) => ({
      type: 'bar',
      data: {
        labels: shown.map(({ name }) => name),
        datasets: [
          {
            data: shown.map(({ value, interval }, y) => ({ x: value, y, interval })),
            backgroundColor: theme.series(series),
            maxBarThickness: 14,
          },
        ],
      },
      options: {
        indexAxis: 'y',
        interaction: { mode: 'nearest', axis: 'y', intersect: false },
        scales: {
          x: {
            ...spanning(bars.map(({ value, interval }) => ({ interval: interval ?? [value, value] }))),
            ticks: numberTicks(),
          },
          y: {
            grid: { display: false },
            ticks: { autoSkip: false, callback: (index) => shorten(shown[Number(index)].name) },
          },
        },
        plugins: {
          legend: { display: false },
          tooltip: {
            displayColors: false,
            callbacks: { label: ({ dataIndex }) => formatNumber(shown[dataIndex].value) },
          },
        },
      },
      plugins: [whiskers('x', theme.foreground)],
    }),
  });
}
