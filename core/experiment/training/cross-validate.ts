import { CancelledError, messageOf, ShortageError } from '../../foundation/base/errors';
import type { MetricName } from '../../learn/evaluation/metrics/registry';
import { modelOfType } from '../../learn/models/registry';
import { mean, standardDeviation } from '../../foundation/numeric/summary';
import type { Candidate } from '../pipeline/candidates';
import type { CvScores } from '../record/record';
import type { RunResources } from './fitters';
import { type FoldOutcome } from './routines';
import type { Fitter } from './fitter';
import { validationSizeOf } from './workload';

/** One model's candidates, and the folds to score them on. */
export interface FoldWork {
  readonly fitter: Fitter;
  readonly candidates: readonly Candidate[];
  readonly metrics: readonly MetricName[];
  /** How many of the first folds send their predictions back. */
  readonly keptFolds: number;
  /** The folds to score, from the first up to the second. Default: all. */
  readonly folds?: readonly [from: number, to: number];
  /** The share of each fold's rows to fit on. Default: all. */
  readonly rowShare?: number;
  /** What each fit costs, as a share of a full one. Default: 1. */
  readonly cost?: number;
  /** Goes ahead of the models that have not begun. */
  readonly urgent?: boolean;
}

/** Each candidate's outcome on each fold. The unit of work is one fold of one group of candidates. */
export async function crossValidate({ workload, onFits }: RunResources, work: FoldWork): Promise<FoldOutcome[][]> {
  const { fitter, candidates, metrics, cost: share = 1, urgent = false } = work;
  const model = modelOfType(fitter.type);
  const [from, to] = work.folds ?? [0, validationSizeOf(workload).folds];
  const foldCount = to - from;
  const outcomes = candidates.map(() => new Array<FoldOutcome>(foldCount));

  const groups = new Map<string, number[]>();
  candidates.forEach((candidate, index) => {
    const problem = model.check?.(candidate.params, workload.classes);
    if (problem) {
      outcomes[index].fill({ error: problem.message, warnings: [] });
      return onFits({ count: foldCount, share, reused: 0 });
    }
    const key = fitter.groupKey(candidate, index);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(index);
  });

  const scoreGroup = async (fold: number, members: readonly number[]): Promise<void> => {
    const group = members.map((index) => candidates[index]);
    const order = { fold, share: work.rowShare, metrics, keep: fold < work.keptFolds };
    const scored = await fitter.scoreFold(group, order, urgent).catch((error: unknown) => {
      // Neither is the candidates' fault. Failing only this group would let a worse candidate win.
      if (error instanceof CancelledError || error instanceof ShortageError) throw error;
      return members.map((): FoldOutcome => ({ error: messageOf(error), warnings: [] }));
    });
    members.forEach((index, position) => (outcomes[index][fold - from] = scored[position]));
    onFits({ count: members.length, share, reused: scored.filter(({ reused }) => reused).length });
  };
  // Fold by fold, so that a thread's next task usually finds its steps fitted.
  const folds = Array.from({ length: foldCount }, (_, at) => from + at);
  await Promise.all(folds.flatMap((fold) => [...groups.values()].map((members) => scoreGroup(fold, members))));
  return outcomes;
}

/** A fold on which a metric is undefined, such as ROC AUC with one class, is left out of that metric. */
export function summariseFolds(
  outcomes: readonly Pick<FoldOutcome, 'scores'>[],
  metrics: readonly MetricName[],
): CvScores {
  const summary: CvScores = {};
  for (const metric of metrics) {
    const folds = outcomes.flatMap(({ scores }) => scores?.[metric] ?? []);
    if (folds.length) summary[metric] = { mean: mean(folds), std: standardDeviation(folds), folds };
  }
  return summary;
}
