// The guided flow's question about the split. The first row is the answer that Enter gives.
import * as vscode from 'vscode';
import { joinWords } from '../../core/foundation/base/text';
import type { CallArgs, CallResult } from '../../core/hosts/engine/protocol';
import { METRICS } from '../../core/learn/evaluation/metrics/registry';
import { withoutIcons } from '../services/plain-text';
import type { FlowItem } from './flow-items';

type Offer = CallResult<'suggestSetup'>['splits'][number];
type Answer = NonNullable<CallArgs<'createPipeline'>['split']>;

interface Choice {
  readonly value: Answer;
  readonly label: string;
  readonly icon: string;
  readonly detail: string;
}

export function splitQuestion(offers: readonly Offer[]): string {
  const group = offers.find(({ kind }) => kind === 'group');
  if (!group) return 'Will you predict for the future, or for the same period?';
  return offers.length > 1
    ? `Will you predict later periods of these ${group.subject}, new ones, or both?`
    : `Will you predict for new ${group.subject}, or for these?`;
}

export function splitItems(offers: readonly Offer[], chosen?: Answer): FlowItem<Answer>[] {
  const [first] = offers;
  const group = offers.find((offer) => offer.kind === 'group');
  const order = offers.find((offer) => offer.kind === 'order');
  const inTrial = ({ metric }: Offer, score: number): string =>
    `${METRICS[metric].label} about ${score.toFixed(2)} in a quick trial`;
  const strict = (offer: Offer): Choice =>
    offer.kind === 'group'
      ? {
          value: { kind: 'group', column: offer.column },
          label: `New ${offer.subject}`,
          icon: 'organization',
          detail: `Keep each “${offer.column}” on one side · ${inTrial(offer, offer.strict)}`,
        }
      : {
          value: { kind: 'order', column: offer.column },
          label: group ? `Later periods of these ${group.subject}` : 'The future',
          icon: 'history',
          detail: `Test on ${latestRows(offer.column)} · ${inTrial(offer, offer.strict)}`,
        };
  const both: Choice | undefined = group &&
    order && {
      value: { kind: 'both', group: group.column, order: order.column },
      label: `Both: later periods of new ${group.subject}`,
      icon: 'combine',
      detail: 'The strictest test, which leaves some rows unused',
    };
  const shuffled: Choice = {
    value: { kind: 'shuffle' },
    label: both ? 'Rows like these' : group ? `The same ${group.subject}` : 'The same period',
    icon: 'arrow-swap',
    detail: `Test on shuffled rows · ${inTrial(first, first.shuffled)}`,
  };
  const choices = first.isPresumed
    ? [...offers.map(strict), ...(both ? [both] : []), shuffled]
    : [shuffled, ...offers.map(strict)];
  return choices.map(({ value, label, icon, detail }, at) => ({
    value,
    label: withoutIcons(label),
    iconPath: new vscode.ThemeIcon(icon),
    detail: withoutIcons(detail),
    picked: value.kind === chosen?.kind,
    ...(at === 0 && { description: first.isPresumed ? 'recommended' : 'usual' }),
  }));
}

function latestRows(order: Offer['column']): string {
  if (order === true) return 'the last rows of the file';
  return `the latest rows by ${joinWords([order].flat().map((name) => `“${name}”`))}`;
}
