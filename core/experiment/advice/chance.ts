// What predictions that have nothing to do with the truth would score, where that is more than any dummy model does.
import { RandomState } from '../../foundation/numeric/random';
import { mean, sum } from '../../foundation/numeric/summary';
import { advantage, METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { scorePrediction, type TargetClasses } from '../../learn/evaluation/score';
import { chanceScore } from '../guide/baseline';
import { cvOf, heldOutRatio, type ModelResult, type RunRecord } from '../record/record';

/** Scores to draw in all. Larger folds get fewer draws, and the largest none, since their bias is next to nothing. */
const DRAWN_SCORES = 10_000;
const FEWEST_DRAWS = 10;

/** How much of a lead over the baseline a model that knows nothing would have too. */
export function leadByChance(record: RunRecord, model: ModelResult, baseline: ModelResult, metric: MetricName): number {
  const { classes, positive, class_counts: counts, data } = record;
  const { needs } = METRICS[metric];
  if (!model.confusion || !counts || data.weight !== undefined || needs === 'probabilities') return 0;
  const target = { classes, positive: positive === undefined ? undefined : classes.indexOf(positive) };
  const ratio = heldOutRatio(record.validation!);
  // On a weighted F1, say, some mix of random guesses is best, and the model may have hit on it.
  const given = classes.map((_, k) => sum(model.confusion!.map((row) => row[k])));
  const inFold = counts.train.map((count) => Math.round((count * ratio) / (1 + ratio)));
  const chance =
    needs === 'ranking' ? randomRanking(metric, target, inFold) : chanceScore(metric, target, counts.train, given);
  return chance === undefined ? 0 : Math.max(0, advantage(metric, chance, cvOf(baseline)[metric]!.mean));
}

/** In a small fold, rows in random order have a higher average precision than rows that are all tied. */
function randomRanking(metric: MetricName, target: TargetClasses, counts: readonly number[]): number | undefined {
  const width = counts.length;
  const draws = Math.floor(DRAWN_SCORES / Math.max(1, sum(counts) * (width - 1)));
  if (draws < FEWEST_DRAWS) return undefined;
  const y = Float64Array.from(counts.flatMap((count, k) => new Array<number>(count).fill(k)));
  const random = new RandomState(0);
  const scores = Array.from({ length: Math.min(draws, 100) }, () => {
    const drawn = new Float64Array(y.length * width).map(() => random.uniform());
    // Each order comes with its reverse, which makes ROC AUC exactly a half.
    return [drawn, drawn.map((value) => 1 - value)].flatMap(
      (probabilities) => scorePrediction({ y }, { values: y, probabilities }, target, [metric])[metric] ?? [],
    );
  }).flat();
  return scores.length ? mean(scores) : undefined;
}
