// The two figures of the first screen: what drives the predictions, and one picture of them.
import { describeScale, formatEffect, NOT_CAUSE } from '../../core/foundation/base/explanation-words';
import { TRANSFORMS } from '../../core/foundation/base/target-transforms';
import { countOf } from '../../core/foundation/base/text';
import { heldOutName, heldOutRows } from '../../core/experiment/record/record';
import type { Driver, Drivers } from '../../core/views/explain/explainer';
import type { Residuals } from '../../core/views/report/residuals';
import { confusionCard } from '../figures/confusion';
import { predictedCard, quantityOf } from '../figures/regression';
import { card } from '../shared/card';
import { link } from '../shared/controls';
import type { CsvSheet } from '../shared/csv';
import { h, type Child } from '../shared/dom';
import { live } from '../shared/signals';
import { seriesVariable } from '../shared/theme';
import { mutedLine } from '../shared/layout';
import { outcomeByRankCard } from './gains';
import { jumpTo } from './navigation';
import type { ReportView, Setup } from './view';

const CARD_HEIGHT = 300;
const CHART_HEIGHT = 232;
const DRIVERS_SHOWN = 6;
const MAY_BE_NOISE = 'No model clearly beats the baseline, so some of this may be noise. ';

export const DRIVERS_EXPLANATION =
  'How far the prediction moves, on average, when one column takes another row’s value. Columns that carry the same information share the credit, so each may look weaker than it is.';

/** What a driver's effect is a change in. */
export function movedQuantity({ classes, positive, data }: Setup, scale: string): string {
  return classes.length > 2 ? `the classes’ ${scale}` : `the predicted ${describeScale(scale, data.target, positive)}`;
}

export function overviewCards(view: ReportView): HTMLElement {
  return h(
    'div',
    { class: 'cards overview' },
    view.perModel((model) => [live(() => drivers(view, model)), live(() => picture(view, model))]),
  );
}

function drivers(view: ReportView, model: string): Child {
  if (view.isBaseline()) return view.placeholder(CARD_HEIGHT, 'The baseline uses no column.');
  // Asking sooner would take threads from the models that are still training.
  if (view.isRunning()) return view.placeholder(CARD_HEIGHT, 'The main drivers appear when training ends.');
  return view.withAnswer({ kind: 'drivers', model }, CARD_HEIGHT, (found) => driversCard(view, model, found));
}

/** Each driver with a bar for its effect, on the scale of the strongest of all, and its direction in words. */
export function driverList(
  view: ReportView,
  model: string,
  { scale, columns }: Drivers,
  shown: readonly Driver[],
): HTMLElement {
  const background = seriesVariable(view.seriesOf(model));
  const strongest = columns[0]?.effect || 1;
  const items = shown.map(({ column, effect, trend }) =>
    h(
      'li',
      {},
      h('span', { class: 'name clipped', attributes: { title: column } }, column),
      h('span', { class: 'effect' }, h('i', { style: { background, width: `${(100 * effect) / strongest}%` } })),
      h('span', { class: 'numeric' }, formatEffect(effect, scale)),
      h('span', { class: 'trend', attributes: { title: trend } }, trend),
    ),
  );
  return h('ol', { class: 'drivers' }, items);
}

export function driverSheet({ columns }: Drivers): CsvSheet {
  return {
    columns: ['column', 'effect', 'direction'],
    rows: columns.map(({ column, effect, trend }) => [column, effect, trend]),
  };
}

function driversCard(view: ReportView, model: string, drivers: Drivers): HTMLElement {
  const { scale, columns } = drivers;
  const shown = columns.slice(0, DRIVERS_SHOWN).filter(({ effect }) => effect > 0);
  const isDoubtful = view.feed.record.peek().verdict?.beats_baseline === false;
  const more = link(`All ${countOf(columns.length, 'column')}`, () => jumpTo('Drivers'));
  return card(
    {
      title: 'Main drivers',
      explanation: DRIVERS_EXPLANATION,
      subtitle: `How far each column moves ${movedQuantity(view.setup, scale)}`,
      footer: shown.length > 0 && [isDoubtful && MAY_BE_NOISE, NOT_CAUSE, ' ', columns.length > shown.length && more],
      sheet: () => driverSheet(drivers),
    },
    shown.length > 0
      ? driverList(view, model, drivers, shown)
      : mutedLine('No column moves its predictions: it gives every row the same.'),
  );
}

function inOwnUnit(residuals: Residuals, { target_transform }: Setup): Residuals {
  if (!target_transform) return residuals;
  const restore = TRANSFORMS[target_transform].inverse;
  return {
    ...residuals,
    points: residuals.points.map(([actual, predicted, line]) => [restore(actual), restore(predicted), line]),
  };
}

function picture(view: ReportView, model: string): Child {
  const { setup } = view;
  const { classes, positive, task, data } = setup;
  const rows = `${heldOutName(setup)} row`;
  if (task === 'regression') {
    return view.withAnswer({ kind: 'residuals', model }, CARD_HEIGHT, (residuals) =>
      predictedCard({
        residuals: inOwnUnit(residuals, setup),
        quantity: quantityOf(data.target, undefined),
        series: view.seriesOf(model),
        height: CHART_HEIGHT,
        rowName: rows,
        onPick: view.explainRow && ((line) => view.explainRow!('test', line)),
      }),
    );
  }
  const matrix = (): Child =>
    view.withAnswer({ kind: 'classes', model, part: 'test' }, CARD_HEIGHT, ({ confusion }) =>
      confusionCard({
        title: 'Predicted against true',
        subtitle: countOf(heldOutRows(setup), rows),
        classes,
        confusion,
        unit: 'counts',
        height: CHART_HEIGHT,
      }),
    );
  if (positive === undefined) return matrix();
  return view.withAnswer({ kind: 'curves', model, part: 'test' }, CARD_HEIGHT, (curves) => {
    const own = curves.classes[classes.indexOf(positive)];
    return own ? outcomeByRankCard(setup, own, view.seriesOf(model), CHART_HEIGHT) : matrix();
  });
}
