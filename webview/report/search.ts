import { METRICS, type MetricName } from '../../core/learn/evaluation/metrics/registry';
import { countOf } from '../../core/foundation/base/text';
import { rankedModels, type CandidateResult, type ModelResult } from '../../core/experiment/record/record';
import { meanAndSpread, metricInSentence, metricLabel } from '../figures/scores';
import { card } from '../shared/card';
import { inEditor } from '../shared/channel';
import { badge, dropdown, section } from '../shared/controls';
import type { Child } from '../shared/dom';
import { formatParam } from '../shared/format';
import { derived, live } from '../shared/signals';
import { dataTable, type TableColumn } from '../shared/table';
import { button } from '../shared/toolkit';
import { figureStack, mutedLine, cardGrid } from '../shared/layout';
import { candidateSheet, parameterCard, searchHeatmapCard } from './search-charts';
import { bestAlong, dimensionsOf, type Dimension } from './search-layout';
import type { ReportView } from './view';

const DROPPED =
  'Dropped after this round of halving. Its scores are that round’s, and cannot be compared with a later one’s.';

/** Shows the selected model's search, or, when it had none, that of the best model that had one. */
export function searchSection(view: ReportView): HTMLElement {
  const searched = derived(() => {
    const models = rankedModels(view.feed.record.get()).filter(
      ({ status, search }) => status === 'ok' && search.length > 1,
    );
    return models.find(({ name }) => name === view.model()!.name) ?? models.at(0);
  });
  return live(() => {
    const model = searched();
    return model && searchOf(view, model);
  });
}

function searchOf(view: ReportView, model: ModelResult): HTMLElement {
  const { metrics, target_transform } = view.setup;
  const { name, search, search_kind: kind = 'grid', halving } = model;
  // A dropped candidate was scored with less to go on, so the charts must not hold it against the finalists.
  const candidates = search.map((each) => (each.dropped_after === undefined ? each : { ...each, mean: {}, std: {} }));
  const dimensions = dimensionsOf(candidates);
  const byWidth = dimensions.toSorted((a, b) => b.values.length - a.values.length).map((dimension) => dimension.name);
  const metric = view.choice<MetricName>('search metric', metrics[0]);
  const axes = view.choice(`search axes of ${name}`, byWidth.slice(0, 2));
  const single = view.choice(`search parameter of ${name}`, byWidth[0]);
  const named = (wanted: string): Dimension => dimensions.find((dimension) => dimension.name === wanted)!;
  const choices = dimensions.map((dimension) => ({ value: dimension.name, label: dimension.name }));

  const searchView = (controls: Child) => {
    const [highest] = bestAlong(candidates, [], metric.get());
    const isLeading = metric.get() === metrics[0] && model.best_index !== undefined;
    const best = isLeading ? candidates[model.best_index] : highest;
    return {
      candidates,
      dimensions,
      controls,
      metric: metric.get(),
      metricName: metricLabel(metric.get(), target_transform),
      best,
      tieBreak:
        best !== highest && model.tie_break
          ? `Chosen: as good as the highest, within noise, and better in ${metricInSentence(model.tie_break)}`
          : undefined,
      series: view.seriesOf(name),
    };
  };
  const grid = (): Child => {
    const [across, down] = axes.get();
    const controls = [
      dropdown('Across', choices, across, (next) => axes.set([next, next === down ? across : down])),
      dropdown('Down', choices, down, (next) => axes.set([next === across ? down : across, next])),
    ];
    return searchHeatmapCard(searchView(controls), named(across), named(down));
  };
  const curve = (): Child =>
    parameterCard(
      searchView(choices.length > 1 && dropdown('Parameter', choices, single.get(), single.set)),
      named(single.get()),
      kind,
    );
  const hasHeatmap = kind === 'grid' && dimensions.length > 1;
  const failed = candidates.filter(({ error }) => error !== undefined).length;
  const table = candidatesCard(view, model, dimensions);
  const metricChoices = metrics.map((value) => ({ value, label: METRICS[value].label }));

  return section(
    'Search',
    [
      metrics.length > 1 && live(() => dropdown('Search metric', metricChoices, metric.get(), metric.set)),
      inEditor &&
        live(() =>
          button('Apply Best to Pipeline', () => view.send({ kind: 'applyBestParams', model: name }), {
            disabled: view.isRunning(),
            explain: 'Replace this model’s search with its best parameters, in the pipeline file.',
          }),
        ),
    ],
    figureStack(
      mutedLine(
        live(() => view.model()!.name !== name && `${view.model()!.name} had no search. `),
        `${name} tried ${countOf(candidates.length, 'candidate')} ${kind === 'grid' ? 'on a grid' : 'at random'}${failed ? `, of which ${failed} failed` : ''}.`,
        halving &&
          ` Halving kept ${halving.rounds.map((round) => round.candidates).join(', then ')}; only the last are charted.`,
      ),
      cardGrid(hasHeatmap && live(grid), live(curve), !hasHeatmap && table),
      hasHeatmap && table,
    ),
  );
}

function candidatesCard(
  view: ReportView,
  { name, search, best_index }: ModelResult,
  dimensions: readonly Dimension[],
): HTMLElement {
  const { metrics, target_transform } = view.setup;
  const chosen = best_index === undefined ? undefined : search[best_index];
  const columns: TableColumn<CandidateResult>[] = [
    ...dimensions.map((dimension, index): TableColumn<CandidateResult> => ({
      title: dimension.name,
      sortBy: dimension.positionOf,
      cell: (candidate) => [
        formatParam(candidate.params[dimension.name]),
        index === 0 && candidate === chosen && [' ', badge('chosen', { tone: 'accent' })],
        index === 0 &&
          candidate.dropped_after !== undefined && [
            ' ',
            badge(`round ${candidate.dropped_after + 1}`, { explain: DROPPED }),
          ],
      ],
    })),
    ...metrics.map((metric, index): TableColumn<CandidateResult> => ({
      title: METRICS[metric].label,
      explain: METRICS[metric].summary,
      numeric: true,
      ascendingFirst: METRICS[metric].lowerIsBetter,
      sortBy: ({ mean, dropped_after }) => (dropped_after === undefined ? mean[metric] : undefined),
      cell: ({ mean, std, error }) =>
        error !== undefined && index === 0
          ? badge('failed', { tone: 'warning', explain: error })
          : meanAndSpread(
              mean[metric] === undefined ? undefined : { mean: mean[metric], std: std[metric] ?? NaN },
              metric,
            ),
    })),
  ];
  const initialSort = { column: dimensions.length, descending: !METRICS[metrics[0]].lowerIsBetter };
  return card(
    {
      title: 'Candidates',
      subtitle: target_transform && `Scores are on the ${target_transform} scale of the target`,
      explanation:
        'Every combination of parameters that was tried, with its mean cross-validation score ± the standard deviation between folds. The first metric chose among them.',
      sheet: () => candidateSheet(search, dimensions, metrics),
    },
    dataTable({ label: `Candidates of ${name}`, columns, rows: search, pageSize: 8, initialSort }),
  );
}
