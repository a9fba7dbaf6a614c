import { guideLine, isLabelled, numberTicks, UNIT_SCALE, solidLine } from '../figures/plot';
import { card } from '../shared/card';
import { chart, type ChartElement } from '../shared/chart';
import { link, numberBox } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatNumber, formatThreshold } from '../shared/format';
import { live, type Signal } from '../shared/signals';
import { cheapestStep, costsByThreshold, PER_ROWS, type Costs } from './cost-curve';
import { DEFAULT_THRESHOLD, SLIDER_STEPS, type Scoring } from './threshold';
import type { ReportView } from './view';

/** Finds the cheapest threshold on the out-of-fold rows, and moves the slider there when asked. */
export function costCard(view: ReportView, scoring: Signal<Scoring>): Child {
  const { name: model, threshold: own = DEFAULT_THRESHOLD, baseline } = view.model()!;
  const { classes, positive, validation, class_counts, data } = view.setup;
  const table = validation && !baseline && view.answers.value({ kind: 'thresholds', model });
  if (!table) return undefined;
  // The table goes in hundredths, and a tuned threshold lies between them.
  const atOwn = view.answers.value({ kind: 'classes', model, part: 'outOfFold' });
  if (!atOwn) return undefined;
  const k = classes.indexOf(positive!);
  const { all } = class_counts!;
  const prevalence = data.left_out_rows.undersampled > 0 ? all[k] / (all[0] + all[1]) : undefined;
  const costs = view.choice<Costs>('costs', { miss: 1, alarm: 1 });
  const curve = (): number[] => costsByThreshold(table, k, costs.get(), prevalence);
  const box = (label: string, key: keyof Costs): HTMLElement =>
    numberBox(label, costs.peek()[key], { min: 0 }, (cost) => costs.set({ ...costs.get(), [key]: cost }));

  const advice = (): Child => {
    const each = curve();
    const step = cheapestStep(each);
    const [present] = costsByThreshold([atOwn], k, costs.get(), prevalence);
    const cost = (value: number): string => formatNumber(value, 3);
    if (each[step] >= present)
      return `No threshold is cheaper than the model’s own, at ${cost(present)} per ${PER_ROWS} rows.`;
    return [
      `Cheapest at ${formatThreshold(step / SLIDER_STEPS)}: ${cost(each[step])} per ${PER_ROWS} rows, against ${cost(present)} at ${formatThreshold(own)}. `,
      link('Try it', () => scoring.set({ part: 'outOfFold', tried: { model, step } })),
    ];
  };
  let picture: ChartElement;
  const draw = (): Child => {
    const points = curve().map((y, step) => ({ x: step / SLIDER_STEPS, y }));
    const best = points[cheapestStep(curve())];
    const series = view.seriesOf(model);
    return (picture = chart<'scatter'>({
      alternative: `The cost of mistakes against the threshold. It is least, ${formatNumber(best.y)} per ${PER_ROWS} rows, at ${best.x}.`,
      axes: { x: 'Threshold', y: `Cost per ${PER_ROWS} rows` },
      height: 215,
      config: (theme) => ({
        type: 'scatter',
        datasets: [
          {
            label: 'Cost',
            data: points,
            ...solidLine(theme.series(series), 2.5),
            backgroundColor: theme.foreground,
            pointBorderWidth: 0,
            pointRadius: points.map((point) => (point === best ? 5 : 0)),
          },
          guideLine(theme, { x: own, y: 0 }, { x: own, y: Math.max(...points.map(({ y }) => y)) }),
        ],
        scales: { x: { ...UNIT_SCALE }, y: { beginAtZero: true, ticks: { ...numberTicks(), maxTicksLimit: 6 } } },
        interaction: { mode: 'nearest', axis: 'x', intersect: false },
        tooltip: { filter: isLabelled, label: ({ parsed }) => `${formatNumber(parsed.y)} at ${parsed.x!.toFixed(2)}` },
      }),
    }));
  };
  return card(
    {
      title: 'Cost of mistakes',
      explanation:
        'Say what a miss and a false alarm each cost you, in any unit, and the dot marks the cheapest threshold. It is found on the out-of-fold rows, so the test rows choose nothing.',
      controls: [box('A miss costs', 'miss'), box('A false alarm costs', 'alarm')],
      sheet: () => ({
        columns: ['threshold', `cost per ${PER_ROWS} rows`],
        rows: curve().map((cost, step) => [step / SLIDER_STEPS, cost]),
      }),
    },
    [h('p', { attributes: { role: 'status' } }, live(advice)), live(draw)],
    { toPng: (title) => picture.toPng(title) },
  );
}
