import { mean, sum } from '../../../foundation/numeric/summary';
import { classRanker } from '../ranking';
import { classScores } from '../prediction';
import type { ScoredRows } from '../scored-rows';
import { rowsByCode } from '../strata';
import type { Metric } from './metric';

/** An area under the curve, and the weight of the rows that it speaks for. Undefined unless both sides occur. */
type Contest = (weights?: Float64Array) => { readonly area: number; readonly size: number } | undefined;

const pick = (values: Float64Array, rows: readonly number[]) => Float64Array.from(rows, (row) => values[row]);
const sizeOf = (rows: readonly number[], weights?: Float64Array) => (weights ? sum(pick(weights, rows)) : rows.length);

function classesOf({ y, prediction }: ScoredRows) {
  return rowsByCode(y).flatMap((members) => {
    const k = y[members[0]];
    const scores = classScores(prediction, k);
    return scores ? { k, scores, rows: [...members] } : [];
  });
}

function againstTheRest(scored: ScoredRows): Contest[] {
  return classesOf(scored).map(({ k, scores, rows }) => {
    const rank = classRanker(scored.y, k, scores);
    return (weights) => {
      const ranking = rank(weights);
      return ranking && { area: ranking.roc_auc, size: sizeOf(rows, weights) };
    };
  });
}

function inPairs(scored: ScoredRows): Contest[] {
  const classes = classesOf(scored);
  return classes.flatMap((first, index) =>
    classes.slice(index + 1).map((second): Contest => {
      const rows = [...first.rows, ...second.rows];
      const rankers = [first, second].map(({ k, scores }) => classRanker(pick(scored.y, rows), k, pick(scores, rows)));
      return (weights) => {
        const [one, other] = rankers.map((rank) => rank(weights && pick(weights, rows)));
        return one && other && { area: (one.roc_auc + other.roc_auc) / 2, size: sizeOf(rows, weights) };
      };
    }),
  );
}

function averaged(label: string, summary: string, contests: (rows: ScoredRows) => Contest[], bySize: boolean): Metric {
  return {
    label,
    task: 'classification',
    needs: 'ranking',
    sklearn: { function: 'roc_auc_score' },
    summary: `${summary} 0.5 is guessing and 1 is perfect.`,
    score(rows) {
      const results = rows.once(contests).flatMap((contest) => contest(rows.weights) ?? []);
      const areas = results.map(({ area }) => area);
      return mean(areas, bySize ? results.map(({ size }) => size) : undefined);
    },
  };
}

export const ROC_AUC_AVERAGES = {
  roc_auc_ovr_weighted: averaged(
    'Weighted ROC AUC',
    'The ROC AUC of each class against the rest, averaged by its number of rows.',
    againstTheRest,
    true,
  ),
  roc_auc_ovo: averaged('Pairwise ROC AUC', 'The ROC AUC of each pair of classes, averaged.', inPairs, false),
  roc_auc_ovo_weighted: averaged(
    'Weighted pairwise ROC AUC',
    'The ROC AUC of each pair of classes, averaged by its number of rows.',
    inPairs,
    true,
  ),
};
