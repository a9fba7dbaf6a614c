import type { Run } from '../../experiment/record/run';
import { createPool } from '../../foundation/threads/pool';
import { Explainer, loadExplainable, threadsFor, withExplainer, type Fit } from './explainer';
import type { Access } from './access';

/** One for a report and one for a panel of predictions. Each holds its threads' memory until it has been idle a while. */
const MOST_KEPT = 2;
const IDLE_MS = 120_000;

interface Kept {
  readonly explainer: Promise<Explainer>;
  users: number;
  idle?: NodeJS.Timeout;
}

/** Keeps the latest models loaded on their threads, so that a what-if is answered at once. */
export class KeptExplainers {
  private readonly kept = new Map<string, Kept>();

  async use<Result>(run: Run, fit: Fit, access: Access, work: (explainer: Explainer) => Promise<Result>) {
    const final = fit.final ? run.finalFits?.find(({ model }) => model === fit.model)?.created : undefined;
    const key = JSON.stringify([run.source.path, run.record.id, fit.model, final, access.trusted]);
    const entry = this.kept.get(key) ?? { explainer: open(run, fit, access), users: 0 };
    this.kept.delete(key);
    this.kept.set(key, entry);
    for (const [other, { users }] of [...this.kept].slice(0, -MOST_KEPT)) if (users === 0) this.drop(other);

    clearTimeout(entry.idle);
    entry.users++;
    const drop = (): void => void (this.kept.get(key) === entry && this.drop(key));
    // Only ending its threads stops a model that is at work.
    const abandon = (): void => void (entry.users === 1 && drop());
    access.signal?.addEventListener('abort', abandon);
    entry.explainer.catch(drop);
    try {
      return await work(await entry.explainer);
    } finally {
      access.signal?.removeEventListener('abort', abandon);
      if (--entry.users === 0) entry.idle = setTimeout(drop, IDLE_MS).unref();
    }
  }

  private drop(key: string): void {
    const { explainer, idle } = this.kept.get(key)!;
    this.kept.delete(key);
    clearTimeout(idle);
    explainer.then(({ pool }) => pool.close()).catch(() => {});
  }
}

/** Others may come to share it, so the first caller's cancellation does not reach it. */
async function open(run: Run, fit: Fit, access: Access): Promise<Explainer> {
  const explainable = await loadExplainable(run, fit, { ...access, signal: undefined });
  return new Explainer(explainable, createPool(threadsFor(access)));
}

export interface ExplainerAccess extends Access {
  /** Without it, each question loads the model again. */
  readonly explainers?: KeptExplainers;
}

export async function usingExplainer<Result>(
  run: Run,
  fit: Fit,
  access: ExplainerAccess,
  work: (explainer: Explainer) => Promise<Result>,
): Promise<Result> {
  if (access.explainers) return access.explainers.use(run, fit, access, work);
  return withExplainer(await loadExplainable(run, fit, access), { ...access, threads: threadsFor(access) }, work);
}
