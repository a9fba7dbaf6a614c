// Panels import this, so nothing here may need Node.
import { countOf } from '../../foundation/base/text';
import { formatScore, METRICS } from '../../learn/evaluation/metrics/registry';
import type { Finding } from './finding';
import { baselinePhrase, rankedModels, type RunRecord } from './record';

export type { Verdict } from './record';

type Judged = Pick<RunRecord, 'metrics' | 'advice' | 'verdict' | 'baseline'>;

export interface VerdictWords {
  readonly isClear: boolean;
  readonly claim: string;
  /** Why, without a number. */
  readonly reason: string;
  /** The figures behind it, for whoever asks. */
  readonly arithmetic: string;
}

/** Undefined without cross-validation, and for a run saved by the first release. */
export function describeVerdict(record: Judged): VerdictWords | undefined {
  if (!record.verdict) return undefined;
  const { metric, candidates, optimism, lead, margin, beats_baseline: isClear } = record.verdict;
  const show = (value: number): string => formatScore(value, Math.max(Math.abs(lead), margin));
  const isFlattered = Number(show(optimism)) > 0;
  const guessing = baselinePhrase(record, 'guessing');
  const sentences = [
    metric !== record.metrics[0] &&
      `Guessing gets a perfect ${METRICS[record.metrics[0]].label}, so that cannot judge.`,
    lead + optimism > 0
      ? `In cross-validation its ${METRICS[metric].label} is ${show(lead + optimism)} better than ${guessing}.`
      : `In cross-validation its ${METRICS[metric].label} is no better than ${guessing}.`,
    lead + optimism > 0 &&
      isFlattered &&
      `Being the best of ${countOf(candidates, 'candidate')} flatters it by about ${show(optimism)}, which leaves ${lead > 0 ? show(lead) : 'nothing'}.`,
    lead > 0 && `Luck alone could give up to ${show(margin)}.`,
  ];
  const [claim, reason] = isClear
    ? ['Clearly better than', 'The gap is too large to be luck.']
    : lead > margin
      ? ['Not clearly better than', 'It leads in cross-validation, but not on the test rows.']
      : lead > 0
        ? ['Not clearly better than', 'A gap this small could be luck.']
        : [
            'No better than',
            record.baseline?.repeats
              ? 'That does as well in cross-validation, with no model.'
              : 'A guess does as well.',
          ];
  return {
    isClear,
    claim: `${claim} ${baselinePhrase(record)}.`,
    reason,
    arithmetic: sentences.filter(Boolean).join(' '),
  };
}

export const TIE_EXPLANATIONS = {
  tied: 'Within noise of the winner: another split could put them in another order. Among equals, prefer the simplest.',
  erratic:
    'An erratic model is further behind on average, but its gap to the winner swings so much from fold to fold that it could be luck.',
};

/** How a model that is within noise of the winner comes to be so. Below one that is clearly worse, "tied" would mislead. */
export function tieOf(record: RunRecord, model: string): keyof typeof TIE_EXPLANATIONS | undefined {
  const { verdict } = record;
  if (!verdict?.tied.includes(model)) return undefined;
  const ranked = rankedModels(record).map(({ name }) => name);
  const above = ranked.slice(0, ranked.indexOf(model));
  return above.every((name) => name === verdict.model || verdict.tied.includes(name)) ? 'tied' : 'erratic';
}

/** Ties are shown in the leaderboard instead, where the run has a verdict to show them from. */
export function shownAdvice({ advice, verdict }: Judged): Finding[] {
  return advice.filter(({ code }) => code !== 'tie' || !verdict);
}

/** These inflate the scores themselves, which no interval can see. */
const INFLATING_CODES = ['leakage', 'grouped-rows', 'time-order', 'duplicates', 'near-perfect'];
/** These leave it open whether the scores will hold on new rows. */
const UNSETTLING_CODES = ['file-order', 'test-mismatch'];

export interface Doubt {
  readonly claim: string;
  readonly reason: string;
}

/** Why a run's scores should not be taken at face value, if there is a reason. Such a run gets no tick. */
export function doubtOf({ advice, status, checked }: RunRecord): Doubt | undefined {
  const warningOf = (codes: string[]): Finding | undefined =>
    advice.find(({ code, handled, severity }) => !handled && severity === 'warning' && codes.includes(code));
  const [inflating, unsettling] = [warningOf(INFLATING_CODES), warningOf(UNSETTLING_CODES)];
  if (inflating) return { claim: 'These scores may be too good to be true.', reason: `${inflating.title}.` };
  if (status === 'cancelled' && !checked)
    return { claim: 'These scores have not been checked.', reason: 'Run it again to look for leaks and other traps.' };
  return unsettling && { claim: 'These scores may not hold on new rows.', reason: `${unsettling.title}.` };
}
