import { fork } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { built } from './project';

/** Forks the built engine as the extension does. `options` go to `fork`. */
export function startEngine(options = {}) {
  const child = fork(built('engine.js'), { execArgv: [], serialization: 'advanced', ...options });
  onTestFinished(() => void child.kill('SIGKILL'));
  const calls = new Map();
  const cancel = (id) => child.send({ kind: 'cancel', id });
  child.on('message', (message) => {
    const { resolve, reject, onEvent } = calls.get(message.id);
    if (message.kind === 'event') onEvent?.(message.event, () => cancel(message.id));
    else if (message.kind === 'result') resolve(message.result);
    else reject(new Error(message.error.reason ?? message.error.message ?? message.error.kind));
  });
  child.on('exit', (status, signal) => {
    // A test that ends the engine itself is not waiting for answers.
    if (status === 0 || child.killed) return;
    for (const { reject } of calls.values()) reject(new Error(`The engine ended with ${status ?? signal}.`));
  });
  const call = (name, args, { trusted = true, onEvent, signal } = {}) =>
    new Promise((resolve, reject) => {
      const id = calls.size + 1;
      calls.set(id, { resolve, reject, onEvent });
      child.send({ kind: 'call', id, name, args, trusted });
      signal?.addEventListener('abort', () => cancel(id));
    });
  return { child, call };
}
