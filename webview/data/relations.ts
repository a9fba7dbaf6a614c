import { countOf, quote } from '../../core/foundation/base/text';
import type { Correlations } from '../../core/views/explore/correlations';
import type { Strength } from '../../core/views/explore/strength';
import { barsCard } from '../figures/bars';
import { heatmap } from '../figures/heatmap';
import { card } from '../shared/card';
import { rememberedSignal } from '../shared/channel';
import { section, segmented } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { live } from '../shared/signals';
import { cardGrid } from '../shared/layout';
import { answered } from './answers';
import type { TableOverview, ChosenTarget } from './messages';

/** A column this close to deciding the target is more often a leak than a discovery. */
const SUSPICIOUS = 0.98;

const METHODS = [
  { value: 'pearson', label: 'Pearson' },
  { value: 'spearman', label: 'Spearman' },
] as const;

const method = rememberedSignal<'pearson' | 'spearman'>('correlation', 'pearson');

export function relationsSection({ rows, columns }: TableOverview, target: ChosenTarget | undefined): Child {
  if (columns.length < 2) return undefined;
  const basis = (used: number): string => `${used < rows ? '' : 'all '}${countOf(used, 'row')}`;
  return section(
    'Relations',
    undefined,
    answered({ kind: 'exploreRelations', target }, ({ ranking, correlations }) =>
      cardGrid(
        ranking && rankingCard(ranking.columns, target!.name, basis(ranking.rows)),
        correlations.names.length > 1 &&
          live(() => correlationCard(correlations, basis(correlations.rows), Boolean(ranking))),
      ),
    ),
  );
}

function rankingCard(columns: readonly Strength[], target: string, basis: string): HTMLElement {
  const [first] = columns;
  return barsCard({
    title: 'Relation to the target',
    explanation:
      'How much each column alone tells about the target, from 0 for nothing to 1 for everything, whether or not the relation is a straight line. A column can be weak alone and still matter together with others.',
    subtitle: `With ${quote(target)}, on ${basis}`,
    controls:
      first.strength >= SUSPICIOUS &&
      h('p', {}, `${quote(first.name)} all but decides the target. Would it be known in time?`),
    axis: 'Strength of the relation',
    series: 0,
    bars: columns.map(({ name, strength }) => ({ name, value: strength })),
    format: (strength) => strength.toFixed(2),
    sheet: () => ({ columns: ['column', 'strength'], rows: columns.map(({ name, strength }) => [name, strength]) }),
  });
}

function correlationCard(correlations: Correlations, basis: string, isRanked: boolean): HTMLElement {
  const { names, omitted } = correlations;
  const matrix = correlations[method.get()];
  const text = (r: number | null): string => (r === null ? '–' : r.toFixed(2).replace('-0.00', '0.00'));
  const pairs = names.flatMap((_, row) =>
    names.slice(0, row).map((_, column) => ({ row, column, r: matrix[row][column] })),
  );
  const closest = pairs.reduce((a, b) => (Math.abs(b.r ?? 0) > Math.abs(a.r ?? 0) ? b : a));
  const { element, picture } = heatmap({
    key: 'Correlations',
    alternative: `Correlations of ${countOf(names.length, 'numeric column')}. The closest are ${names[closest.column]} and ${names[closest.row]}, at ${text(closest.r)}.`,
    axes: { x: '', y: '' },
    height: 110 + 22 * Math.max(4, names.length),
    columns: names,
    rows: names,
    cells: matrix.flatMap((line, row) =>
      line.map((r, column) => ({
        row,
        column,
        shade: row === column ? null : r,
        text: row === column ? '' : names.length > 8 ? text(r).replace('0.', '.').replace('1.00', '1') : text(r),
      })),
    ),
    describe: ({ row, column }) => [`${names[row]} and ${names[column]}`, `Correlation ${text(matrix[row][column])}`],
  });
  return card(
    {
      title: 'Correlations',
      explanation:
        'How closely each pair of numeric columns moves together, from -1 to 1. Pearson’s measures a straight line, and Spearman’s any steady rise or fall; two columns near 1 or -1 say much the same thing.',
      subtitle: `Blue rise together and orange go opposite ways, on ${basis}`,
      controls: segmented('Correlation', METHODS, method.get(), method.set),
      footer:
        omitted > 0 &&
        `${countOf(omitted, 'more numeric column')} ${isRanked ? 'with less relation to the target ' : ''}${omitted > 1 ? 'are' : 'is'} left out.`,
      sheet: () => ({ columns: ['column', ...names], rows: matrix.map((line, row) => [names[row], ...line]) }),
    },
    element,
    picture,
  );
}
