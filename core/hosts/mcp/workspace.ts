// Every file that a tool touches is reached through here, which keeps it inside the given folders.
import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { findFiles } from '../../experiment/dataset/run-files';
import { parsePipeline } from '../../experiment/pipeline/parse';
import type { Pipeline, PipelineSource } from '../../experiment/pipeline/pipeline';
import { pathFrom, readPipelineSource } from '../../experiment/pipeline/source';
import { storesFor } from '../../experiment/store/find';
import { defaultStore } from '../../experiment/store/layout';
import { runsOfStores } from '../../experiment/store/list';
import { openRun, type RunHeading, type StoredRun } from '../../experiment/store/open';
import { traitsOfStep } from '../../learn/steps/registry';
import { valueInText } from '../../foundation/base/json-values';
import type { Folders } from './folders';

export class AgentWorkspace {
  constructor(
    readonly folders: Folders,
    /** Whether `Custom` steps may run. */
    readonly trusted: boolean,
    readonly threads?: number,
  ) {}

  readPipeline(file: string): PipelineSource {
    return this.admitSource(readPipelineSource(this.folders.admit(file)));
  }

  /** Of a file with mistakes only the table is read, to suggest a model or a metric that suits it. */
  admitSource(source: PipelineSource): PipelineSource {
    const { pipeline } = parsePipeline(source);
    const table = valueInText(source.text, ['data', 'path']);
    if (pipeline) this.admitInputs(source, pipeline);
    else if (typeof table === 'string') this.folders.admit(pathFrom(source, table));
    return source;
  }

  storeOf({ path }: PipelineSource): string {
    return this.folders.admit(defaultStore(path));
  }

  /** These need no `admit`: neither the search for stores nor a store itself follows a link. */
  async stores(): Promise<string[]> {
    return [...new Set((await Promise.all(this.folders.given.map((cwd) => storesFor({ cwd })))).flat())];
  }

  /** Newest first. */
  async runs(): Promise<RunHeading[]> {
    return runsOfStores(await this.stores());
  }

  /** By its id, its name or `latest`. */
  async openRun(wanted: string): Promise<StoredRun> {
    const found = (await this.runs()).find(({ ref, name }) => [ref.id, name, 'latest'].includes(wanted));
    if (!found) throw new InputError(`There is no run ${quote(wanted)}; the "runs" tool lists the saved ones.`);
    const run = await openRun(found.ref);
    this.admitInputs(run.source, run.pipeline);
    // Data that has moved may have left the agent's folders.
    for (const { path } of await findFiles(run.source.path, run.record.data)) this.folders.admit(path);
    return run;
  }

  /** Before any work, and with the remedy that applies here. */
  refuseCustomSteps(pipeline: Pipeline | undefined, model?: string): void {
    const models = pipeline?.models.filter(({ name }) => model === undefined || name === model) ?? [];
    const steps = pipeline?.models.length ? models.flatMap((spec) => spec.steps) : (pipeline?.steps ?? []);
    if (this.trusted || !steps.some((step) => traitsOfStep(step).runsUserCode)) return;
    throw new InputError(
      'A Custom step runs JavaScript, which this server may not; use a Formula step, or ask the user to allow it with "mlpipe mcp --allow-custom" or the setting mlpipe.agents.allowCustomSteps.',
    );
  }

  private admitInputs(source: PipelineSource, { data, split, steps, models }: Pipeline): void {
    const modules = [...steps, ...models.flatMap((model) => model.steps)]
      .filter((step) => traitsOfStep(step).runsUserCode)
      .map(({ params }) => String(params.module));
    for (const written of [data.path, split.path ?? [], modules].flat()) this.folders.admit(pathFrom(source, written));
  }
}
