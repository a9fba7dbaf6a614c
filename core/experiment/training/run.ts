import { randomBytes } from 'node:crypto';
import { advise, checkAhead } from '../advice/advise';
import { InputError, throwIfCancelled } from '../../foundation/base/errors';
import { applyJsonEdits } from '../../foundation/base/json-edits';
import { quote } from '../../foundation/base/text';
import type { LoadOptions } from '../dataset/dataset';
import { withPool } from '../../foundation/threads/pool';
import type { Pool } from '../../foundation/threads/task';
import { countFits } from '../pipeline/candidates';
import { placeError } from '../pipeline/mistakes';
import type { ModelSpec, PipelineSource } from '../pipeline/pipeline';
import { pipelineName } from '../pipeline/source';
import { cvOf, type ModelResult, type RunRecord } from '../record/record';
import type { Run, RunRows } from '../record/run';
import { describeData, describeRows } from './describe-data';
import { addedBaseline, chooseModels, planRun } from './plan';
import { trainModel, waitingResult, type ModelOutcome } from './train-model';
import { trySteps } from './try-steps';
import { indexOfBest } from './validate-model';
import { workloadOf, type Workload } from './workload';

export interface RunOptions extends LoadOptions {
  /** Runs only the model of this name. */
  readonly model?: string;
  /** Default: one for each core. */
  readonly threads?: number;
  /** Whether `Custom` steps may run. Default: true. */
  readonly trusted?: boolean;
  /** Keeps no fitted models or out-of-fold predictions, for a run that is only printed. */
  readonly scoresOnly?: boolean;
  /** The saved runs that advice may count. */
  readonly earlierRuns?: () => Promise<readonly RunRecord[]>;
  onPhase?(message: string): void;
  /** Called when training starts, and whenever a model ends. */
  onUpdate?(run: Run): void;
  /** Counts fits. */
  onProgress?(done: number, total: number): void;
}

/**
 * Runs a pipeline file. A mistake in the input is thrown before any training. After that nothing is: a model that
 * fails, or that `signal` cancels, says so in the record, and the others keep their results.
 */
export function runPipeline(source: PipelineSource, options: RunOptions = {}): Promise<Run> {
  return withPool(options, (pool) => conduct(pool, source, options)).catch((error: unknown) => {
    throw placeError(source, error);
  });
}

async function conduct(pool: Pool, source: PipelineSource, options: RunOptions): Promise<Run> {
  const started = new Date();
  options.onPhase?.('Reading the data');
  const plan = await planRun(source, options);
  const { pipeline, dataset, metrics } = plan;
  const models = chooseModels(pipeline, options.model);
  const workload = workloadOf(dataset, source, metrics, options.trusted ?? true);
  options.onPhase?.('Trying the steps');
  await trySteps(pool, workload, models);
  throwIfCancelled(options.signal);

  const baseline = addedBaseline(models, dataset.task);
  const specs = baseline ? [baseline, ...models] : models;
  const outcomes = new Map<string, ModelOutcome>(specs.map((spec) => [spec.name, { result: waitingResult(spec) }]));
  const resultOf = ({ name }: ModelSpec): ModelResult => outcomes.get(name)!.result;
  const heading = {
    version: 1,
    id: newRunId(started),
    pipeline: pipelineName(source.path),
    created: started.toISOString(),
  } as const;
  const described = describeData(pipeline, dataset);
  const recordSoFar = (status: RunRecord['status']): RunRecord => ({
    ...heading,
    status,
    seconds: (Date.now() - started.getTime()) / 1000,
    metrics,
    ...described,
    best: bestOf(models.map(resultOf), workload),
    models: models.map(resultOf),
    ...(baseline && { baseline: resultOf(baseline) }),
    advice: [],
  });
  const expandedText = plan.defaults.length ? applyJsonEdits(source.text, plan.defaults) : undefined;
  let rows: RunRows | undefined;
  const runOf = (record: RunRecord): Run => ({
    record,
    source,
    expandedText,
    pipeline: { ...pipeline, models },
    rows: async () => (rows ??= describeRows(pipeline, dataset)),
    predictions: async (name) => outcomes.get(name)?.predictions ?? unavailable(name),
    trained: async (name) => outcomes.get(name)?.trained ?? unavailable(name),
  });

  const total = specs.reduce((fits, spec) => fits + countFits(spec, pipeline.cv), 0);
  let done = 0;
  const update = (): void => {
    // Tasks are queued model by model, so the first that has not ended is the one at work.
    const next = specs.find((spec) => ['waiting', 'running'].includes(resultOf(spec).status));
    if (next) outcomes.set(next.name, { result: { ...resultOf(next), status: 'running' } });
    options.onUpdate?.(runOf(recordSoFar('running')));
  };
  update();
  const bench = {
    pool,
    workload,
    keep: !options.scoresOnly,
    onFits: (count: number) => options.onProgress?.((done += count), total),
  };
  const training = specs.map(async (spec) => {
    outcomes.set(spec.name, await trainModel(bench, spec));
    update();
  });
  // After the baseline, whose many short tasks would wait for this thread.
  const checking = (baseline ? training[0] : Promise.resolve()).then(() => checkAhead(plan, options.signal));
  const [headStart, earlierRuns = []] = await Promise.all([checking, options.earlierRuns?.(), ...training]);
  pool.close();

  const record = recordSoFar(specs.some((spec) => resultOf(spec).status === 'cancelled') ? 'cancelled' : 'done');
  // Whoever cancels wants the run to end now.
  if (record.status === 'cancelled') return runOf(record);
  return runOf({
    ...record,
    advice: advise({ ...plan, record, earlierRuns, headStart, scaleGapOf: (name) => outcomes.get(name)?.scaleGap }),
  });
}

function bestOf(results: readonly ModelResult[], { folds, metrics: [leading] }: Workload): string | null {
  if (results.length === 1) return results[0].status === 'ok' ? results[0].name : null;
  const winner = folds
    ? indexOfBest(
        leading,
        results.map((result) => cvOf(result)[leading]?.mean),
      )
    : undefined;
  return winner === undefined ? null : results[winner].name;
}

/** Sorts by time, to the millisecond, and its random end is short enough to type. */
function newRunId(started: Date): string {
  const stamp = started.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  const milliseconds = String(started.getUTCMilliseconds()).padStart(3, '0');
  return `${stamp}-${milliseconds}${randomBytes(3).toString('hex')}`;
}

function unavailable(model: string): never {
  throw new InputError(`This run has no finished model named ${quote(model)}; choose another.`);
}
