import { parentPort, workerData } from 'node:worker_threads';
import { packError } from '../base/errors';
import { helpCrew, workerThreads } from './crew';
import { collectIfMuchIsShared } from './memory-budget';
import type { FromWorker, Invitation, ToWorker, WorkerSetup } from './messages';
import { routineNamed } from './routine';

/** Turns this worker thread into a member of the pool that started it. */
export function servePool(): void {
  const pool = parentPort!;
  const { board } = workerData as WorkerSetup;
  const commons = new Map<number, unknown>();
  const send = (message: FromWorker): void => pool.postMessage(message);
  const invite = (invitation: Invitation): void =>
    pool.postMessage({ kind: 'invite', invitation } satisfies FromWorker, [invitation.port]);

  async function perform({ name, key, args }: ToWorker & { kind: 'routine' }): Promise<void> {
    try {
      await collectIfMuchIsShared();
      const result = await routineNamed(name).run(commons.get(key), args, workerThreads(board, invite));
      send({ kind: 'result', result });
    } catch (error) {
      send({ kind: 'error', error: packError(error) });
    }
  }

  async function help(invitation: Invitation): Promise<void> {
    helpCrew(invitation, board);
    await collectIfMuchIsShared();
    send({ kind: 'ready' });
  }

  pool.on('message', (message: ToWorker) => {
    if (message.kind === 'common') commons.set(message.key, message.value);
    else void (message.kind === 'join' ? help(message.invitation) : perform(message));
  });
  send({ kind: 'ready' });
}
