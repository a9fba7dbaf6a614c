import { formatScore } from '../../core/learn/evaluation/metrics/registry';
import { formatCount } from '../../core/foundation/base/text';
import type { ClassLine, ClassReport } from '../../core/views/report/class-report';
import { MOST_CLASSES_IN_HALF_A_ROW, type MatrixCell } from '../figures/confusion';
import { card } from '../shared/card';
import { badge, link, term } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatAlignedShare } from '../shared/format';
import { dataTable, type TableColumn } from '../shared/table';
import type { Setup } from './view';

interface NamedLine extends ClassLine {
  readonly name: string;
  /** Set on an average. */
  readonly explanation?: string;
}

const MEASURES = [
  [
    'precision',
    'Precision',
    'Of the rows given this class, the share that really are of it. High precision means few false alarms.',
  ],
  ['recall', 'Recall', 'Of the rows of this class, the share that the model found. High recall means few misses.'],
  ['f1', 'F1', 'The harmonic mean of precision and recall. It is high only when both are.'],
  ['support', 'Support', 'The number of rows that are of this class. Scores that rest on few rows are unsteady.'],
] as const;

const MACRO = 'The plain mean over the classes. A rare class counts as much as a common one.';
const WEIGHTED = 'The mean over the classes, each weighted by its support. The common classes dominate it.';

export function classTableCard({ classes, positive }: Setup, report: ClassReport, subtitle: string): HTMLElement {
  const rows = report.classes.map((line, k): NamedLine => ({ ...line, name: classes[k] }));
  const footer = [
    { ...report.macro, name: 'Macro average', explanation: MACRO },
    { ...report.weighted, name: 'Weighted average', explanation: WEIGHTED },
  ];
  const nameCell = ({ name, explanation }: NamedLine): Child =>
    explanation
      ? term(name, explanation)
      : [h('span', { attributes: { title: name } }, name), name === positive && [' ', badge('positive')]];
  const columns: TableColumn<NamedLine>[] = [
    { title: 'Class', class: 'label', sortBy: ({ name }) => name, cell: nameCell },
    ...MEASURES.map(([key, title, explain]) => ({
      title,
      explain,
      numeric: true,
      sortBy: (line: NamedLine) => line[key],
      cell: (line: NamedLine) => (key === 'support' ? formatCount : formatScore)(line[key]),
    })),
  ];
  return card(
    {
      title: 'Scores by class',
      explanation:
        'Precision, recall and F1 with each class in turn taken as the one to find. Look for a class whose scores fall well below the averages.',
      subtitle: `${subtitle}, accuracy ${formatScore(report.accuracy)}`,
      sheet: () => ({
        columns: ['class', ...MEASURES.map(([key]) => key)],
        rows: [...rows, ...footer].map((line) => [line.name, ...MEASURES.map(([key]) => line[key])]),
      }),
    },
    dataTable({ label: 'Scores by class', columns, rows, footer, pageSize: 12 }),
  );
}

interface Mistake extends MatrixCell {
  readonly count: number;
  readonly share: number;
}

export function mistakesCard(
  classes: readonly string[],
  report: ClassReport,
  subtitle: string,
  onPick?: (cell: MatrixCell) => void,
): Child {
  const mistakes = report.confusion
    .flatMap((row, actual) =>
      row.flatMap((count, predicted): Mistake[] =>
        count && actual !== predicted
          ? [{ actual, predicted, count, share: count / report.classes[actual].support }]
          : [],
      ),
    )
    .sort((a, b) => b.count - a.count);
  if (mistakes.length === 0) return undefined;
  const pick = ({ actual, predicted }: Mistake): void => {
    onPick?.({ actual, predicted });
    requestAnimationFrame(() => document.querySelector('.cell-rows')?.scrollIntoView({ block: 'center' }));
  };
  const columns: TableColumn<Mistake>[] = [
    { title: 'True', class: 'label', cell: ({ actual }) => classes[actual] },
    { title: 'Predicted', class: 'label', cell: ({ predicted }) => classes[predicted] },
    {
      title: 'Of the class',
      numeric: true,
      sortBy: ({ share }) => share,
      cell: ({ share }) => formatAlignedShare(share),
    },
    {
      title: 'Rows',
      numeric: true,
      sortBy: ({ count }) => count,
      cell: (mistake) => (onPick ? link(formatCount(mistake.count), () => pick(mistake)) : formatCount(mistake.count)),
    },
  ];
  return card(
    {
      title: 'Commonest mistakes',
      explanation:
        'The pairs of classes that the model mixes up most often. A pair near the top may need a column that tells the two apart, or may really be one class.',
      subtitle,
      sheet: () => ({
        columns: ['true', 'predicted', 'rows', 'share of the true class'],
        rows: mistakes.map(({ actual, predicted, count, share }) => [
          classes[actual],
          classes[predicted],
          count,
          share,
        ]),
      }),
    },
    dataTable({
      label: 'Commonest mistakes',
      columns,
      rows: mistakes,
      pageSize: classes.length > MOST_CLASSES_IN_HALF_A_ROW ? 14 : 8,
      onRowClick: onPick && pick,
    }),
  );
}
