import { formatNumber } from '../../foundation/base/numbers';
import type { AdviceCode } from '../../foundation/base/advice-codes';
import type { ModelDeclaration } from '../../learn/models/model';
import { combinerOfType } from '../../learn/models/registry';
import type { Dataset, Remember } from '../dataset/dataset';
import { allMemberNames } from '../pipeline/members';
import type { ModelSpec, Pipeline } from '../pipeline/pipeline';
import { cvOf, rankedModels, type Finding, type ModelResult, type RunRecord } from '../record/record';
import type { ModelPredictions } from '../record/run';
import type { Verdict } from '../record/verdict';
import type { FixTrials } from './fix-trials';
import type { ScaleGap } from './scale-gap';

/** What training keeps of a model beyond its line in the record. */
export interface Leftovers {
  /** Set when the columns that it was fitted on differ widely in scale. */
  readonly scaleGap?: ScaleGap;
  /** Each candidate's leading score in each fold; undefined for one that failed or was dropped. */
  readonly searchFolds?: readonly (readonly number[] | undefined)[];
  readonly predictions?: ModelPredictions;
}

/** A model that finished and is not a baseline. */
export interface Contender extends Leftovers {
  readonly spec: ModelSpec;
  readonly declared: ModelDeclaration;
  readonly result: ModelResult;
}

/** What is known before any training. */
export interface DataEvidence {
  readonly pipeline: Pipeline;
  readonly dataset: Dataset;
  readonly remember?: Remember;
}

/** What a check may look at. */
export interface Evidence extends DataEvidence {
  readonly record: RunRecord;
  readonly verdict?: Verdict;
  readonly contenders: readonly Contender[];
  /** The run's winner, or the best contender where a baseline won. Absent when nothing ranks them. */
  readonly leader?: Contender;
  readonly earlierRuns: readonly RunRecord[];
  readonly fixTrials: FixTrials;
  outcomeOf(model: string): Leftovers | undefined;
  /** What earlier checks have found under these codes, and not as handled. */
  open(...codes: AdviceCode[]): Finding[];
}

/** A finding as a check gives it. It is an unhandled warning of the check's own code unless it says otherwise. */
export type Observation = Pick<Finding, 'title' | 'message'> & Partial<Omit<Finding, 'code'> & { code: AdviceCode }>;

type Observed = Observation[] | Promise<Observation[]>;

interface Described {
  readonly code: AdviceCode;
  /** Why it matters, in plain words. */
  readonly explanation: string;
}

export interface Check extends Described {
  inspect(evidence: Evidence): Observed;
}

/** Scans the table, which needs no result and so overlaps the training. */
export interface TableCheck extends Described {
  scan(evidence: DataEvidence): Observed;
  /** Holds what the scan saw against the results, and against earlier findings. */
  review?(seen: readonly Observation[], evidence: Evidence): Observed;
}

/** Past this, a run that is only printed keeps no out-of-fold predictions, and advice must not depend on saving. */
const MOST_OUT_OF_FOLD_ROWS = 50_000;

export function outOfFoldOf({ record }: Evidence, contender: Contender | undefined): ModelPredictions['outOfFold'] {
  return record.rows.train <= MOST_OUT_OF_FOLD_ROWS ? contender?.predictions?.outOfFold : undefined;
}

/** The model on which to try a fix: the leader, or else the best of those that take columns and are suitable. */
export function standIn(
  { leader, contenders, record }: Evidence,
  suits = (_: Contender): boolean => true,
): Contender | undefined {
  const canStandIn = (contender: Contender): boolean => !combinerOfType(contender.spec.type) && suits(contender);
  if (!leader || canStandIn(leader)) return leader;
  return rankedModels(record)
    .flatMap((ranked) => contenders.filter(({ result }) => result === ranked))
    .find((contender) => canStandIn(contender) && cvOf(contender.result)[record.metrics[0]]);
}

/** All but the members of a combiner. Those are its parts, and may well be lopsided alone. */
export function wholeModels({ contenders, pipeline }: Evidence): Contender[] {
  const members = new Set(contenders.flatMap(({ spec }) => [...allMemberNames(spec, pipeline.models)]));
  return contenders.filter(({ spec }) => !members.has(spec.name));
}

/** Those, and the leader even if it is a member. */
export function modelsInView(evidence: Evidence): Contender[] {
  return [...new Set([...wholeModels(evidence), ...(evidence.leader ? [evidence.leader] : [])])];
}

/** `4.9%`, `61%` */
export function percent(share: number): string {
  const value = share * 100;
  return `${Number(value.toFixed(value < 1 || value > 99 ? 2 : value < 10 || value > 90 ? 1 : 0))}%`;
}

/** Three significant digits. */
export function roughly(value: number): string {
  return Math.abs(value) < 1e6 ? String(Number(value.toPrecision(3))) : formatNumber(value, 3);
}

export const namesOf = (contenders: readonly Contender[]): string[] => contenders.map(({ spec }) => spec.name);
