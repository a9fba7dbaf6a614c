import { CancelledError, messageOf } from '../../foundation/base/errors';
import type { MetricName, Scores } from '../../foundation/base/metrics';

import { modelOfType } from '../../learn/models/registry';
import { mean, standardDeviation } from '../../foundation/numeric/summary';
import type { Pool } from '../../foundation/threads/task';
import type { Candidate } from '../pipeline/candidates';
import type { CvScores } from '../record/record';
import { stepsKey } from './prepare';
import { SCORE_GROUP, type FoldOutcome } from './tasks';
import type { Workload } from './workload';

/** What the models of one run share. */
export interface Bench {
  readonly pool: Pool;
  readonly workload: Workload;
  /** Whether to keep fitted models and out-of-fold predictions. */
  readonly keep: boolean;
  /** Reports fits that are over. */
  onFits(count: number): void;
}

export interface Trial {
  readonly type: string;
  readonly candidates: readonly Candidate[];

  /** How many of the first folds send their predictions back. */
  readonly keptFolds: number;
}

/** Each candidate's outcome on each fold. The unit of work is one fold of one group of candidates. */
export async function crossValidate({ pool, workload, onFits }: Bench, trial: Trial): Promise<FoldOutcome[][]> {
  const { type, candidates } = trial;
  const model = modelOfType(type);
  const foldCount = workload.folds!.folds * workload.folds!.repeats;
  const outcomes = candidates.map(() => new Array<FoldOutcome>(foldCount));

  const groups = new Map<string, number[]>();
  candidates.forEach(({ params, steps }, index) => {
    const problem = model.check?.(params, workload.classes);
    if (problem) {
      outcomes[index].fill({ error: problem.message, warnings: [] });
      return onFits(foldCount);
    }
    const key = `${stepsKey(steps)} ${model.sharedWork ? model.sharedWork.groupKey(params) : index}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(index);
  });

  const scoreGroup = async (fold: number, members: readonly number[]): Promise<void> => {
    const { steps } = candidates[members[0]];
    const order = {
      type,
      steps,
      fold,
      keep: fold < trial.keptFolds,
      candidates: members.map((index) => candidates[index].params),
    };
    const scored = await pool.run(SCORE_GROUP, workload, order).catch((error: unknown) => {
      if (error instanceof CancelledError) throw error;
      return members.map((): FoldOutcome => ({ error: messageOf(error), warnings: [] }));
    });
    members.forEach((index, position) => (outcomes[index][fold] = scored[position]));
    onFits(members.length);
  };
  // Fold by fold, so that a thread's next task usually finds its steps fitted.
  const folds = Array.from({ length: foldCount }, (_, fold) => fold);
  await Promise.all(folds.flatMap((fold) => [...groups.values()].map((members) => scoreGroup(fold, members))));
  return outcomes;
}

/** A fold on which a metric is undefined, such as ROC AUC with one class, is left out of that metric. */
export function summariseFolds(scores: readonly (Scores | undefined)[], metrics: readonly MetricName[]): CvScores {
  const summary: CvScores = {};
  for (const metric of metrics) {
    const folds = scores.flatMap((fold) => fold?.[metric] ?? []);
    if (folds.length) summary[metric] = { mean: mean(folds), std: standardDeviation(folds), folds };
  }
  return summary;
}
