import type { Answer, Query } from '../../core/views/report/queries';
import { card, type CardSpec } from '../shared/card';
import { busy, notice } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatShare } from '../shared/format';
import type { Signal } from '../shared/signals';
import { button } from '../shared/toolkit';
import { mutedLine } from '../shared/layout';
import type { ReportView } from './view';

interface Request<Value> {
  readonly card: CardSpec;
  readonly offer: string;
  /** The button's text. */
  readonly action: string;
  /** What it is doing meanwhile, such as `Fitting`. */
  readonly working: string;
  draw(answer: Value): Child;
}

/** A figure that takes long enough to wait for a button. `requested` holds the models that it has been asked for. */
export function onRequest<Kind extends 'importance' | 'learning'>(
  view: ReportView,
  query: Query & { kind: Kind; model: string },
  requested: Signal<readonly string[]>,
  { card: spec, offer, action, working, draw }: Request<Answer<Kind>>,
): Child {
  const { model, kind: key } = query;
  const forget = (): void => view.answers.withdraw(query);
  const withdraw = (): void => {
    requested.set(requested.get().filter((name) => name !== model));
    forget();
  };
  const invitation = (...content: Child[]): HTMLElement => card(spec, h('div', { class: 'invitation' }, content));
  if (!requested.get().includes(model)) {
    const request = (): void => requested.set([...requested.get(), model]);
    return invitation(mutedLine(offer), button(action, request, { key }));
  }
  const reply = view.answers.ask<Kind>(query);
  if (reply.state === 'done') return draw(reply.value);
  if (reply.state === 'failed') return invitation(notice('error', reply.message), button('Try Again', forget, { key }));
  const progress = reply.progress ? ` ${formatShare(reply.progress[0] / reply.progress[1], 0)}` : '';
  return invitation(busy(`${working}…${progress}`), button('Cancel', withdraw, { key }));
}
