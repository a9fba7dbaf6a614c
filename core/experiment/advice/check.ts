import type { AdviceCode } from '../../foundation/base/advice-codes';
import type { Dataset } from '../dataset/dataset';
import type { ModelDefinition } from '../../learn/models/model';
import type { ModelSpec, Pipeline } from '../pipeline/pipeline';
import type { Finding, ModelResult, RunRecord } from '../record/record';
import type { ScaleGap } from './scale-gap';

/** A model that finished and is not a baseline. */
export interface Contender {
  readonly spec: ModelSpec;
  readonly declared: ModelDefinition;
  readonly result: ModelResult;
  /** Set when the columns that it was fitted on differ widely in scale. */
  readonly scaleGap?: ScaleGap;
}

/** What is known before any training. */
export interface DataEvidence {
  readonly pipeline: Pipeline;
  readonly dataset: Dataset;
}

/** What a check may look at. */
export interface Evidence extends DataEvidence {
  readonly record: RunRecord;
  readonly contenders: readonly Contender[];
  /** The run's winner, or the best contender where a baseline won. Absent when nothing ranks them. */
  readonly leader?: Contender;
  readonly earlierRuns: readonly RunRecord[];
}

/** A finding as a check gives it. It is an unhandled warning unless it says otherwise. */
export type Observation = Pick<Finding, 'title' | 'message'> &
  Partial<Pick<Finding, 'severity' | 'columns' | 'models' | 'handled' | 'setting' | 'fixes'>>;

export interface Check<Seen = Evidence> {
  readonly code: AdviceCode;
  /** Why it matters, in plain words. */
  readonly explanation: string;
  readonly inspect: (evidence: Seen) => Observation[];
}

/** `4.9%`, `61%` */
export function percent(share: number): string {
  const value = share * 100;
  return `${Number(value.toFixed(value < 1 || value > 99 ? 2 : value < 10 || value > 90 ? 1 : 0))}%`;
}

/** Three significant digits. */
export function roughly(value: number): string {
  return String(Number(value.toPrecision(3)));
}

export const namesOf = (contenders: readonly Contender[]): string[] => contenders.map(({ spec }) => spec.name);
