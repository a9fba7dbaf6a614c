import { advantage, METRICS } from '../../foundation/base/metrics';
import { foldDifference, type Estimate } from '../../learn/evaluation/uncertainty';
import { baselineOf, cvOf, type ModelResult, type RunRecord } from '../record/record';

/** How much better `a` is than `b` on the leading metric, fold by fold. Undefined without cross-validation. */
export function leadOver(record: RunRecord, a: ModelResult, b: ModelResult): Estimate | undefined {
  const [metric] = record.metrics;
  const [first, second] = [cvOf(a)[metric]?.folds, cvOf(b)[metric]?.folds];
  if (!first || !record.validation || first.length !== second?.length) return undefined;
  return foldDifference(
    first.map((score, fold) => advantage(metric, score, second[fold])),
    record.validation.folds,
  );
}

/** The distance from the baseline's score to a perfect one: the yardstick for a difference in the leading metric. */
export function headroom(record: RunRecord): number | undefined {
  const [metric] = record.metrics;
  const score = baselineOf(record)?.train[metric];
  if (score === undefined) return undefined;
  // Where guessing already scores near the top, a sliver of headroom would make any wobble look large.
  return METRICS[metric].lowerIsBetter ? score : Math.max(1 - score, 0.25);
}
