import { fork } from 'node:child_process';
import { dirname, join } from 'node:path';

/** An engine of its own, as the extension starts it. `onEvent` hears what its calls emit. */
export function startEngine(bench, onEvent = () => {}) {
  const child = fork(join(dirname(bench.cli), 'engine.js'), { execArgv: [], serialization: 'advanced' });
  const calls = [];
  child.on('message', ({ id, kind, result, error, event }) => {
    if (kind === 'event') onEvent(event);
    if (kind === 'result') calls[id].resolve(result);
    if (kind === 'error') calls[id].reject(new Error(error.reason ?? error.message));
  });
  const call = (name, args) =>
    new Promise((resolve, reject) =>
      child.send({ kind: 'call', id: calls.push({ resolve, reject }) - 1, name, args, trusted: true }),
    );
  const stop = () => new Promise((resolve) => child.once('exit', resolve).disconnect());
  return { call, stop };
}
