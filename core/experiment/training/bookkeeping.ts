import { randomBytes } from 'node:crypto';
import { InputError } from '../../foundation/base/errors';
import { applyJsonEdits } from '../../foundation/base/json-edits';
import { quote } from '../../foundation/base/text';
import { indexOfBest } from '../../learn/evaluation/metrics/rounding';
import type { ModelSpec, PipelineSource } from '../pipeline/pipeline';
import { pipelineName } from '../pipeline/source';
import { requireFitted } from '../record/choose-model';
import { cvOf, type ModelResult, type RunRecord } from '../record/record';
import type { Run, RunRows } from '../record/run';
import { describeData, describeRows } from './describe-data';
import type { Plan } from './plan';
import type { Progress } from './progress';
import type { Schedule } from './schedule';
import type { ModelOutcome } from './train-model';
import type { Workload } from './workload';

interface Proceedings {
  readonly source: PipelineSource;
  readonly plan: Plan;
  readonly started: Date;
  readonly models: readonly ModelSpec[];
  readonly baseline?: ModelSpec;
  /** In place of `baseline`. It needs no training. */
  readonly repeating?: ModelOutcome;
  readonly workload: Workload;
  readonly schedule: Schedule;
  readonly progress: Progress;
}

/** The record and the run, as they stand whenever they are asked for. */
export function bookkeeping(proceedings: Proceedings) {
  const { source, plan, started, models, baseline, repeating, workload, schedule, progress } = proceedings;
  const { pipeline, dataset, metrics } = plan;
  const id = newRunId(started);
  const setup = describeData(pipeline, dataset);
  const recordSoFar = (status: RunRecord['status']): RunRecord => {
    const results = models.map((spec) => schedule.resultOf(spec));
    const { reused } = progress;
    return {
      version: 1,
      id,
      pipeline: pipelineName(source.path),
      created: started.toISOString(),
      status,
      seconds: (Date.now() - started.getTime()) / 1000,
      metrics,
      ...setup,
      best: bestOf(results, workload),
      ...(models.length > 1 && results.some((result) => result.status === 'failed') && { incomplete: true }),
      models: results,
      ...(baseline && { baseline: { ...schedule.resultOf(baseline), best_params: baseline.givenParams } }),
      ...(repeating && { baseline: repeating.result }),
      ...(reused && { reused }),
      advice: [],
    };
  };
  const expandedText = plan.defaults.length ? applyJsonEdits(source.text, plan.defaults) : undefined;
  const outcomeOf = (name: string) => (name === repeating?.result.name ? repeating : schedule.outcomeOf(name));
  let rows: RunRows | undefined;
  const runOf = (record: RunRecord): Run => ({
    record,
    source,
    expandedText,
    pipeline: { ...pipeline, models: models.map((spec) => schedule.asTrained(spec)) },
    rows: async () => (rows ??= describeRows(pipeline, dataset)),
    predictions: async (name) => outcomeOf(name)?.predictions ?? unavailable(name),
    async trained(name) {
      if (name === repeating?.result.name) requireFitted(repeating.result);
      return outcomeOf(name)?.trained ?? unavailable(name);
    },
  });
  return { recordSoFar, runOf };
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
