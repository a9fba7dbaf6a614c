import type { CallResult } from '../../core/hosts/engine/protocol';
import { Answers } from '../shared/answers';
import { connect } from '../shared/channel';
import { busy, goToLine, notice } from '../shared/controls';
import { fill, h, type Child } from '../shared/dom';
import type { FromDataPage, Question, ToDataPage } from './messages';

type Results = { [Kind in Question['kind']]: CallResult<Kind> };

export const send = (message: FromDataPage): void => post(message);

let post: (message: FromDataPage) => void;
let answers = new Answers<Results, Question>(send);
let fileName = '';
/** The elements whose answers have not come. `draw` is false while that is still so. */
let waiting: { readonly element: HTMLElement; readonly question: Question; draw(): boolean }[] = [];

/** `onFile` is called at the start, and whenever the answers so far have gone stale. */
export function listen(onFile: (name: string) => void): void {
  post = connect<ToDataPage, FromDataPage>((message) => {
    if (message.kind === 'file') {
      [answers, waiting, fileName] = [new Answers(send), [], message.name];
      return onFile(message.name);
    }
    answers.receive(message);
    const undrawn = waiting.splice(0).filter(({ draw }) => !draw());
    waiting.push(...undrawn);
    withdrawUnwanted();
  });
}

/** Paging quickly through a large table would otherwise leave the engine busy with pages that are gone. */
function withdrawUnwanted(): void {
  const gone = waiting.filter(({ element }) => !element.isConnected);
  waiting = waiting.filter(({ element }) => element.isConnected);
  const wanted = new Set(waiting.map(({ question }) => JSON.stringify(question)));
  for (const { question } of gone) if (!wanted.has(JSON.stringify(question))) answers.withdraw(question);
}

/** An element that shows `meanwhile`, and then the answer. */
export function answered<Kind extends Question['kind']>(
  question: Question & { kind: Kind },
  show: (value: Results[Kind]) => Child,
  meanwhile: Child = busy('Working…'),
): HTMLElement {
  const element = h('div', { attributes: { 'aria-busy': true } }, meanwhile);
  const draw = (): boolean => {
    const reply = answers.ask<Kind>(question);
    if (reply.state === 'waiting') return false;
    element.removeAttribute('aria-busy');
    fill(element, reply.state === 'done' ? show(reply.value) : notice('error', reply.message, lineLink(reply.line)));
    return true;
  };
  if (!draw()) waiting.push({ element, question, draw });
  return element;
}

export function lineLink(line: number | undefined): Child {
  return line !== undefined && [' ', goToLine(fileName, line, () => send({ kind: 'open', line }))];
}
