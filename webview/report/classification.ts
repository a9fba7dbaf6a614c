import { countOf, quote } from '../../core/foundation/base/text';
import { hasTestRows } from '../../core/experiment/record/record';
import type { ClassReport } from '../../core/views/report/class-report';
import type { Curves, Point } from '../../core/views/report/curves';
import type { Part } from '../../core/views/report/scored-rows';
import {
  confusionCard,
  MOST_CLASSES_IN_HALF_A_ROW,
  unitSwitch,
  type MatrixCell,
  type MatrixUnit,
} from '../figures/confusion';
import { ALL_CLASSES, classChoices, curveCard, curvesOfClass, type CurveKind, type CurveLine } from '../figures/curves';
import { inEditor } from '../shared/channel';
import { dropdown, notice, section, segmented } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { derived, live, type Signal } from '../shared/signals';
import { SERIES_COUNT } from '../shared/theme';
import { cardGrid, figureStack, toolbar } from '../shared/layout';
import { calibrationCard } from './calibration';
import { classTableCard, mistakesCard } from './class-tables';
import { costCard } from './cost';
import { gainsCard } from './gains';
import { cellRowsCard } from './rows';
import { SLIDER_STEPS, thresholdBar, thresholdChartCard, type Scoring } from './threshold';
import type { ReportView } from './view';

const PARTS = [
  { value: 'test', label: 'Test rows' },
  { value: 'outOfFold', label: 'Out-of-fold rows' },
] as const;
const OVERLAYS = [
  { value: 'models', label: 'Models' },
  { value: 'classes', label: 'Classes' },
] as const;
/** More curves than this cannot be told apart. */
const MOST_OVERLAID_MODELS = 10;

/** The choices that the figures of this section share. */
class Classification {
  readonly scoring: Signal<Scoring>;
  readonly cell: Signal<MatrixCell | null>;
  readonly unit: Signal<MatrixUnit>;
  readonly overlay: Signal<'models' | 'classes'>;
  readonly curveClass: Signal<number>;
  readonly model: () => string;
  readonly part: () => Part;
  /** The tried threshold, in hundredths. */
  readonly step: () => number | undefined;
  /** The models whose curves are drawn. They are added at once, or the charts would redraw and grow for each. */
  readonly overlaid: () => string[];

  constructor(readonly view: ReportView) {
    const { classes, positive } = view.setup;
    this.scoring = view.choice<Scoring>('scoring', { part: 'test' });
    this.cell = view.choice<MatrixCell | null>('cell', null);
    this.unit = view.choice<MatrixUnit>('unit', 'counts');
    this.overlay = view.choice<'models' | 'classes'>('overlay', 'models');
    this.curveClass = view.choice('curve class', positive === undefined ? ALL_CLASSES : classes.indexOf(positive));
    this.model = derived(() => view.model()!.name);
    this.part = derived(() => this.scoring.get().part);
    this.step = derived(() => {
      const { tried } = this.scoring.get();
      return tried?.model === this.model() ? tried.step : undefined;
    });
    const arrived = new Map<Part, string[]>();
    this.overlaid = derived(() => {
      if (this.overlay.get() !== 'models') return [];
      const part = this.part();
      // The baseline's curve is the dashed line of guessing.
      const names = view.rivals().slice(0, MOST_OVERLAID_MODELS);
      // Curves are computed in turn, so the chosen model asks first.
      const replies = [this.model(), ...names].map((model) => view.answers.ask({ kind: 'curves', model, part }));
      if (replies.every(({ state }) => state !== 'waiting')) arrived.set(part, names);
      return arrived.get(part) ?? [];
    });
  }

  areTestRows(): boolean {
    return this.part() === 'test' && hasTestRows(this.view.setup);
  }

  rowsName(): string {
    return this.areTestRows() ? 'Test rows' : 'Out-of-fold rows';
  }

  private triedReport(): ClassReport | undefined {
    const step = this.step();
    return step === undefined
      ? undefined
      : this.view.answers.value({ kind: 'thresholds', model: this.model() })?.[step];
  }

  report(): ClassReport | undefined {
    return this.triedReport() ?? this.view.answers.value({ kind: 'classes', model: this.model(), part: this.part() });
  }

  withReport(draw: (report: ClassReport) => Child): Child {
    const tried = this.triedReport();
    return tried
      ? draw(tried)
      : this.view.withAnswer({ kind: 'classes', model: this.model(), part: this.part() }, 300, draw);
  }
}

