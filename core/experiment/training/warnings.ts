import { METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { countOf, formatCount } from '../../foundation/base/text';
import type { FoldOutcome } from './routines';

export function undefinedMetric(metric: MetricName): string {
  const { label, needs } = METRICS[metric];
  return needs === 'probabilities'
    ? `${label} needs probabilities, which this model does not give`
    : `${label} is undefined on every fold${causeOf(metric)}`;
}

function causeOf(metric: MetricName): string {
  const { undefinedWhen } = METRICS[metric];
  return undefinedWhen ? ` (${undefinedWhen})` : '';
}

/** The winner's own warnings, and one line each for the candidates that failed or only warned. */
export function validationWarnings(
  outcomes: readonly FoldOutcome[][],
  winner: number,
  metrics: readonly MetricName[],
): string[] {
  const folds = outcomes[winner];
  const warnings = folds.flatMap((fold) => fold.warnings);
  for (const metric of metrics) {
    const skipped = folds.filter(({ scores }) => scores?.[metric] === undefined).length;
    if (skipped === folds.length) warnings.push(`${undefinedMetric(metric)}.`);
    else if (skipped)
      warnings.push(
        `${METRICS[metric].label} is undefined on ${skipped} of ${folds.length} folds, which its mean leaves out${causeOf(metric)}.`,
      );
  }
  const errors = outcomes.flatMap((perFold) => perFold.find(({ error }) => error !== undefined)?.error ?? []);
  if (errors.length)
    warnings.push(
      `${formatCount(errors.length)} of ${countOf(outcomes.length, 'candidate')} failed. The first: ${errors[0]}`,
    );

  const known = new Set(warnings.map(gistOf));
  const others = outcomes.flatMap(
    (perFold) => perFold.flatMap((fold) => fold.warnings).find((text) => !known.has(gistOf(text))) ?? [],
  );
  if (others.length) warnings.push(`For ${countOf(others.length, 'candidate')} that did not win: ${others[0]}`);
  return warnings;
}

export function distinctWarnings(warnings: readonly string[]): string[] {
  const seen = new Set<string>();
  return warnings.filter((warning) => !seen.has(gistOf(warning)) && seen.add(gistOf(warning)));
}

/** A warning without its numbers, which differ from fold to fold. Numbers inside quotes belong to names, and stay. */
function gistOf(warning: string): string {
  return warning.replace(/("(?:[^"\\]|\\.)*")|\d[\d.,]*(e[+-]?\d+)?/g, '$1');
}
