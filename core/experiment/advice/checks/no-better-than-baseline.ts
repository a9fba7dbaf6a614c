import { advantage, formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { countOf, quote } from '../../../foundation/base/text';
import { sum } from '../../../foundation/numeric/summary';
import { baselineOf, baselinePhrase, cvOf, type ModelResult, type RunRecord } from '../../record/record';
import type { Check } from '../check';
import { describeVerdict } from '../../record/verdict';

/** For one model. Adding the logarithm of their number keeps the chance that any of several passes about the same. */
const STANDARD_ERRORS = 2;
const BEATING_THE_PAST =
  'Anyone can repeat the past, so a forecast is worth only what it adds to that. Predicting the change in the target, and not its level, often does better.';

export const noBetterThanBaseline: Check = {
  code: 'no-better-than-baseline',
  explanation:
    'The baseline ignores every column, so the models have not been shown to learn anything by this metric. Better columns or more rows help more than tuning does.',
  inspect({ record, verdict, contenders, leader }) {
    const baseline = baselineOf(record);
    if (baseline?.status !== 'ok' || contenders.length === 0) return [];
    const [metric] = record.metrics;
    const { label } = METRICS[metric];
    const heading = {
      title: `No model clearly beats ${baselinePhrase(record)}`,
      ...(baseline.repeats && {
        explanation: BEATING_THE_PAST,
      }),
    };

    if (verdict && leader) {
      if (verdict.beats_baseline) return [];
      const [own, base] = [leader.result, baseline].map((model) => formatScore(cvOf(model)[metric]?.mean));
      const scores = `In cross-validated ${label}, ${leader.spec.name} scores ${own} and ${baselinePhrase(record)}${howItGuesses(baseline)} ${base}.`;
      return [
        {
          ...heading,
          message: `${scores} ${describeVerdict({ ...record, verdict })!.reason}`,
          models: [leader.spec.name],
        },
      ];
    }

    const scored = contenders.filter(({ result }) => result.test[metric] !== undefined);
    if (scored.length === 0 || baseline.test[metric] === undefined) return [];
    const gain = ({ test }: ModelResult): number => advantage(metric, test[metric]!, baseline.test[metric]!);
    const isUnbeatable = baseline.test[metric] === (METRICS[metric].lowerIsBetter ? 0 : 1);
    const errors = STANDARD_ERRORS + Math.log10(scored.length);
    if (scored.some(({ result }) => (isUnbeatable || gain(result) > 0) && showsSkill(result, record, errors)))
      return [];
    const { spec, result } = scored.reduce((a, b) => (gain(b.result) > gain(a.result) ? b : a));
    const message = `On ${countOf(record.rows.test, 'test row')}, ${spec.name} scores ${formatScore(result.test[metric])} in ${label} and ${baselinePhrase(record)} ${formatScore(baseline.test[metric])}${gain(result) < 0 && baseline.repeats ? '' : ', which chance alone can explain'}.`;
    return [{ ...heading, message, models: [spec.name] }];
  },
};

function howItGuesses({ best_params: { strategy, constant } }: ModelResult): string {
  if (strategy === 'constant') return `, which always says ${quote(String(constant))},`;
  return strategy === 'median' ? ', which is the median,' : '';
}

/** With no folds to compare: is the test score that many standard errors above what unrelated predictions would get? */
function showsSkill({ test }: ModelResult, { class_counts, rows }: RunRecord, errors: number): boolean {
  if (!class_counts) return (test.r2 ?? 0) > errors ** 2 / rows.test;
  const counts = class_counts.test.filter((count) => count > 0 && count < rows.test);
  // The null variance of the Mann-Whitney statistic, for each class against the rest.
  const variances = counts.map((count) => (rows.test + 1) / (12 * count * (rows.test - count)));
  const error = Math.sqrt(sum(variances) / (counts.length * Math.max(1, counts.length - 1)));
  return (test.roc_auc ?? 0.5) - 0.5 > errors * error;
}
