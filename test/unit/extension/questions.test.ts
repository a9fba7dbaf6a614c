import { setImmediate as settle } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { Questions } from '../../../extension/panels/questions';

vi.mock('vscode', () => import('./editor-stand-in'));

function questionsWith(traits) {
  const [begun, posted] = [[], []];
  const answer = (query, { token }) =>
    new Promise((resolve) => (token.isCancellationRequested ? resolve() : begun.push({ query, token, resolve })));
  const questions = new Questions({ answer, ...traits }, ({ id, reply }) => posted.push([id, reply.value]), console);
  return { questions, begun, posted, ask: (id, query) => questions.receive({ kind: 'ask', id, query }) };
}

test('a page that returns gets a kept answer under its new number, and none under its old', async () => {
  const { questions, begun, posted, ask } = questionsWith({ isKept: (query) => query === 'slow' });
  ask(1, 'slow');
  ask(2, 'brief');
  questions.forgetPage();
  for (const { query, resolve } of begun) resolve(`${query} answer`);
  await settle();
  ask(2, 'slow');
  ask(3, 'brief');
  await settle();
  expect(posted).toEqual([[2, 'slow answer']]);
  expect(begun.map(({ query }) => query)).toEqual(['slow', 'brief', 'brief']);
});

test('questions that take turns go one at a time, and a withdrawn one loses its turn', async () => {
  const { questions, begun, posted, ask } = questionsWith({ takesTurns: () => true });
  ['a', 'b', 'c'].forEach((query, id) => ask(id, query));
  await settle();
  for (const id of [0, 1]) questions.receive({ kind: 'withdraw', id });
  expect(begun).toMatchObject([{ query: 'a', token: { isCancellationRequested: false } }]);
  begun[0].resolve('A');
  await settle();
  begun[1].resolve('C');
  await settle();
  expect([begun.map(({ query }) => query), posted]).toEqual([['a', 'c'], [[2, 'C']]]);
});

test('shared work stops only when the last of its askers withdraws', () => {
  const { questions, begun, ask } = questionsWith({});
  ask(1, 'same');
  ask(2, 'same');
  questions.receive({ kind: 'withdraw', id: 1 });
  expect(begun).toMatchObject([{ token: { isCancellationRequested: false } }]);
  questions.receive({ kind: 'withdraw', id: 2 });
  expect(begun[0].token.isCancellationRequested).toBe(true);
});
