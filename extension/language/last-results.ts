import { nameNow } from '../../core/experiment/pipeline/model-names';
import type { ModelResult } from '../../core/experiment/record/record';
import type { Services } from '../services';
import type { RunEntry } from '../services/run-index';

export interface LastResult {
  readonly run: RunEntry;
  readonly result: ModelResult;
}

/** A model that is in none of these is new, or was last run too long ago to matter. */
const RUNS_SEARCHED = 20;

/** Finds each model's latest result, following it through the edits that were made since. */
export class LastResults {
  /** By the run's id. A run's text never changes. */
  private readonly texts = new Map<string, Promise<string | undefined>>();

  constructor(private readonly services: Services) {}

  /** By the names that the models have in `text`. `runs` are newest first. */
  async of(
    text: string,
    models: readonly { name: string }[],
    runs: readonly RunEntry[],
  ): Promise<Map<string, LastResult>> {
    const found = new Map<string, LastResult>();
    for (const run of runs.slice(0, RUNS_SEARCHED)) {
      if (models.every(({ name }) => found.has(name))) break;
      const then = await this.textOf(run);
      for (const result of run.record.models.filter(({ status }) => status === 'ok' || status === 'failed')) {
        const name = then === undefined ? undefined : nameNow(result.name, then, text);
        if (name !== undefined && !found.has(name)) found.set(name, { run, result });
      }
    }
    return found;
  }

  private textOf({ ref }: RunEntry): Promise<string | undefined> {
    if (!this.texts.has(ref.id)) {
      const read = this.services.engine.call('pastRun', { ref }).then(
        ({ text, expandedText }) => expandedText ?? text,
        () => void this.texts.delete(ref.id),
      );
      this.texts.set(ref.id, read);
    }
    return this.texts.get(ref.id)!;
  }
}
