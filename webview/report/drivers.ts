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
import { derived, live, Signal } from '../shared/signals';
import { pager } from '../shared/table';
import { SERIES_COUNT } from '../shared/theme';
import { coefficients, importanceCard } from './columns';
import { driverList, DRIVERS_EXPLANATION, driverSheet, movedQuantity } from './overview';
import { treeCard } from './tree';
import type { ReportView } from './view';

const CURVE_HEIGHT = 250;

export function driversSection(view: ReportView): HTMLElement {
  const model = derived(() => (view.isBaseline() ? undefined : view.model()!.name));
  const requested = view.choice<readonly string[]>('importance', []);
  const added = view.choice<string | null>('added driver', null);
  return live(() => {
    const name = model();
    if (name === undefined) return undefined;
    const drivers = (): Drivers | undefined =>
      view.isRunning() ? undefined : view.answers.value({ kind: 'drivers', model: name });
    if (!inEditor && !drivers() && !view.answers.value({ kind: 'coefficients', model: name })) return undefined;
    return section(
      'Drivers',
      inEditor && live(() => columnChoice(drivers(), added)),
      h(
        'div',
        { class: 'figures' },
        live(() => drivers() && curves(view, name, drivers()!, added)),
        live(() => !view.isRunning() && treeCard(view, name)),
        h(
          'div',
          { class: 'cards' },
          live(() => drivers() && effectsCard(view, name, drivers()!)),
          inEditor && live(() => importanceCard(view, name, requested)),
        ),
        live(() => coefficients(view, name)),
      ),
    );
  });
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
      h(
        'p',
        { class: 'muted' },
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
  const page = new Signal(0);
  return live(() =>
    card(
      {
        title,
        explanation: DRIVERS_EXPLANATION,
        subtitle: `Mean change in ${movedQuantity(view.setup, scale)}, on ${countOf(rows, areHeldOut ? 'test row' : 'training row')}`,
        footer: pager({ label: title, total: columns.length, pageSize: PAGE_SIZE, page: page.get(), onPage: page.set }),
        sheet: () => driverSheet(drivers),
      },
      driverList(view, model, drivers, columns.slice(page.get() * PAGE_SIZE, (page.get() + 1) * PAGE_SIZE)),
    ),
  );
}
