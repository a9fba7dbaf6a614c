import { countOf, quote } from '../../core/foundation/base/text';
import { confusionCard, unitSwitch, type MatrixUnit } from '../figures/confusion';
import { ALL_CLASSES, classChoices, curveCard, curvesOfClass, type CurveLine } from '../figures/curves';
import { boundsOf } from '../figures/plot';
import { predictedCard, quantityOf, valuesOf } from '../figures/regression';
import { rememberedSignal } from '../shared/channel';
import { dropdown, section } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { live } from '../shared/signals';
import { cardGrid, mutedLine } from '../shared/layout';
import type { ComparePage, RunFigures } from './messages';
import { titleOf } from './runs';

const unit = rememberedSignal<MatrixUnit>('unit', 'counts');
const chosenClass = rememberedSignal<number | null>('class', null);

/** Overlays the runs that have the first classification's classes: another run's curve would answer another question. */
export function curvesSection(page: ComparePage, figures: readonly RunFigures[]): Child {
  const { runs } = page.comparison;
  const first = runs.find(({ classes }) => classes.length > 0);
  if (!first) return undefined;
  const { classes, positive } = first;
  const choices = classChoices(classes);
  const k =
    choices.find(({ value }) => value === chosenClass.get())?.value ??
    (positive === undefined ? ALL_CLASSES : classes.indexOf(positive));
  const lines = figures.flatMap(({ curves }, index): CurveLine[] => {
    const found = curves && JSON.stringify(runs[index].classes) === JSON.stringify(classes) && curvesOfClass(curves, k);
    return found
      ? [{ label: titleOf(page, index), curves: found, series: index, weight: index === 0 ? 'strong' : undefined }]
      : [];
  });
  const prevalence = page.comparison.same_test_rows ? lines.at(0)?.curves.prevalence : undefined;
  const subtitle = `Test rows, ${k === ALL_CLASSES ? 'average of the classes, each against the rest' : `finding ${quote(classes[k])}`}`;
  return section(
    'Curves',
    dropdown('Class', choices, k, chosenClass.set),
    lines.length > 0
      ? cardGrid(curveCard('roc', { lines, subtitle }), curveCard('precisionRecall', { lines, subtitle, prevalence }))
      : mutedLine('There is no curve to draw: it needs rows both of the class and not of it.'),
  );
}

export function matricesSection(page: ComparePage): Child {
  const { runs } = page.comparison;
  if (!runs.some(({ confusion }) => confusion)) return undefined;
  const cards = (): Child =>
    runs.map(
      ({ confusion, classes, rows }, index) =>
        confusion &&
        confusionCard({
          title: titleOf(page, index),
          subtitle: countOf(rows.test, 'test row'),
          classes,
          confusion,
          unit: unit.get(),
        }),
    );
  return section(
    'Confusion matrices',
    live(() => unitSwitch(unit)),
    h('div', { class: 'cards abreast' }, live(cards)),
  );
}

export function scattersSection(page: ComparePage, figures: readonly RunFigures[]): Child {
  const { runs } = page.comparison;
  const quantities = runs.map(({ target, target_transform }) => quantityOf(target, target_transform));
  const cards = figures.flatMap(({ residuals }, index) => {
    if (!residuals) return [];
    const alike = figures.flatMap((other, at) =>
      other.residuals && quantities[at] === quantities[index] ? valuesOf(other.residuals) : [],
    );
    return predictedCard({
      title: titleOf(page, index),
      residuals,
      quantity: quantities[index],
      series: index,
      range: boundsOf(alike),
    });
  });
  return cards.length > 0 && section('Predicted against true', undefined, h('div', { class: 'cards abreast' }, cards));
}
