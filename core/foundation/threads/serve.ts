import { parentPort, workerData } from 'node:worker_threads';
import { packError } from '../base/errors';
import { helpCrew, workerThreads } from './crew';
import type { FromWorker, ToWorker, WorkerSetup } from './messages';
import { taskNamed } from './task';

/** Turns this worker thread into a member of the pool that started it. */
export function servePool(): void {
  const pool = parentPort!;
  const setup = workerData as WorkerSetup;
  const commons = new Map<number, unknown>();
  const threads = workerThreads(setup, (call, ports) =>
    pool.postMessage({ kind: 'recruit', call, ports } satisfies FromWorker, ports),
  );

  pool.on('message', async (message: ToWorker) => {
    if (message.kind === 'common') {
      commons.set(message.key, message.value);
    } else if (message.kind === 'join') {
      helpCrew(message.call, message.port, setup);
      pool.postMessage({ kind: 'left', port: message.port } satisfies FromWorker, [message.port]);
    } else {
      try {
        const result = await taskNamed(message.name).run(commons.get(message.key), message.args, threads);
        pool.postMessage({ kind: 'result', result } satisfies FromWorker);
      } catch (error) {
        pool.postMessage({ kind: 'error', error: packError(error) } satisfies FromWorker);
      }
    }
  });
}
