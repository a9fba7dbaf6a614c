import { advantage, type MetricName, type Scores } from '../../learn/evaluation/metrics/registry';
import type { Params, Task } from '../../foundation/base/params';
import { countOf, formatCount } from '../../foundation/base/text';
import type { TargetTransform } from '../pipeline/pipeline';
import type { DataSummary } from './data-summary';
import type { Finding } from './finding';

export type * from './data-summary';
export type * from './finding';

export interface CvScore {
  readonly mean: number;
  /** Over the folds, dividing by their number, as NumPy does. */
  readonly std: number;
  readonly folds: readonly number[];
}

export type CvScores = Partial<Record<MetricName, CvScore>>;

export interface CandidateResult {
  readonly params: Params;
  readonly mean: Scores;
  readonly std: Scores;
  readonly error?: string;
  /** The last round of a halving search that it took part in, from 0. Its scores are that round's. Absent for a finalist. */
  readonly dropped_after?: number;
}

export interface HalvingResult {
  /** `n_samples`, `folds`, or a parameter. */
  readonly resource: string;
  /** The last one is an ordinary cross-validation. */
  readonly rounds: readonly { readonly candidates: number; readonly resources: number }[];
}

export interface ModelResult {
  readonly name: string;
  readonly type: string;
  /** `waiting` and `running` occur only while the run is under way. */
  readonly status: 'ok' | 'failed' | 'cancelled' | 'waiting' | 'running';
  readonly error?: string;
  readonly warnings: readonly string[];
  /** Set on a model that ignores the features. */
  readonly baseline?: true;
  /** Set on a baseline in time order that repeats earlier values. It has predictions, but no fit and no training scores. */
  readonly repeats?: {
    /** Completes "better than". */
    readonly phrase: string;
    readonly description: string;
    /** What the ordinary guess scores on the training rows, by the leading metric. */
    readonly guess_score?: number;
  };
  readonly n_features?: number;
  /** What the search chose, or the fit chose for itself. */
  readonly best_params: Params;
  readonly search_kind?: 'grid' | 'random';
  readonly search: readonly CandidateResult[];
  readonly halving?: HalvingResult;
  /** The metric that chose among the candidates within half a standard error of the best. */
  readonly tie_break?: MetricName;
  /** The index in `search` of the winning candidate. */
  readonly best_index?: number;
  /** The probability of the positive class above which it is predicted, when fixed or tuned. */
  readonly threshold?: number;
  /** As scikit-learn scores the estimator, before any threshold. `cvOf` gives the scores of the model as it predicts. */
  readonly cv: CvScores;
  /** The same folds with the threshold applied. */
  readonly cv_at_threshold?: CvScores;
  readonly train: Scores;
  /** Empty in a run with no test rows. `heldOutScores` serves both kinds of run. */
  readonly test: Scores;
  /** Only in a run with no test rows: the scores of all the out-of-fold predictions together. */
  readonly out_of_fold?: Scores;
  /** Test rows, or else out-of-fold rows; true class by predicted class. */
  readonly confusion?: readonly (readonly number[])[];
}

export interface Validation {
  readonly kind: 'stratified' | 'plain' | 'group' | 'time' | 'shuffle' | 'leave-one-out';
  readonly folds: number;
  readonly repeats: number;
  /** Set when shuffle splits or leave-one-out hold out whole groups. */
  readonly grouped?: true;
  /** The rows, or groups, on each side of a shuffle split. */
  readonly sizes?: { readonly train: number; readonly test: number };
}

/** What a run has shown, once the luck of picking the best of many candidates is taken off. */
export interface Verdict {
  /** The best model that is not a baseline. */
  readonly model: string;
  /** The leading metric, unless guessing gets a perfect score on it. */
  readonly metric: MetricName;
  /** How many candidates, of all the models, it was chosen from. */
  readonly candidates: number;
  /** How much that choice flatters its cross-validation score. */
  readonly optimism: number;
  /** Its lead over the baseline in cross-validation, less the optimism. */
  readonly lead: number;
  /** The lead that chance alone could give. */
  readonly margin: number;
  /** Whether the lead is beyond the margin, and the test rows, if there are any, also put it ahead. */
  readonly beats_baseline: boolean;
  /** The other models that are within noise of it. */
  readonly tied: readonly string[];
  /** The optimism of each model's leading score: from its own search, or for `model` from the whole run. */
  readonly optimism_by_model: readonly { readonly model: string; readonly optimism: number }[];
}

/** What `--json` prints and the store keeps. Plain JSON, and a released format: add to it, never rename. */
export interface RunRecord {
  readonly version: 1;
  readonly id: string;
  /** The pipeline file's name without its ending. */
  readonly pipeline: string;
  /** ISO 8601. */
  readonly created: string;
  readonly status: 'done' | 'cancelled' | 'running';
  /** Set on a cancelled run whose engine ended before it could wind up, as when the window was reloaded. */
  readonly interrupted?: true;
  /** Set on a cancelled run whose finished models were checked, so that `advice` is what was found. */
  readonly checked?: true;
  readonly seconds: number;
  readonly task: Task;
  readonly classes: readonly string[];
  /** Set for two classes. */
  readonly positive?: string;
  /** When set, every score and stored prediction is on the transformed scale. */
  readonly target_transform?: TargetTransform;
  /** Those measured in cross-validation. The first one leads. */
  readonly metrics: readonly MetricName[];
  readonly validation: Validation | null;
  readonly data: DataSummary;
  /** With no test rows, `out_of_fold` counts the training rows that a fold held out. */
  readonly rows: { readonly train: number; readonly test: number; readonly out_of_fold?: number };
  /** Rows of each class. `all` counts every usable row, before any sampling. */
  readonly class_counts?: {
    readonly all: readonly number[];
    readonly train: readonly number[];
    readonly test: readonly number[];
    readonly out_of_fold?: readonly number[];
  };
  /** Equal for two runs that were judged on the same rows of the same file, for the same target. */
  readonly test_rows_hash: string;
  readonly best: string | null;
  /** Set when a model failed, so that `best` is only the best of the others. */
  readonly incomplete?: true;
  readonly models: readonly ModelResult[];
  /** Added when the pipeline lists no baseline that suits the leading metric, or when repeating earlier values is better. */
  readonly baseline?: ModelResult;
  /** The fits taken from earlier runs, in all and for each model that took any. Absent when there were none. */
  readonly reused?: {
    readonly fits: number;
    readonly of: number;
    readonly models: readonly { readonly name: string; readonly fits: number; readonly of: number }[];
  };
  readonly verdict?: Verdict;
  /** Most important first. */
  readonly advice: readonly Finding[];
}

