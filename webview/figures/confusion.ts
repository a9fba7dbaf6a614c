import { countOf, formatCount } from '../../core/foundation/base/text';
import type { Confusion } from '../../core/learn/evaluation/confusion';
import { card, type CardSpec } from '../shared/card';
import { segmented } from '../shared/controls';
import { formatShare } from '../shared/format';
import type { Signal } from '../shared/signals';
import { heatmap, type Position } from './heatmap';

export type MatrixUnit = 'counts' | 'shares';

export interface MatrixCell {
  readonly actual: number;
  readonly predicted: number;
}

export interface ConfusionSpec extends Pick<CardSpec, 'title' | 'subtitle' | 'controls' | 'footer'> {
  readonly classes: readonly string[];
  readonly confusion: Confusion;
  readonly unit: MatrixUnit;
  readonly picked?: MatrixCell;
  /** Keeps it to this many pixels and to half a row, by showing only the largest classes. */
  readonly height?: number;
  onPick?(cell: MatrixCell): void;
}

const EXPLANATION =
  'Each row is a true class and each column what the model predicted, so the diagonal is right and everything else is a mistake. Shading follows the share of the true class, so a rare class shows as clearly as a common one.';

/** Past this, a cell is too small to see or to click. */
const MOST_CLASSES = 100;
/** Past this, the counts no longer fit their cells in half a row. */
export const MOST_CLASSES_IN_HALF_A_ROW = 12;
const MOST_CLASSES_AT_A_GLANCE = 8;

export function unitSwitch(unit: Signal<MatrixUnit>): HTMLElement {
  const choices = [
    { value: 'counts', label: 'Counts' },
    { value: 'shares', label: 'Shares' },
  ] as const;
  return segmented<MatrixUnit>('Matrix unit', choices, unit.get(), unit.set);
}

export function confusionCard(spec: ConfusionSpec): HTMLElement {
  const { classes, confusion, unit, picked, onPick } = spec;
  const sum = (counts: readonly number[]): number => counts.reduce((a, b) => a + b, 0);
  const totals = confusion.map(sum);
  const shown = [...classes.keys()]
    .sort((a, b) => totals[b] - totals[a])
    .slice(0, spec.height ? MOST_CLASSES_AT_A_GLANCE : MOST_CLASSES)
    .sort((a, b) => a - b);
  const labels = shown.map((k) => classes[k]);
  const cellAt = ({ column, row }: Position): MatrixCell => ({ actual: shown[row], predicted: shown[column] });
  const shareOf = (actual: number, predicted: number): number => confusion[actual][predicted] / (totals[actual] || 1);
  const wide = shown.length > MOST_CLASSES_IN_HALF_A_ROW;
  const right = confusion.reduce((count, row, k) => count + row[k], 0);

  const { element, picture } = heatmap({
    key: spec.title,
    alternative: `Confusion matrix: ${formatCount(right)} of ${countOf(sum(totals), 'row')} are predicted correctly.`,
    axes: { x: 'Predicted class', y: 'True class' },
    height: spec.height ?? Math.min(820, Math.max(200, 90 + shown.length * (shown.length > 24 ? 14 : 22))),
    columns: labels,
    rows: labels,
    cells: shown.flatMap((actual, row) =>
      shown.map((predicted, column) => {
        const [count, share] = [confusion[actual][predicted], shareOf(actual, predicted)];
        const text = unit === 'counts' ? formatCount(count) : formatShare(share, shown.length > 4 ? 0 : 1);
        // The floor keeps a single mistake visible among thousands of rows.
        return { column, row, shade: count ? 0.08 + 0.92 * share : null, text: wide && !count ? '' : text };
      }),
    ),
    marked:
      picked && shown.includes(picked.actual) && shown.includes(picked.predicted)
        ? { row: shown.indexOf(picked.actual), column: shown.indexOf(picked.predicted) }
        : undefined,
    describe(position) {
      const { actual, predicted } = cellAt(position);
      return [
        `True: ${classes[actual]}, predicted: ${classes[predicted]}`,
        `${countOf(confusion[actual][predicted], 'row')}, ${formatShare(shareOf(actual, predicted))} of the true class`,
      ];
    },
    onPick: onPick && ((position) => onPick(cellAt(position))),
  });
  const cut =
    shown.length < classes.length &&
    `The ${shown.length} largest of ${formatCount(classes.length)} classes; the CSV has them all. `;
  const sheet = () => ({
    columns: ['true class \\ predicted class', ...classes],
    rows: confusion.map((row, k) => [
      classes[k],
      ...row.map((count, j) => (unit === 'counts' ? count : shareOf(k, j))),
    ]),
  });
  const footer = cut || spec.footer ? [cut, spec.footer] : undefined;
  return card({ ...spec, explanation: EXPLANATION, wide, sheet, footer }, element, picture);
}
