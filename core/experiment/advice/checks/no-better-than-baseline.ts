import { advantage, formatScore, METRICS } from '../../../foundation/base/metrics';
import { countOf } from '../../../foundation/base/text';
import { sum } from '../../../foundation/numeric/summary';
import { baselineOf, cvOf, type ModelResult, type RunRecord } from '../../record/record';
import type { Check } from '../check';
import { leadOver } from '../comparison';

const TITLE = 'No model clearly beats the baseline';

export const noBetterThanBaseline: Check = {
  code: 'no-better-than-baseline',
  explanation:
    'The baseline ignores every column, so the models have not been shown to learn anything by this metric. Better columns or more rows help more than tuning does.',
  inspect({ record, contenders, leader }) {
    const baseline = baselineOf(record);
    if (baseline?.status !== 'ok' || contenders.length === 0) return [];
    const [metric] = record.metrics;
    const { label } = METRICS[metric];

    const lead = leader && leadOver(record, leader.result, baseline);
    if (lead) {
      if (lead.value > lead.margin) return [];
      const [own, base] = [leader.result, baseline].map((model) => formatScore(cvOf(model)[metric]?.mean));
      const verdict =
        lead.value > 0
          ? `a lead of ${formatScore(lead.value)} where chance alone allows ±${formatScore(lead.margin)}`
          : 'which is no worse';
      return [
        {
          title: TITLE,
          message: `${leader.spec.name} scores ${own} in cross-validated ${label} and the baseline ${base}, ${verdict}.`,
          models: [leader.spec.name],
        },
      ];
    }

    const scored = contenders.filter(({ result }) => result.test[metric] !== undefined);
    if (scored.length === 0 || baseline.test[metric] === undefined) return [];
    const gain = ({ test }: ModelResult): number => advantage(metric, test[metric]!, baseline.test[metric]!);
    if (scored.some(({ result }) => gain(result) > 0 && showsSkill(result, record))) return [];
    const { spec, result } = scored.reduce((a, b) => (gain(b.result) > gain(a.result) ? b : a));
    const message = `On ${countOf(record.rows.test, 'test row')}, ${spec.name} scores ${formatScore(result.test[metric])} in ${label} and the baseline ${formatScore(baseline.test[metric])}, which chance alone can explain.`;
    return [{ title: TITLE, message, models: [spec.name] }];
  },
};

/** With no folds to compare: is the test score two standard errors above what unrelated predictions would get? */
function showsSkill({ test }: ModelResult, { class_counts, rows }: RunRecord): boolean {
  if (!class_counts) return (test.r2 ?? 0) > 4 / rows.test;
  const counts = class_counts.test.filter((count) => count > 0 && count < rows.test);
  // The null variance of the Mann-Whitney statistic, for each class against the rest.
  const variances = counts.map((count) => (rows.test + 1) / (12 * count * (rows.test - count)));
  const error = Math.sqrt(sum(variances) / (counts.length * Math.max(1, counts.length - 1)));
  return (test.roc_auc ?? 0.5) - 0.5 > 2 * error;
}
