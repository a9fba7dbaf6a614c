import { advantage, METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { foldDifference, type Estimate } from '../../learn/evaluation/uncertainty';
import { perfectScore } from '../guide/baseline';
import { baselineOf, cvOf, heldOutRatio, heldOutScores, type ModelResult, type RunRecord } from '../record/record';

/** How much better `a` is than `b`, fold by fold. Undefined without cross-validation. */
export function leadOver(
  record: RunRecord,
  a: ModelResult,
  b: ModelResult,
  metric = record.metrics[0],
): Estimate | undefined {
  return leadInFolds(record, metric, cvOf(a)[metric]?.folds, cvOf(b)[metric]?.folds);
}

export function leadInFolds(
  { validation }: RunRecord,
  metric: MetricName,
  first: readonly number[] | undefined,
  second: readonly number[] | undefined,
): Estimate | undefined {
  if (!first || !validation || first.length < 2 || first.length !== second?.length) return undefined;
  return foldDifference(
    first.map((score, fold) => advantage(metric, score, second[fold])),
    heldOutRatio(validation),
  );
}

/** The distance from the ordinary guess's score to a perfect one. Checks measure gains and gaps as shares of it. */
export function headroom(record: RunRecord): number | undefined {
  const [metric] = record.metrics;
  const baseline = baselineOf(record);
  const score = baseline?.repeats?.guess_score ?? baseline?.train[metric];
  if (score === undefined) return undefined;
  // Where guessing already scores near the top, a sliver of headroom would make any wobble look large.
  return METRICS[metric].lowerIsBetter ? score : Math.max(1 - score, 0.25);
}

/** How far a model's held-out score gets from the baseline's, 0, to a perfect one, 1. */
export function skillOf(record: RunRecord, model: ModelResult): number | undefined {
  const [metric] = record.metrics;
  const scoreOf = (result: ModelResult | undefined) =>
    result && (cvOf(result)[metric]?.mean ?? heldOutScores(result)[metric]);
  const [own, base] = [scoreOf(model), scoreOf(baselineOf(record))];
  const perfect = perfectScore(metric);
  return own === undefined || base === undefined || base === perfect ? undefined : (own - base) / (perfect - base);
}
