import type { ScaleOptions } from 'chart.js';
import { formatScore, METRICS, type MetricName } from '../../core/learn/evaluation/metrics/registry';
import type { CandidateResult } from '../../core/experiment/record/record';
import { heatmap, type Position } from '../figures/heatmap';
import { numberTicks, boundsOf, spanning, whiskers, type PlotPoint, type Series } from '../figures/plot';
import { card, chartCard } from '../shared/card';
import type { CsvSheet } from '../shared/csv';
import { h, type Child } from '../shared/dom';
import { formatParam, shorten } from '../shared/format';
import { withAlpha } from '../shared/theme';
import { toolbar } from '../shared/layout';
import { bestAlong, wantsLogScale, type Dimension } from './search-layout';

export interface SearchView {
  readonly candidates: readonly CandidateResult[];
  readonly dimensions: readonly Dimension[];
  readonly metric: MetricName;
  readonly metricName: string;
  /** The best by `metric`, which is the chosen candidate when that metric leads. */
  readonly best: CandidateResult;
  /** Why `best` is not the highest score, where a second metric broke a near tie. */
  readonly tieBreak?: string;
  readonly series: number;
  readonly controls: Child;
}

function describe({ metric, metricName }: SearchView, { params, mean, std, error }: CandidateResult): string[] {
  return [
    mean[metric] === undefined
      ? shorten(error ?? 'No score', 70)
      : `${metricName} ${formatScore(mean[metric])} ± ${formatScore(std[metric] ?? NaN, mean[metric])}`,
    ...Object.entries(params).map(([name, value]) => `${name} = ${formatParam(value)}`),
  ];
}

export function candidateSheet(
  candidates: readonly CandidateResult[],
  dimensions: readonly Dimension[],
  metrics: readonly MetricName[],
): CsvSheet {
  const cell = (value: unknown): string | number => (typeof value === 'number' ? value : formatParam(value));
  return {
    columns: [
      ...dimensions.map(({ name }) => name),
      ...metrics.flatMap((metric) => [`mean ${metric}`, `std ${metric}`]),
      'error',
    ],
    rows: candidates.map(({ params, mean, std, error }) => [
      ...dimensions.map(({ name }) => cell(params[name])),
      ...metrics.flatMap((metric) => [mean[metric], std[metric]]),
      error,
    ]),
  };
}

export function searchHeatmapCard(search: SearchView, across: Dimension, down: Dimension): HTMLElement {
  const { candidates, dimensions, metric, metricName, best } = search;
  const shown = bestAlong(candidates, [across, down], metric);
  const positionOf = (candidate: CandidateResult): Position => ({
    column: across.positionOf(candidate),
    row: down.positionOf(candidate),
  });
  const byPosition = new Map(shown.map((candidate) => [JSON.stringify(positionOf(candidate)), candidate]));
  const ends = boundsOf(shown.flatMap(({ mean }) => mean[metric] ?? []));
  const [worst, top] = METRICS[metric].lowerIsBetter ? ends.toReversed() : ends;

  const { element, picture } = heatmap({
    key: 'Search heatmap',
    alternative: `${metricName} for each ${across.name} and ${down.name}. The best is ${describe(search, best).join(', ')}.`,
    axes: { x: across.name, y: down.name },
    height: Math.min(520, Math.max(240, 60 + 20 * down.values.length)),
    columns: across.values.map(formatParam),
    rows: down.values.map(formatParam),
    cells: shown.map((candidate) => {
      const score = candidate.mean[metric];
      const shade = score === undefined ? null : top === worst ? 0.5 : (score - worst) / (top - worst);
      return { ...positionOf(candidate), shade, text: score === undefined ? 'failed' : formatScore(score) };
    }),
    marked: positionOf(best),
    describe({ column, row }) {
      const candidate = byPosition.get(JSON.stringify({ column, row }));
      return candidate ? describe(search, candidate) : ['Not tried'];
    },
  });
  const key = toolbar(
    h('span', { class: 'named' }, formatScore(worst), h('span', { class: 'ramp' }), formatScore(top)),
    h('span', { class: 'named' }, h('span', { class: 'best-mark' }), search.tieBreak ?? 'Best'),
  );
  return card(
    {
      title: 'Search heatmap',
      explanation:
        'The cross-validation score for each pair of values, with a stronger colour for a better score and the best outlined. A broad good region is a safe choice, while a best cell on the edge suggests searching further that way.',
      subtitle: `${metricName}, mean over the folds${dimensions.length > 2 ? ', at the best of the other parameters' : ''}`,
      controls: search.controls,
      footer: key,
      sheet: () => candidateSheet(shown, dimensions, [metric]),
    },
    element,
    picture,
  );
}