export function classificationSection(view: ReportView): HTMLElement {
  const state = new Classification(view);
  const { scoring, cell, model, part, step } = state;
  const { classes, positive, validation } = view.setup;
  const pick = inEditor ? cell.set : undefined;
  const row = (...cards: (() => Child)[]): HTMLElement => cardGrid(cards.map(live));
  const subtitle = ({ macro }: ClassReport): string =>
    countOf(macro.support, state.areTestRows() ? 'test row' : 'out-of-fold row') +
    (step() === undefined ? '' : ` at threshold ${(step()! / SLIDER_STEPS).toFixed(2)}`);

  const matrix = (report: ClassReport): Child =>
    confusionCard({
      title: 'Confusion matrix',
      subtitle: subtitle(report),
      footer: h('div', { class: 'page-header' }, unitSwitch(state.unit), inEditor && 'Select a cell to list its rows.'),
      classes,
      confusion: report.confusion,
      unit: state.unit.get(),
      picked: cell.get() ?? undefined,
      onPick: pick,
    });
  const listed = (): Child => {
    const picked = cell.get();
    const threshold = step() === undefined ? undefined : step()! / SLIDER_STEPS;
    return (
      picked && cellRowsCard(view, { model: model(), part: part(), cell: picked, threshold }, () => cell.set(null))
    );
  };
  const isWide = classes.length > MOST_CLASSES_IN_HALF_A_ROW;
  const matrixCard = (): Child => state.withReport(matrix);
  const classTable = (): Child => state.withReport((report) => classTableCard(view.setup, report, subtitle(report)));
  const mistakes = (): Child => state.withReport((report) => mistakesCard(classes, report, subtitle(report), pick));

  return section(
    'Predictions',
    validation &&
      hasTestRows(view.setup) &&
      live(() => segmented<Part>('Rows to score', PARTS, part(), (next) => scoring.set({ part: next }))),
    figureStack(
      positive !== undefined && live(() => thresholdBar(view, scoring, step)),
      isWide ? row(matrixCard) : row(matrixCard, classTable),
      live(listed),
      isWide && row(classTable, mistakes),
      positive !== undefined &&
        row(
          () => costCard(view, scoring),
          () => gains(state, classes.indexOf(positive)),
        ),
      toolbar(live(() => curveControls(state))),
      row(
        () => curves(state, 'roc'),
        () => curves(state, 'precisionRecall'),
      ),
      row(
        () => calibration(state),
        () => (positive === undefined ? !isWide && mistakes() : thresholdChartCard(view, step)),
      ),
      positive === undefined && live(() => gains(state, state.curveClass.get())),
    ),
  );
}

function curveControls({ view, overlay, curveClass }: Classification): Child {
  return [
    h('span', { class: 'muted' }, 'Overlay'),
    segmented('Overlay', OVERLAYS, overlay.get(), overlay.set),
    dropdown('Class', classChoices(view.setup.classes), curveClass.get(), curveClass.set),
  ];
}

function classCaption({ view, curveClass }: Classification, several: string): string {
  const { classes } = view.setup;
  const k = curveClass.get();
  if (k === ALL_CLASSES) return several;
  return classes.length > 2 ? `${quote(classes[k])} against the rest` : `finding ${quote(classes[k])}`;
}

function curves(state: Classification, kind: CurveKind): Child {
  const { view, model, part } = state;
  const k = state.curveClass.get();
  const marker = (): Point | undefined => {
    const line = state.report()?.classes[k];
    if (!line || (kind !== 'roc' && line.predicted === 0)) return undefined;
    return kind === 'roc' ? [line.falsePositiveRate, line.recall] : [line.recall, line.precision];
  };
  return view.withAnswer({ kind: 'curves', model: model(), part: part() }, 370, (own) => {
    const byModel = state.overlay.get() === 'models';
    const lines = byModel ? modelLines(state, k) : classLines(view.setup.classes, own, k);
    if (lines.length === 0)
      return (
        kind === 'roc' && notice('info', 'There is no curve to draw: it needs rows both of the class and not of it.')
      );
    const subject = byModel ? classCaption(state, 'average of the classes, each against the rest') : model();
    const subtitle = `${state.rowsName()}, ${subject}`;
    return curveCard(kind, { lines, marker, subtitle, prevalence: curvesOfClass(own, k)?.prevalence });
  });
}

function modelLines({ view, model, part, overlaid }: Classification, k: number): CurveLine[] {
  const names = new Set([...overlaid(), model()]);
  return [...names].flatMap((name) => {
    const answer = view.answers.value({ kind: 'curves', model: name, part: part() });
    const found = answer && curvesOfClass(answer, k);
    return found
      ? { label: name, curves: found, series: view.seriesOf(name), weight: name === model() ? 'strong' : undefined }
      : [];
  });
}

/** With more classes than colours, the chosen one stands out against the rest in grey. */
function classLines(classes: readonly string[], own: Curves, chosen: number): CurveLine[] {
  const isCrowded = classes.length > SERIES_COUNT;
  const lines = own.classes.flatMap((found, k): CurveLine[] => {
    if (!found) return [];
    const line = { label: classes[k], curves: found };
    if (k === chosen) return [{ ...line, series: isCrowded ? 1 : k, weight: 'strong' }];
    return [isCrowded ? { ...line, weight: 'faint' } : { ...line, series: k }];
  });
  const weight = chosen === ALL_CLASSES ? 'strong' : undefined;
  return own.average ? [{ label: 'Average', curves: own.average, weight }, ...lines] : lines;
}

function gains(state: Classification, k: number): Child {
  const { view, model, part } = state;
  const own = view.answers.value({ kind: 'curves', model: model(), part: part() })?.classes[k];
  return own && gainsCard(own, view.setup.classes[k], state.rowsName(), view.seriesOf(model()));
}

function calibration(state: Classification): Child {
  const { view, model, part } = state;
  return view.withAnswer({ kind: 'curves', model: model(), part: part() }, 340, (own) => {
    const bins = curvesOfClass(own, state.curveClass.get())?.calibration ?? [];
    const subtitle = `${state.rowsName()}, ${classCaption(state, 'all classes together')}`;
    return bins.length > 0 && calibrationCard(bins, subtitle, view.seriesOf(model()));
  });
}
