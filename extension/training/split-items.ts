// The guided flow's question about the split. The first row is the answer that Enter gives.
import * as vscode from 'vscode';
import { joinWords } from '../../core/foundation/base/text';
import type { CallArgs, CallResult } from '../../core/hosts/engine/protocol';
import { METRICS } from '../../core/learn/evaluation/metrics/registry';
import { withoutIcons } from '../services/plain-text';
import type { FlowItem } from './flow-items';

type Offer = CallResult<'suggestSetup'>['splits'][number];
type Answer = NonNullable<CallArgs<'createPipeline'>['split']>;

const ICONS = { group: 'organization', order: 'history', shuffle: 'arrow-swap' };

const unseenOf = ({ kind, subject }: Offer): string => (kind === 'group' ? `new ${subject}` : 'the future');

export function splitQuestion(offers: readonly Offer[]): string {
  const known = offers.every(({ kind }) => kind === 'group') ? 'these' : 'the same period';
  return `Will you predict for ${joinWords(offers.map(unseenOf), 'or')}, or for ${offers.length > 1 ? 'rows like these' : known}?`;
}

export function splitItems(offers: readonly Offer[], chosen?: Answer): FlowItem<Answer>[] {
  const row = (value: Answer, label: string, how: string, { metric }: Offer, score: number): FlowItem<Answer> => ({
    value,
    label: withoutIcons(label[0].toUpperCase() + label.slice(1)),
    iconPath: new vscode.ThemeIcon(ICONS[value.kind]),
    detail: withoutIcons(`${how} · ${METRICS[metric].label} about ${score.toFixed(2)} in a quick trial`),
    picked: value.kind === chosen?.kind,
  });
  const strict = (offer: Offer): FlowItem<Answer> => {
    const { kind, column } = offer;
    const how = kind === 'group' ? `Keep each “${column}” on one side` : `Test on the latest rows by “${column}”`;
    return row({ kind, column }, unseenOf(offer), how, offer, offer.strict);
  };
  const [first] = offers;
  const known = first.kind === 'group' ? `the same ${first.subject}` : 'the same period';
  const [top, ...rest] = [
    ...offers.filter(({ isPresumed }) => isPresumed).map(strict),
    row(
      { kind: 'shuffle' },
      offers.length > 1 ? 'rows like these' : known,
      'Test on shuffled rows',
      first,
      first.shuffled,
    ),
    ...offers.filter(({ isPresumed }) => !isPresumed).map(strict),
  ];
  return [{ ...top, description: first.isPresumed ? 'recommended' : 'usual' }, ...rest];
}
