import { sum } from '../../../foundation/numeric/summary';
import type { ScoredRows } from '../scored-rows';
import type { Metric } from './metric';

/** How often truth and prediction agree, and how often two independent draws from either would. */
function agreementOf({ confusion, perClass }: ScoredRows) {
  const total = sum(perClass.map(({ support }) => support));
  const allPredicted = sum(perClass.map(({ predicted }) => predicted));
  const shares = perClass.map(({ support, predicted }) => [support / total, predicted / allPredicted]);
  return {
    observed: sum(confusion.map((row, k) => row[k])) / total,
    byChance: sum(shares.map(([actual, predicted]) => actual * predicted)),
    amongTruths: sum(shares.map(([actual]) => actual ** 2)),
    amongPredictions: sum(shares.map(([, predicted]) => predicted ** 2)),
  };
}

export const matthews: Metric = {
  label: 'MCC',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'matthews_corrcoef',
  sklearn: { function: 'matthews_corrcoef' },
  summary:
    'Matthews’ correlation between the true and the predicted classes. 1 is perfect and 0 is guessing, however rare a class is.',
  score(rows) {
    const { observed, byChance, amongTruths, amongPredictions } = agreementOf(rows);
    const spread = (1 - amongTruths) * (1 - amongPredictions);
    return spread > 0 ? (observed - byChance) / Math.sqrt(spread) : 0;
  },
};

export const kappa: Metric = {
  label: 'Kappa',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'cohen_kappa',
  sklearn: { function: 'cohen_kappa_score' },
  summary: 'Cohen’s kappa: how far accuracy has come from what chance would give, at 0, towards perfect, at 1.',
  score(rows) {
    const { observed, byChance } = agreementOf(rows);
    return (observed - byChance) / (1 - byChance);
  },
};