/** The listed models, then the added baseline if there is one. */
export function allModels(record: RunRecord): ModelResult[] {
  return record.baseline ? [...record.models, record.baseline] : [...record.models];
}

/** The cross-validation scores to show and to rank by. */
export function cvOf(model: ModelResult): CvScores {
  return model.cv_at_threshold ?? model.cv;
}

/** The winner, then by cross-validation. Models without a score come last, in the file's order. */
export function rankedModels(record: RunRecord): ModelResult[] {
  const [metric] = record.metrics;
  return allModels(record).sort((a, b) => {
    if (a.name === record.best || b.name === record.best) return a.name === record.best ? -1 : 1;
    const [first, second] = [a, b].map((model) => cvOf(model)[metric]?.mean);
    if (first === undefined || second === undefined) return Number(first === undefined) - Number(second === undefined);
    return advantage(metric, second, first);
  });
}

export function baselineOf(record: RunRecord): ModelResult | undefined {
  return record.baseline ?? record.models.find((model) => model.baseline);
}

/** What to call it after "better than" or "for". */
export function baselinePhrase({ baseline }: Pick<RunRecord, 'baseline'>, usual = 'the baseline'): string {
  return baseline?.repeats?.phrase ?? usual;
}

export function winnerOf(record: RunRecord): ModelResult | undefined {
  return record.models.find((model) => model.name === record.best);
}

/** The models whose failure leaves the winner unproved. Cancelled ones are the user's own choice, and shown as that. */
export function failedRivals({ models, best }: RunRecord): string[] {
  return best === null ? [] : models.filter(({ status }) => status === 'failed').map(({ name }) => name);
}

/** False with `"split": false`, where the out-of-fold rows stand in for the test rows. */
export function hasTestRows({ rows }: Pick<RunRecord, 'rows'>): boolean {
  return rows.test > 0;
}

/** What to call the rows that the `heldOut…` functions describe. */
export function heldOutName(record: Pick<RunRecord, 'rows'>): 'test' | 'out-of-fold' {
  return hasTestRows(record) ? 'test' : 'out-of-fold';
}

export function heldOutRows({ rows }: Pick<RunRecord, 'rows'>): number {
  return rows.out_of_fold ?? rows.test;
}

export function heldOutClassCounts({ class_counts }: Pick<RunRecord, 'class_counts'>): readonly number[] | undefined {
  return class_counts?.out_of_fold ?? class_counts?.test;
}

export function heldOutScores(model: Pick<ModelResult, 'test' | 'out_of_fold'>): Scores {
  return model.out_of_fold ?? model.test;
}

/** Rows held out for each row fitted, which says how much the folds' scores depend on each other. */
export function heldOutRatio({ folds, sizes }: Validation): number {
  return sizes ? sizes.test / sizes.train : 1 / (folds - 1);
}

/** `5-fold cross-validation, 3 times`, `10 shuffled splits` */
export function describeFolds(validation: Validation | null): string {
  if (!validation) return 'no cross-validation';
  const { kind, folds, repeats, grouped } = validation;
  if (kind === 'shuffle') return `${folds} shuffled splits${grouped ? ' of the groups' : ''}`;
  if (kind === 'leave-one-out') return `leave-one-${grouped ? 'group-' : ''}out cross-validation`;
  const manner = kind === 'group' ? ' by group' : kind === 'time' ? ' in time order' : '';
  return `${folds}-fold cross-validation${manner}${repeats > 1 ? `, ${repeats} times` : ''}`;
}

/** `Reused 30 of 36 fits from earlier runs` */
export function describeReuse({ fits, of }: NonNullable<RunRecord['reused']>): string {
  return `Reused ${fits === of ? 'all' : `${formatCount(fits)} of`} ${countOf(of, 'fit')} from earlier runs`;
}

const WHY_LEFT_OUT: Required<Record<keyof DataSummary['left_out_rows'], string>> = {
  no_target: 'with no target',
  filtered: 'by the filter',
  duplicates: 'as duplicates',
  sampled: 'by sampling',
  undersampled: 'by undersampling',
  kept_apart: 'to keep both groups and times apart',
};

/** Such as `3 with no target`, for each cause that left out any. `counted` writes the number. */
export function describeLeftOutRows({ left_out_rows }: DataSummary, counted = formatCount): string[] {
  return Object.entries(WHY_LEFT_OUT).flatMap(([cause, why]) => {
    const count = left_out_rows[cause as keyof typeof WHY_LEFT_OUT];
    return count ? `${counted(count)} ${why}` : [];
  });
}
