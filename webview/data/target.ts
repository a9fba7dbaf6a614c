import { countOf, formatCount } from '../../core/foundation/base/text';
import type { CallResult } from '../../core/hosts/engine/protocol';
import { remembered } from '../shared/channel';
import { dropdown, section, segmented } from '../shared/controls';
import type { Child } from '../shared/dom';
import { formatShare, shorten } from '../shared/format';
import { cardGrid } from '../shared/layout';
import { answered } from './answers';
import { distributionCard } from './distribution-card';
import type { TableOverview, ChosenTarget } from './messages';
import { spreadLine } from './spread-text';

const CLASSES =
  'Each bar counts the rows of one class. When one class dominates, always guessing it already scores a high accuracy, so judge models by recall or ROC AUC too.';

const chosen = remembered<ChosenTarget | undefined>('target', undefined);

/** The user's choice while the table still allows it, and otherwise the best guess. */
export function targetOf({ targets }: TableOverview): ChosenTarget | undefined {
  const choice = chosen.get();
  const known = targets.find(({ name }) => name === choice?.name);
  const target = known ?? targets.at(0);
  return target && { name: target.name, task: known?.eitherTask ? choice!.task : target.task };
}

export function targetSection(overview: TableOverview, onChange: () => void): Child {
  const target = targetOf(overview);
  if (!target) return undefined;
  const choose = (choice: ChosenTarget): void => {
    chosen.set({ name: choice.name, task: choice.task });
    onChange();
  };
  const current = overview.targets.find(({ name }) => name === target.name)!;
  const choices = overview.targets.map((value) => ({ value, label: shorten(value.name, 60) }));
  const tasks = [
    { value: 'classification', label: 'Classes' },
    { value: 'regression', label: 'Number' },
  ] as const;
  return section(
    'Target',
    [
      current.eitherTask && segmented('Treat the target as', tasks, target.task, (task) => choose({ ...target, task })),
      dropdown('Predict', choices, current, choose),
    ],
    answered({ kind: 'exploreTarget', target }, (picture) => cardGrid(targetCard(picture, overview.rows))),
  );
}

function targetCard({ name, missing, distribution, spread }: CallResult<'exploreTarget'>, rows: number): HTMLElement {
  const footer = missing > 0 && `${countOf(missing, 'row')} with no target will be left out of training.`;
  if (distribution.kind === 'histogram') {
    return distributionCard(distribution, {
      name,
      title: 'Target histogram',
      subtitle: spread && spreadLine(spread),
      footer,
    });
  }
  const { values, others } = distribution;
  const share = (count: number) => formatShare(count / (rows - missing));
  const [largest, smallest] = [values[0], values.at(-1)!];
  const subtitle = [
    `${formatCount(values.length + others.values)} classes`,
    `largest “${shorten(largest.label)}” ${share(largest.count)}`,
    ...(others.values ? [] : [`smallest “${shorten(smallest.label)}” ${share(smallest.count)}`]),
  ].join(' · ');
  return distributionCard(distribution, { name, title: 'Class distribution', explanation: CLASSES, subtitle, footer });
}
