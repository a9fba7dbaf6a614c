import { hasLines } from '../../core/foundation/base/file-names';
import type { CallResult } from '../../core/hosts/engine/protocol';
import { connect } from '../shared/channel';
import { busy, link, notice } from '../shared/controls';
import { fill, h, type Child } from '../shared/dom';
import type { FromDataPage, Question, ToDataPage } from './messages';

type Reply = Exclude<ToDataPage, { kind: 'file' }>;

interface Asked {
  readonly id: number;
  reply?: Reply;
  waiting: { readonly element: HTMLElement; draw(reply: Reply): void }[];
}

const asked = new Map<string, Asked>();
let lastId = 0;
let fileName = '';
let post: (message: FromDataPage) => void;

export const send = (message: FromDataPage): void => post(message);

/** `onFile` is called at the start, and whenever the answers so far have gone stale. */
export function listen(onFile: (name: string) => void): void {
  post = connect<ToDataPage, FromDataPage>((message) => {
    if (message.kind === 'file') {
      asked.clear();
      fileName = message.name;
      return onFile(message.name);
    }
    const entry = [...asked.values()].find(({ id }) => id === message.id);
    if (!entry) return;
    entry.reply = message;
    for (const { draw } of entry.waiting.splice(0)) draw(message);
    forgetUnwanted();
  });
}

/** Paging quickly through a large table would otherwise leave the engine busy with pages that are gone. */
function forgetUnwanted(): void {
  for (const [key, { id, reply, waiting }] of asked) {
    if (reply || waiting.some(({ element }) => element.isConnected)) continue;
    asked.delete(key);
    send({ kind: 'forget', id });
  }
}

/** An element that shows `meanwhile`, and then the answer. A question goes to the host only once. */
export function answered<Asking extends Question>(
  question: Asking,
  show: (value: CallResult<Asking['call']>) => Child,
  meanwhile: Child = busy('Working…'),
): HTMLElement {
  const element = h('div', { attributes: { 'aria-busy': true } }, meanwhile);
  const draw = (reply: Reply): void => {
    element.removeAttribute('aria-busy');
    fill(element, reply.kind === 'answer' ? show(reply.value as CallResult<Asking['call']>) : refusal(reply));
  };
  const key = JSON.stringify(question);
  let entry = asked.get(key);
  if (!entry) {
    asked.set(key, (entry = { id: ++lastId, waiting: [] }));
    send({ kind: 'ask', id: entry.id, question });
  }
  if (entry.reply) draw(entry.reply);
  else entry.waiting.push({ element, draw });
  return element;
}

function refusal({ reason, line }: Reply & { kind: 'refusal' }): Child {
  return notice(
    'error',
    reason,
    line !== undefined && [
      ' ',
      link(`${hasLines(fileName) ? 'Go to line' : 'Show row'} ${line}`, () => send({ kind: 'open', line })),
    ],
  );
}
