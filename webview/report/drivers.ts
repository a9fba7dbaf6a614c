import { describeScale } from '../../core/foundation/base/explanation-words';
import { countOf } from '../../core/foundation/base/text';
import type { Dependence } from '../../core/views/explain/dependence';
import type { Drivers } from '../../core/views/explain/explainer';
import { PAGE_SIZE } from '../figures/bars';
import { dependenceCard, type DependenceLine } from '../figures/dependence';
import { boundsOf } from '../figures/plot';
import { card } from '../shared/card';
import { inEditor } from '../shared/channel';
import { dropdown, section } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { shorten } from '../shared/format';
import { live, Signal } from '../shared/signals';
import { paged } from '../shared/table';
import { SERIES_COUNT } from '../shared/theme';
import { figureStack, cardGrid, mutedLine } from '../shared/layout';
import { coefficients, importanceCard } from './columns';
import { driverList, DRIVERS_EXPLANATION, driverSheet, movedQuantity } from './overview';
import { treeCard } from './tree';
import type { ReportView } from './view';

const CURVE_HEIGHT = 250;

export function driversSection(view: ReportView): HTMLElement {
  const requested = view.choice<readonly string[]>('importance', []);
  const added = view.choice<string | null>('added driver', null);
  const isLearner = (): boolean => !view.isBaseline();
  return view.perModel((name) => {
    const drivers = (): Drivers | undefined =>
      view.isRunning() ? undefined : view.answers.value({ kind: 'drivers', model: name });
    if (!inEditor && !drivers() && !view.answers.value({ kind: 'coefficients', model: name })) return undefined;
    return section(
      'Drivers',
      inEditor && live(() => columnChoice(drivers(), added)),
      figureStack(
        live(() => drivers() && curves(view, name, drivers()!, added)),
        live(() => !view.isRunning() && treeCard(view, name)),
        cardGrid(
          live(() => drivers() && effectsCard(view, name, drivers()!)),
          inEditor && live(() => importanceCard(view, name, requested)),
        ),
        live(() => coefficients(view, name)),
      ),
    );
  }, isLearner);
}

function columnChoice(drivers: Drivers | undefined, added: Signal<string | null>): Child {
  const others = drivers?.columns.filter(({ dependence }) => !dependence) ?? [];
  const choices = [
    { value: null, label: 'None' },
    ...others.map(({ column }) => ({ value: column, label: shorten(column, 40) })),
  ];
  return others.length > 0 && dropdown<string | null>('Also show', choices, added.get(), added.set);
}

/** With many classes, those that the leading columns move most, in the colours that they have everywhere. */
function linesOf(view: ReportView, model: string, scale: string, all: readonly Dependence[]): DependenceLine[] {
  const { classes, positive, data } = view.setup;
  if (classes.length <= 2) {
    const k = positive === undefined ? 0 : classes.indexOf(positive);
    return [{ k, label: describeScale(scale, data.target, positive), series: view.seriesOf(model) }];
  }
  const spanOf = (k: number): number =>
    all.reduce((sum, { lines }) => sum + Math.max(...lines[k]) - Math.min(...lines[k]), 0);
  const most = classes.length <= SERIES_COUNT ? SERIES_COUNT : 5;
  const moved = [...classes.keys()].sort((a, b) => spanOf(b) - spanOf(a)).slice(0, most);
  return moved.sort((a, b) => a - b).map((k, series) => ({ k, label: shorten(classes[k], 16), series }));
}

function curves(view: ReportView, model: string, { scale, columns }: Drivers, added: Signal<string | null>): Child {
  const all = columns.flatMap(({ dependence }) => dependence ?? []);
  const lines = linesOf(view, model, scale, all);
  const range = boundsOf(all.flatMap((dependence) => lines.flatMap(({ k }) => dependence.lines[k])));
  const extra = (): Child => {
    const driver = columns.find((each) => each.column === added.get() && !each.dependence);
    if (!driver) return undefined;
    const { column, trend } = driver;
    return view.withAnswer({ kind: 'dependence', model, column }, CURVE_HEIGHT, (dependence) =>
      dependence
        ? dependenceCard({
            dependence,
            lines,
            scale,
            subtitle: trend,
            range: all.length ? range : boundsOf(dependence.lines[lines[0].k]),
          })
        : view.placeholder(CURVE_HEIGHT, `${column} is free text, or has one value, so it has no curve.`),
    );
  };
  const fewer =
    lines.length > 1 && lines.length < view.setup.classes.length
      ? ` These are the ${lines.length} classes that move most.`
      : '';
  return [
    all.length > 0 &&
      mutedLine(
        `How ${movedQuantity(view.setup, scale)} moves with each main driver, over grey bars that show where the rows lie.${fewer}`,
      ),
    h(
      'div',
      { class: 'cards small' },
      live(extra),
      columns.map(
        ({ dependence, trend }) => dependence && dependenceCard({ dependence, lines, scale, range, subtitle: trend }),
      ),
    ),
  ];
}

function effectsCard(view: ReportView, model: string, drivers: Drivers): HTMLElement {
  const { scale, columns, rows, areHeldOut } = drivers;
  const title = 'Effect of each column';
  return paged(title, columns, PAGE_SIZE, (shown, footer) =>
    card(
      {
        title,
        explanation: DRIVERS_EXPLANATION,
        subtitle: `Mean change in ${movedQuantity(view.setup, scale)}, on ${countOf(rows, areHeldOut ? 'test row' : 'training row')}`,
        footer,
        sheet: () => driverSheet(drivers),
      },
      driverList(view, model, drivers, shown),
    ),
  );
}
