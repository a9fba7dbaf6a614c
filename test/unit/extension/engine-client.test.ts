import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { CancelledError, InputError } from '../../../core/foundation/base/errors';
import { EngineClient } from '../../../extension/services/engine-client';

// Stands in for the engine, and misbehaves on request.
const STAND_IN = `
const waiting = new Set();
process.on('message', ({ kind, id, name, args, trusted }) => {
  const answer = (result) => process.send({ kind: 'result', id, result });
  if (kind === 'cancel') return waiting.has(id) && answer('what finished');
  if (name === 'echo') return answer({ args, trusted, pid: process.pid });
  if (name === 'mistake') return process.send({ kind: 'error', id, error: { kind: 'input', reason: 'No.', place: args } });
  if (name === 'die') process.exit(7);
  if (name === 'save') setTimeout(() => answer('saved'), 1500);
  if (name === 'wait') waiting.add(id);
  process.send({ kind: 'event', id, event: 'begun' });
  while (name === 'spin');
});`;

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-client-'));
const script = join(folder, 'engine.cjs');
writeFileSync(script, STAND_IN);

let client;
let trusted;
beforeEach(() => {
  trusted = true;
  client = new EngineClient({ script, log: { info() {}, warn() {} }, isTrusted: () => trusted });
});
afterEach(() => client.dispose());
afterAll(() => rmSync(folder, { recursive: true, maxRetries: 5 }));

/** Options that cancel a call as soon as the engine has begun it. */
function cancelOnceBegun(options = {}) {
  let cancel;
  const onCancellationRequested = (listener) => ((cancel = listener), { dispose() {} });
  return { ...options, token: { isCancellationRequested: false, onCancellationRequested }, onEvent: () => cancel() };
}

const enginePid = async () => (await client.call('echo', {})).pid;
const ended = (pid) => vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), 30_000);

test('NaN and typed arrays cross unchanged, with the trust of the moment', async () => {
  const args = { missing: NaN, values: Float64Array.of(1, Infinity) };
  expect(await client.call('echo', args)).toMatchObject({ args, trusted: true });
  trusted = false;
  expect(await client.call('echo', args)).toMatchObject({ trusted: false });
});

test('a mistake arrives as an InputError with its place', async () => {
  const place = { file: 'a.csv', line: 3 };
  const error = await client.call('mistake', place).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.place).toEqual(place);
});

test('when the engine dies every waiting call says so, and the next one starts another', async () => {
  const first = await enginePid();
  const results = await Promise.allSettled([client.call('wait', {}), client.call('die', {})]);
  expect(results.map(({ reason }) => reason.message)).toEqual(
    Array(2).fill(expect.stringMatching(/stopped \(exit status 7\)/)),
  );
  expect(await enginePid()).not.toBe(first);
});

test('a cancelled call returns what the engine answers', async () => {
  expect(await client.call('wait', {}, cancelOnceBegun())).toBe('what finished');
});

test('an engine that ignores a cancellation is killed only for work that asks for it', async () => {
  const pid = await enginePid();
  await expect(client.call('ignore', {}, cancelOnceBegun())).rejects.toThrow(CancelledError);
  expect(await enginePid()).toBe(pid);

  await expect(client.call('spin', {}, cancelOnceBegun({ killIfStuck: true }))).rejects.toThrow(CancelledError);
  await ended(pid);
  expect(await enginePid()).not.toBe(pid);
});

test('an engine that is saving what finished is not killed for it', async () => {
  expect(await client.call('save', {}, cancelOnceBegun({ killIfStuck: true, isSaving: () => true }))).toBe('saved');
});

test('disposing ends the engine, and starts no other', async () => {
  const pid = await enginePid();
  client.dispose();
  await ended(pid);
  await expect(client.call('echo', {})).rejects.toThrow(CancelledError);
});
