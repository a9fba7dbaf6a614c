// The rows of each step of the guided flow. The first row, or the ticks as they start, is always a good answer.
import * as vscode from 'vscode';
import type { Task } from '../../core/foundation/base/params';
import { countOf, formatCount, clipped } from '../../core/foundation/base/text';
import type { ColumnType } from '../../core/table/table';
import type { CallResult } from '../../core/hosts/engine/protocol';
import { withoutIcons } from '../services/plain-text';

type Description = CallResult<'describeTable'>;
type Column = Description['columns'][number];
type Suggestion = CallResult<'suggestSetup'>;

export type EffortChoice = 'quick' | 'thorough' | 'choose';

/** A separator has no value. */
export interface FlowItem<Value> extends vscode.QuickPickItem {
  readonly value?: Value;
}

const TYPE_ICONS: Record<ColumnType, string> = {
  numeric: 'symbol-numeric',
  categorical: 'tag',
  date: 'calendar',
  text: 'symbol-text',
};

/** In characters, to fit a Quick Pick's row at its usual width. */
const LONGEST_EXAMPLE = 24;
const LONGEST_DETAIL = 75;

const hasDetail = ({ detail }: vscode.QuickPickItem): boolean => Boolean(detail);

function section<Value>(label: string, items: FlowItem<Value>[]): FlowItem<Value>[] {
  return items.length ? [{ label, kind: vscode.QuickPickItemKind.Separator }, ...items] : [];
}

function columnItem({ name, type, distinct, examples }: Column): FlowItem<string> {
  const shown = examples.map((text) => clipped(text, LONGEST_EXAMPLE));
  const values = shown.join(', ') + (distinct > shown.length ? ', …' : '');
  return {
    value: name,
    label: withoutIcons(name),
    description: withoutIcons(`${type} · ${values || 'empty'}`),
    iconPath: new vscode.ThemeIcon(TYPE_ICONS[type]),
  };
}

export function targetItems({ columns }: Description, chosen?: string): FlowItem<string>[] {
  const items = columns.map((column) => ({
    ...columnItem(column),
    detail: column.unfit,
    picked: column.name === chosen,
  }));
  const fit = items.filter(({ detail }) => !detail);
  return [
    ...section('best guess', fit.slice(0, 1)),
    ...section('other columns', fit.slice(1)),
    ...section('cannot be predicted', items.filter(hasDetail)),
  ];
}

export interface TaskChoice {
  readonly task: Task;
  /** Set where it is not the one suggested. */
  readonly positive?: string;
}

export function taskItems(
  { task, tasks, classes, positive, negative }: Suggestion,
  chosen: Partial<TaskChoice>,
): FlowItem<TaskChoice>[] {
  const labels =
    task === 'classification' && classes ? `one of ${formatCount(classes)} classes` : 'each value as a class';
  const classifying = (label: string | undefined) => ({
    label: 'Classification',
    iconPath: new vscode.ThemeIcon(TYPE_ICONS.categorical),
    detail: withoutIcons(`Predict ${labels}${label === undefined ? '' : `, with “${label}” as the one to find`}`),
  });
  const rows = {
    classification: classifying(positive),
    regression: {
      label: 'Regression',
      iconPath: new vscode.ThemeIcon(TYPE_ICONS.numeric),
      detail: 'Predict a number, where a near miss is better than a far one',
    },
  };
  const items: FlowItem<TaskChoice>[] = [
    { ...rows[task], value: { task }, description: 'inferred from its values' },
    ...(negative === undefined
      ? []
      : [{ ...classifying(negative), value: { task, positive: negative }, description: 'the other way round' }]),
    ...tasks.filter((other) => other !== task).map((other) => ({ ...rows[other], value: { task: other } })),
  ];
  return items.map((item) => ({
    ...item,
    picked: item.value!.task === chosen.task && item.value!.positive === chosen.positive,
  }));
}

export function columnItems(
  features: readonly Column[],
  { leaveOut }: Suggestion,
  chosen?: string[],
): FlowItem<string>[] {
  const reasons = new Map(leaveOut.map(({ column, reason }) => [column, reason]));
  const ticked = new Set(chosen ?? reasons.keys());
  const items = features.map((column) => {
    const reason = reasons.get(column.name);
    return {
      ...columnItem(column),
      detail: reason && withoutIcons(asRowDetail(reason)),
      picked: ticked.has(column.name),
    };
  });
  const kept = items.filter(({ detail }) => !detail);
  return [
    ...section('better left out', items.filter(hasDetail)),
    ...section(`${countOf(kept.length, 'column')} to learn from`, kept),
  ];
}

/** A reason reads like `is an ID (every value differs)`. The part in brackets is dropped if it would not fit. */
function asRowDetail(reason: string): string {
  return `It ${reason.length > LONGEST_DETAIL ? reason.replace(/ \([^()]*\)$/, '') : reason}`;
}

export function effortItems({ sample }: Suggestion, chosen?: EffortChoice): FlowItem<EffortChoice>[] {
  const pace = sample ? `on a sample of ${countOf(sample, 'row')}` : 'usually in seconds';
  const row = (value: EffortChoice, label: string, icon: string, detail: string): FlowItem<EffortChoice> => ({
    value,
    label,
    detail,
    iconPath: new vscode.ThemeIcon(icon),
    description: value === 'quick' ? 'recommended' : undefined,
    picked: value === chosen,
  });
  return [
    row('quick', 'Quick', 'zap', `A blend of boosted trees, extra trees and a linear model, ${pace}`),
    row(
      'thorough',
      'Thorough',
      'telescope',
      'Slower boosting, a wide search and a neural network; about five times as long',
    ),
    row('choose', 'Choose models…', 'checklist', 'Pick them yourself from a list'),
  ];
}

export function modelItems({ models }: Suggestion, chosen?: string[]): FlowItem<string>[] {
  return models.map(({ name, type, summary, quick }) => ({
    value: name,
    label: name,
    description: type,
    detail: summary,
    picked: chosen?.includes(name) ?? quick,
  }));
}
