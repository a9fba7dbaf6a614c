// Tries a fix in cross-validation, where that is cheap, so that advice can say what it is worth.
import { applyJsonEdits, type Fix, type JsonEdit } from '../../foundation/base/json-edits';
import { sum } from '../../foundation/numeric/summary';
import { advantage, formatScore, METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import type { ModelDeclaration } from '../../learn/models/model';
import { combinerOfType, modelOfType } from '../../learn/models/registry';
import { loadDataset, type Dataset, type LoadOptions } from '../dataset/dataset';
import { resolveCandidates, type Candidate } from '../pipeline/candidates';
import { requirePipeline } from '../pipeline/parse';
import type { ModelSpec, PipelineSource } from '../pipeline/pipeline';
import type { CvScore, CvScores, ModelResult, RunRecord } from '../record/record';
import type { ModelPredictions } from '../record/run';
import { headroom } from './comparison';

export type TrialModel = Candidate & { readonly type: string };

/** Cross-validates one candidate on the run's threads, by default on the run's metrics. It throws when a fold fails. */
export interface Validator {
  validate(dataset: Dataset, model: TrialModel, metrics?: readonly MetricName[]): Promise<CvScores>;
  outOfFold(dataset: Dataset, model: TrialModel): Promise<NonNullable<ModelPredictions['outOfFold']>>;
}

export interface TrialSetting {
  readonly source: PipelineSource;
  /** The edits that write the guided defaults into a file that left its models to them. Every fix starts with these. */
  readonly defaults: readonly JsonEdit[];
  readonly options: LoadOptions;
  readonly record: RunRecord;
  readonly trials: Validator;
}

/** A model of the run, as far as a trial needs it. */
interface TriedModel {
  readonly spec: ModelSpec;
  readonly result: ModelResult;
}

interface Trial {
  readonly before: CvScore;
  readonly after: CvScore;
  /** As a share of the headroom; negative for a loss. */
  readonly gain: number;
}

/**
 * Work counts cells fitted by a linear model in five folds, so that every machine tries the same fixes. Trials may add
 * a quarter to a run's work, within these bounds.
 */
const ALWAYS_AFFORDABLE = 200_000;
const NEVER_AFFORDABLE = 2_000_000;
const SHARE_OF_THE_RUN = 0.25;
/** Searches share their work, so a model's many candidates cost about this many. */
const SHARED_CANDIDATES = 2;
/** A rough cost of a cell in a forest, a booster or a network, against a linear model's 1. */
const ENSEMBLE_WORK = 8;
/** Neighbours and kernels compare each row with every other, so a cell's cost is 1 for every so many rows. */
const PAIRWISE_ROWS = 500;
/** The columns that a text counts as, once steps have made numbers of it. */
const TEXT_WIDTH = 50;
/** A fix that gains less of the headroom is not worth the reading, and its advice is dropped. */
const LEAST_GAIN = 0.005;

export class FixTrials {
  private allowance: number;

  constructor(
    private readonly setting: TrialSetting,
    models: readonly TriedModel[],
  ) {
    const spent = models.map(
      ({ spec, result }) => this.workOf(spec) * Math.min(SHARED_CANDIDATES, result.search.length || 1),
    );
    this.allowance = Math.max(ALWAYS_AFFORDABLE, Math.min(NEVER_AFFORDABLE, SHARE_OF_THE_RUN * sum(spent)));
  }

  /** The model's leading score with the fix and without. Undefined where it cannot be tried, or costs too much. */
  async score(fix: Fix, subject: TriedModel): Promise<Trial | undefined> {
    const { record, trials } = this.setting;
    const [metric] = record.metrics;
    const [before, room] = [subject.result.cv[metric], headroom(record)];
    if (!before || !room) return undefined;
    const scored = await this.attempt(fix, subject, (dataset, model) => trials.validate(dataset, model, [metric]));
    const [after] = (scored ?? []).flatMap((cv) => cv[metric] ?? []).sort((a, b) => advantage(metric, b.mean, a.mean));
    return after && { before, after, gain: advantage(metric, after.mean, before.mean) / room };
  }

  /** The model's out-of-fold predictions with the fix, for one that changes what the scores mean. */
  async predict(fix: Fix, subject: TriedModel): Promise<ModelPredictions['outOfFold']> {
    const { trials } = this.setting;
    return (await this.attempt(fix, subject, (dataset, model) => trials.outOfFold(dataset, model)))?.[0];
  }

  /** Adds what its first fix is worth to an observation. Gives nothing where that fix was tried and does nothing. */
  async weigh<Seen extends { message: string; fixes?: readonly Fix[] }>(
    seen: Seen,
    subject: TriedModel,
  ): Promise<Seen[]> {
    const trial = seen.fixes?.length ? await this.score(seen.fixes[0], subject) : undefined;
    if (!trial) return [seen];
    return trial.gain < LEAST_GAIN ? [] : [{ ...seen, message: `${seen.message} ${this.describe(trial, subject)}` }];
  }

  describe({ before, after }: Trial, { spec }: TriedModel): string {
    const { label } = METRICS[this.setting.record.metrics[0]];
    return `Tried in cross-validation, the fix takes the ${label} of ${spec.name} from ${formatScore(before.mean)} to ${formatScore(after.mean)}.`;
  }

  private async attempt<T>(
    fix: Fix,
    subject: TriedModel,
    run: (dataset: Dataset, model: TrialModel) => Promise<T>,
  ): Promise<T[] | undefined> {
    const { source, defaults, options, record } = this.setting;
    if (!record.validation || combinerOfType(subject.spec.type)) return undefined;
    if (this.workOf(subject.spec) > this.allowance) return undefined;
    try {
      const fixed = { ...source, text: applyJsonEdits(source.text, [...defaults, ...fix.edits]) };
      const pipeline = requirePipeline(fixed);
      const spec = pipeline.models.find(({ setting }) => setting.join() === subject.spec.setting.join())!;
      const candidates = worthTrying(spec, subject);
      const work = this.workOf(spec) * candidates.length;
      if (work > this.allowance) return undefined;
      this.allowance -= work;
      const dataset = await loadDataset(pipeline, fixed, options);
      return await Promise.all(candidates.map(({ params, steps }) => run(dataset, { type: spec.type, params, steps })));
    } catch {
      // A trial is a courtesy: one that fails or is cancelled leaves the advice as it was.
      return undefined;
    }
  }

  private workOf({ type }: ModelSpec): number {
    const { rows, data, validation } = this.setting.record;
    if (combinerOfType(type) || !validation) return 0;
    const texts = data.columns.filter((column) => column.type === 'text' && data.features.includes(column.name));
    const width = data.features.length + TEXT_WIDTH * texts.length;
    return (
      (rows.train * width * workPerCell(modelOfType(type), rows.train) * validation.folds * validation.repeats) / 5
    );
  }
}

function workPerCell({ traits: { cost } }: ModelDeclaration, rows: number): number {
  if (cost === 'pairwise') return Math.max(1, rows / PAIRWISE_ROWS);
  return cost === 'heavy' ? ENSEMBLE_WORK : 1;
}

/** Keeps what the run's search chose, and tries only the values that the fix adds. */
function worthTrying(spec: ModelSpec, { result }: TriedModel): Candidate[] {
  const all = resolveCandidates(spec);
  if (!spec.search) return all;
  const text = (value: unknown): string => JSON.stringify(value);
  const isNew = (key: string, value: unknown): boolean =>
    result.search.every(({ params }) => text(params[key]) !== text(value));
  const { candidates } = spec.search;
  const widens = candidates.some((values) => Object.entries(values).some(([key, value]) => isNew(key, value)));
  return all.filter((_, index) => {
    const entries = Object.entries(candidates[index]);
    const added = entries.filter(([key, value]) => isNew(key, value));
    const keepsChoice = entries.every(
      ([key, value]) => isNew(key, value) || text(value) === text(result.best_params[key]),
    );
    return keepsChoice && (!widens || added.length > 0);
  });
}
