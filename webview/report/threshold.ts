import { formatScore } from '../../core/learn/evaluation/metrics/registry';
import { countOf, formatCount, quote } from '../../core/foundation/base/text';
import type { Part } from '../../core/views/report/scored-rows';
import { guideLine, isLabelled, lineLegend, UNIT_SCALE, type Series, solidLine } from '../figures/plot';
import { chartCard } from '../shared/card';
import { inEditor } from '../shared/channel';
import { link, term } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatThreshold } from '../shared/format';
import { live, watch, type Signal } from '../shared/signals';
import { button } from '../shared/toolkit';
import { mutedLine, captionLine } from '../shared/layout';
import type { ReportView } from './view';

/** Which rows are scored, and at what threshold. A tried threshold belongs to one model, and to out-of-fold rows. */
export interface Scoring {
  readonly part: Part;
  readonly tried?: { readonly model: string; readonly step: number };
}

/** The slider moves in hundredths, as the engine's table of thresholds does. */
export const SLIDER_STEPS = 100;
export const DEFAULT_THRESHOLD = 0.5;

/** The slider. Moving it turns the section to the out-of-fold rows, so that the test rows never choose a threshold. */
export function thresholdBar(view: ReportView, scoring: Signal<Scoring>, step: () => number | undefined): Child {
  const { name: model, threshold: own = DEFAULT_THRESHOLD, baseline } = view.model()!;
  const { classes, positive, validation } = view.setup;
  if (baseline) return undefined;
  if (!validation)
    return mutedLine('Trying other thresholds needs out-of-fold predictions. Turn "cv" on in the pipeline file.');
  const table = view.answers.value({ kind: 'thresholds', model });
  if (table === null)
    return mutedLine(`${model} gives no probabilities, so it has no threshold to move and no calibration.`);

  const slider: HTMLInputElement = h('input', {
    key: 'threshold',
    attributes: { type: 'range', min: 0, max: 1, step: 1 / SLIDER_STEPS, 'aria-label': 'Threshold', disabled: !table },
    on: {
      input: () =>
        scoring.set({ part: 'outOfFold', tried: { model, step: Math.round(slider.valueAsNumber * SLIDER_STEPS) } }),
    },
  });
  const value = (): number => (step() === undefined ? own : step()! / SLIDER_STEPS);
  watch(() => (slider.value = String(value())));

  const outcome = (): Child => {
    const report = step() === undefined ? undefined : table?.[step()!];
    if (!report) return 'Drag to trade misses against false alarms, on the out-of-fold rows.';
    const { predicted, precision, recall } = report.classes[classes.indexOf(positive!)];
    return [
      `Flags ${formatCount(predicted)} of ${countOf(report.macro.support, 'out-of-fold row')}: precision ${predicted ? formatScore(precision) : '–'}, recall ${formatScore(recall)}. `,
      link('Reset', () => scoring.set({ part: 'test' })),
    ];
  };
  const use = (): Child =>
    button('Use this threshold', () => view.send({ kind: 'useThreshold', model, threshold: value() }), {
      disabled: step() === undefined,
      explain: 'Write it to this model in the pipeline file. It takes effect in the next run.',
    });
  return h(
    'div',
    { class: 'threshold' },
    term(
      'Threshold',
      `A row is predicted to be ${quote(positive!)} when its probability exceeds this number. Lower it to miss fewer, or raise it for fewer false alarms.`,
    ),
    slider,
    h(
      'output',
      {},
      live(() => formatThreshold(value())),
    ),
    inEditor && live(use),
    captionLine(live(outcome)),
  );
}

const LINES = [
  ['precision', 'Precision'],
  ['recall', 'Recall'],
  ['f1', 'F1'],
] as const;

export function thresholdChartCard(view: ReportView, step: () => number | undefined): Child {
  const { name: model, threshold: own = DEFAULT_THRESHOLD, baseline } = view.model()!;
  const { classes, positive, validation } = view.setup;
  const table = validation && !baseline && view.answers.value({ kind: 'thresholds', model });
  if (!table) return undefined;
  const lines = table.map((report, index) => ({
    ...report.classes[classes.indexOf(positive!)],
    threshold: index / SLIDER_STEPS,
  }));
  const best = lines.reduce((a, b) => (b.f1 > a.f1 ? b : a));
  const current = step() === undefined ? own : step()! / SLIDER_STEPS;
  const series = view.seriesOf(model);
  return chartCard<'scatter'>({
    title: 'Scores by threshold',
    explanation:
      'How precision, recall and F1 change as the threshold rises, with an upright line where it stands now. Choose by what a miss and a false alarm each cost you.',
    subtitle: `Out-of-fold rows, where F1 peaks at ${best.threshold.toFixed(2)}`,
    alternative: `Precision, recall and F1 against the threshold. F1 is highest, at ${formatScore(best.f1)}, with a threshold of ${best.threshold}.`,
    axes: { x: 'Threshold', y: 'Score' },
    height: 270,
    sheet: () => ({
      columns: ['threshold', 'rows flagged', ...LINES.map(([key]) => key)],
      rows: lines.map((line) => [line.threshold, line.predicted, ...LINES.map(([key]) => line[key])]),
    }),
    config: (theme) => ({
      type: 'scatter',
      datasets: [
        ...LINES.map(([key, label]): Series => ({
          label,
          // With nothing flagged, precision is undefined and not 0.
          data: lines
            .filter((line) => key !== 'precision' || line.predicted > 0)
            .map((line) => ({ x: line.threshold, y: line[key] })),
          ...(key === 'f1' ? solidLine(theme.series(series), 2.5) : solidLine(theme.muted, 1.5)),
          pointRadius: 0,
          borderDash: key === 'recall' ? [2, 2] : [],
        })),
        guideLine(theme, { x: current, y: 0 }, { x: current, y: 1 }),
      ],
      scales: { x: { ...UNIT_SCALE }, y: { ...UNIT_SCALE } },
      interaction: { mode: 'nearest', axis: 'x', intersect: false },
      legend: lineLegend(),
      tooltip: {
        displayColors: true,
        filter: isLabelled,
        title: ([item]) => item && `Threshold ${item.parsed.x!.toFixed(2)}`,
        label: ({ dataset, parsed }) => `${dataset.label}: ${formatScore(parsed.y!)}`,
      },
    }),
  });
}
