import type { Pool } from '../../foundation/threads/routine';
import type { Candidate } from '../pipeline/candidates';
import type { FinalOrder, FinalOutcome, FoldOrder, FoldOutcome } from './routines';
import type { Workload } from './workload';

/** Fits that are over. */
export interface Fits {
  readonly count: number;
  /** What each cost, as a share of a full fit. */
  readonly share: number;
  /** How many of them came from an earlier run. */
  readonly reused: number;
}

/** What any fit needs. */
export interface FitResources {
  readonly pool: Pool;
  readonly workload: Workload;
  /** Whether to keep fitted models and out-of-fold predictions. */
  readonly keep: boolean;
}

/** How one model's fits reach the pool. Searching, thresholds and scoring are the same for every kind. */
export interface Fitter {
  readonly type: string;
  /** Candidates with the same key are scored together. */
  groupKey(candidate: Candidate, index: number): string;
  scoreFold(group: readonly Candidate[], order: FoldOrder, urgent: boolean): Promise<FoldOutcome[]>;
  fitFinal(candidate: Candidate, order: Omit<FinalOrder, 'params'>, urgent: boolean): Promise<FinalOutcome>;
}
