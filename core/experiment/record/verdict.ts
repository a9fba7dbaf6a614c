// Panels import this, so nothing here may need Node.
import { countOf } from '../../foundation/base/text';
import { formatScore, METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import type { Finding } from './finding';

/** What a run has shown, once the luck of picking the best of many candidates is taken off. */
export interface Verdict {
  /** The best model that is not a baseline. */
  readonly model: string;
  /** The leading metric, unless guessing gets a perfect score on it. */
  readonly metric: MetricName;
  /** How many candidates, of all the models, it was chosen from. */
  readonly candidates: number;
  /** How much that choice flatters its cross-validation score. */
  readonly optimism: number;
  /** Its lead over the baseline in cross-validation, less the optimism. */
  readonly lead: number;
  /** The lead that chance alone could give. */
  readonly margin: number;
  /** Whether the lead is beyond the margin, and the test rows, if there are any, also put it ahead. */
  readonly beats_baseline: boolean;
  /** The other models that are within noise of it. */
  readonly tied: readonly string[];
  /** The optimism of each model's leading score: from its own search, or for `model` from the whole run. */
  readonly optimism_by_model: readonly { readonly model: string; readonly optimism: number }[];
}

interface Judged {
  readonly metrics: readonly MetricName[];
  readonly advice: readonly Finding[];
  readonly verdict?: Verdict;
}

export const TIE_EXPLANATION =
  'Within noise of the winner: another split could put them in another order. Among equals, prefer the simplest.';

/** Undefined without cross-validation, and for a run saved by the first release. */
export function describeVerdict(record: Judged): { claim: string; reason: string; isClear: boolean } | undefined {
  if (!record.verdict) return undefined;
  const { metric, candidates, optimism, lead, margin, beats_baseline: isClear } = record.verdict;
  const show = (value: number): string => formatScore(value, Math.max(Math.abs(lead), margin));
  const isFlattered = Number(show(optimism)) > 0;
  const sentences = [
    metric !== record.metrics[0] &&
      `Guessing gets a perfect ${METRICS[record.metrics[0]].label}, so that cannot judge.`,
    lead > 0
      ? `In cross-validated ${METRICS[metric].label} it leads by ${show(lead)}, where chance allows ${show(margin)}.`
      : `In cross-validated ${METRICS[metric].label} it has no lead.`,
    isFlattered &&
      `That is after taking off ${show(optimism)} for being the best of ${countOf(candidates, 'candidate')}.`,
    !isClear && lead > margin && 'The test rows do not bear the lead out.',
  ];
  const claim = isClear ? 'Clearly better than' : lead > 0 ? 'Not clearly better than' : 'No better than';
  return { claim: `${claim} the baseline.`, reason: sentences.filter(Boolean).join(' '), isClear };
}

export function isTied({ verdict }: Judged, model: string): boolean {
  return verdict?.tied.includes(model) ?? false;
}

/** Ties are shown in the leaderboard instead, where the run has a verdict to show them from. */
export function shownAdvice({ advice, verdict }: Judged): Finding[] {
  return advice.filter(({ code }) => code !== 'tie' || !verdict);
}

const INFLATING_CODES = ['leakage', 'grouped-rows', 'time-order'];

/** The first open warning of something that inflates the scores themselves, which no interval can see. */
export function doubtOf({ advice }: Judged): Finding | undefined {
  return advice.find(
    ({ code, handled, severity }) => !handled && severity === 'warning' && INFLATING_CODES.includes(code),
  );
}
