import { throwIfCancelled } from '../../foundation/base/errors';
import { withPool } from '../../foundation/threads/pool';
import type { Pool } from '../../foundation/threads/routine';
import { modelOfType } from '../../learn/models/registry';
import { checkAhead, judgeRun, type FinishedRun, type HeadStart } from '../advice/advise';
import { readingOnce, type LoadOptions } from '../dataset/dataset';
import { memberNames } from '../pipeline/members';
import { placeError } from '../pipeline/mistakes';
import type { ModelSpec, PipelineSource } from '../pipeline/pipeline';
import type { RunRecord } from '../record/record';
import type { Run } from '../record/run';
import { bookkeeping } from './bookkeeping';
import type { RunResources } from './fitters';
import { addedBaseline, chooseModels, planRun } from './plan';
import { Progress } from './progress';
import { repeatingBaseline } from './repeating-baseline';
import type { Cache } from './reuse/fold-book';
import { Reuse } from './reuse/reuse';
import { Schedule } from './schedule';
import { trialsFor } from './trials';
import { trySteps } from './try-steps';
import { validationSizeOf, workloadOf, type Workload } from './workload';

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
  /** Counts fits. `secondsLeft` is an estimate, and absent until there is a basis for one. */
  onProgress?(done: number, total: number, secondsLeft?: number): void;
  /** Where the fits of earlier runs are found, and this run's are left. */
  readonly cache?: Cache;
}

/** They load while the table is read. */
const EAGER_THREADS = 2;
/** On more cells, trying every model's steps first would keep the first result waiting. */
const QUICKLY_TRIED_CELLS = 50_000;

/**
 * Runs a pipeline file. A mistake in the input is thrown. A model that fails, or that `signal` cancels, says so in the
 * record, and the others keep their results.
 */
export async function runPipeline(source: PipelineSource, options: RunOptions = {}): Promise<Run> {
  const reuse = options.cache && new Reuse(options.cache, options.signal);
  const settings = { ...options, ...readingOnce(options), remember: reuse?.remember };
  const eagerThreads = reuse?.hasSeen(source.text) ? 0 : EAGER_THREADS;
  try {
    return await withPool({ ...options, eagerThreads }, (pool) => conduct(pool, source, settings, reuse));
  } catch (error) {
    throw placeError(source, error);
  } finally {
    reuse?.flush();
  }
}

async function conduct(pool: Pool, source: PipelineSource, options: RunOptions, reuse?: Reuse): Promise<Run> {
  const started = new Date();
  options.onPhase?.('Reading the data');
  const plan = await planRun(source, options);
  const { dataset, metrics } = plan;
  const models = chooseModels(plan.pipeline, options.model);
  const workload = workloadOf(dataset, source, metrics, options.trusted ?? true);
  const shared = { pool, workload, reuse, keep: !options.scoresOnly };
  const early = modelsToStartOn(models, workload);
  options.onPhase?.('Trying the steps');
  await trySteps(shared, early);
  throwIfCancelled(options.signal);

  const repeating = repeatingBaseline(plan, workload);
  const baseline = repeating ? undefined : addedBaseline(models, dataset, metrics[0]);
  const specs = baseline ? [baseline, ...models] : models;
  const progress = new Progress(specs, validationSizeOf(workload));
  let hasMistake = false;
  const update = (): void => {
    if (!hasMistake) options.onUpdate?.(runOf(recordSoFar('running')));
  };
  const schedule = new Schedule(specs, ({ name }) => {
    progress.end(name);
    update();
  });
  const { recordSoFar, runOf } = bookkeeping({
    source,
    plan,
    started,
    models,
    baseline,
    repeating,
    workload,
    schedule,
    progress,
  });
  const train = (spec: ModelSpec, on = pool) =>
    schedule.train(spec, ({ name }): RunResources => ({
      ...shared,
      pool: on,
      onFits(fits) {
        progress.count(name, fits);
        options.onProgress?.(progress.done, progress.total, progress.secondsLeft());
      },
    }));
  update();

  const trials = trialsFor(shared, dataset, source);
  const guessing = baseline && train(baseline);
  for (const spec of early) void train(spec);
  const training = trySteps(shared, models.slice(early.length))
    .catch((error: unknown) => {
      hasMistake = !options.signal?.aborted;
      if (hasMistake) throw error;
    })
    .then(() => Promise.all(specs.map((spec) => train(spec))));
  // After the baseline, whose many short tasks would wait for this thread.
  const evidence = { ...plan, trials };
  const checking = Promise.resolve(guessing)
    .then(() => checkAhead(evidence, options.signal))
    .catch((error: unknown): HeadStart => {
      if (options.signal?.aborted) return new Map();
      throw error;
    });
  const [headStart, earlierRuns = []] = await Promise.all([checking, options.earlierRuns?.(), training]);

  const outcomeOf = (name: string) => schedule.outcomeOf(name);
  const judge = (record: RunRecord, instead?: Pick<FinishedRun, 'trials' | 'options'>) =>
    judgeRun({ ...evidence, source, options, record, earlierRuns, headStart, outcomeOf, ...instead });
  if (specs.every((spec) => schedule.resultOf(spec).status !== 'cancelled')) {
    reuse?.markSeen(source.text);
    const judged = await judge(recordSoFar('done'));
    return runOf({ ...recordSoFar('done'), ...judged });
  }
  if (!recordSoFar('cancelled').models.some(({ status, baseline }) => status === 'ok' && !baseline))
    return runOf(recordSoFar('cancelled'));

  // What has finished is blended and checked, which takes a moment. The run's own pool has been stopped.
  options.onPhase?.('Checking the models that have finished');
  const judged = await withPool({ threads: options.threads }, async (spare) => {
    await Promise.all(schedule.reopenCombiners().map((spec) => train(spec, spare)));
    return judge(recordSoFar('cancelled'), {
      trials: trialsFor({ ...shared, pool: spare }, dataset, source),
      options: { ...options, signal: undefined },
    });
  });
  return runOf({ ...recordSoFar('cancelled'), ...judged, checked: true });
}

/** The models whose steps are tried before any training. The others' are tried while a quick first model trains. */
function modelsToStartOn(models: readonly ModelSpec[], { train }: Workload): readonly ModelSpec[] {
  const [first] = models;
  const isSmall = train.rows.length * train.features.columns.length <= QUICKLY_TRIED_CELLS;
  const isQuick = !modelOfType(first.type).traits.cost || !first.search;
  return isSmall || !isQuick || memberNames(first).length ? models : [first];
}