function scaleFor(dimension: Dimension): ScaleOptions<'linear' | 'logarithmic'> {
  const { values, isNumeric } = dimension;
  if (!isNumeric) {
    return {
      min: -0.5,
      max: values.length - 0.5,
      afterBuildTicks: (scale) => (scale.ticks = values.map((_, value) => ({ value }))),
      ticks: { callback: (position) => shorten(formatParam(values[Number(position)]), 16) },
    };
  }
  const precision = values.every(Number.isInteger) ? 0 : undefined;
  if (!wantsLogScale(dimension))
    return { grace: values.length > 12 ? 0 : '3%', ticks: { ...numberTicks(), precision } };
  return {
    type: 'logarithmic',
    afterBuildTicks: (scale) =>
      (scale.ticks = scale.ticks.filter(({ value }) => /^1e/.test(value.toExponential(6).replace('.000000', '')))),
    ticks: numberTicks(),
  } as ScaleOptions<'logarithmic'>;
}

/** A line with the spread between folds for a grid; a cloud of every candidate for a random search. */
export function parameterCard(search: SearchView, dimension: Dimension, kind: 'grid' | 'random'): HTMLElement {
  const { candidates, dimensions, metric, metricName, best, series } = search;
  const isGrid = kind === 'grid';
  const shown = (isGrid ? bestAlong(candidates, [dimension], metric) : candidates)
    .filter(({ mean }) => mean[metric] !== undefined)
    .sort((a, b) => dimension.positionOf(a) - dimension.positionOf(b));
  const pointOf = (candidate: CandidateResult): PlotPoint => {
    const [y, spread] = [candidate.mean[metric]!, candidate.std[metric] ?? 0];
    const x = dimension.isNumeric ? (candidate.params[dimension.name] as number) : dimension.positionOf(candidate);
    return { x, y, interval: isGrid ? [y - spread, y + spread] : undefined };
  };
  const points = shown.map(pointOf);
  return chartCard<'scatter'>({
    title: isGrid ? 'Score by parameter' : 'Random search',
    explanation: isGrid
      ? 'The cross-validation score at each value of one parameter, with whiskers for the standard deviation between folds. Differences much smaller than the whiskers are probably noise.'
      : 'Each point is one candidate of the random search, placed by one parameter and its cross-validation score. A slope or a peak shows that the parameter matters; a shapeless cloud, that others matter more.',
    subtitle: isGrid
      ? `Mean ± standard deviation${dimensions.length > 1 ? ', the best over the other parameters' : ''}`
      : 'Every candidate, with the best ringed',
    footer: search.tieBreak && `○ ${search.tieBreak}`,
    controls: search.controls,
    alternative: `${metricName} against ${dimension.name}. The best is ${describe(search, best).join(', ')}.`,
    axes: { x: dimension.name + (wantsLogScale(dimension) ? ' (logarithmic axis)' : ''), y: metricName },
    sheet: () => candidateSheet(shown, dimensions, [metric]),
    config: (theme) => ({
      type: 'scatter',
      datasets: [
        {
          data: points,
          clip: 6,
          showLine: isGrid && dimension.isNumeric,
          borderColor: theme.series(series),
          backgroundColor: withAlpha(theme.series(series), isGrid ? 1 : 0.6),
          borderWidth: isGrid ? 2 : 0,
          pointRadius: isGrid && points.length > 40 ? 0 : 3,
          order: 1,
        },
        {
          data: [{ ...pointOf(best), interval: undefined }],
          clip: 10,
          pointRadius: 7,
          pointHoverRadius: 7,
          borderWidth: 2,
          borderColor: theme.foreground,
          backgroundColor: 'transparent',
        },
      ] satisfies Series[],
      scales: { x: scaleFor(dimension), y: { ...spanning(points), ticks: numberTicks() } },
      interaction: { mode: 'nearest', intersect: false },
      tooltip: {
        filter: (_item, index) => index === 0,
        title: ([item]) => describe(search, item.datasetIndex ? best : shown[item.dataIndex])[0],
        label: (item) => describe(search, item.datasetIndex ? best : shown[item.dataIndex]).slice(1),
      },
      plugins: [whiskers('y', withAlpha(theme.series(series), points.length > 40 ? 0.25 : 0.7))],
    }),
  });
}
