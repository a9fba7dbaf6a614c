import { setImmediate } from 'node:timers/promises';
import { ADVICE_CODES } from '../../foundation/base/advice-codes';
import { messageOf } from '../../foundation/base/errors';
import type { JsonEdit } from '../../foundation/base/json-edits';
import { modelOfType } from '../../learn/models/registry';
import type { Finding } from '../record/record';
import type { Verdict } from '../record/verdict';
import type { Check, Contender, DataEvidence, Evidence, Observation, TableCheck } from './check';
import { duplicates } from './checks/duplicates';
import { fileOrder } from './checks/file-order';
import { idColumn } from './checks/id-column';
import { imbalance } from './checks/imbalance';
import { leakage } from './checks/leakage';
import { nearPerfect } from './checks/near-perfect';
import { noBetterThanBaseline } from './checks/no-better-than-baseline';
import { numericCategory } from './checks/numeric-category';
import { oneClassPredictions } from './checks/one-class-predictions';
import { outlier } from './checks/outlier';
import { overfit } from './checks/overfit';
import { searchEdge } from './checks/search-edge';
import { skewedTarget } from './checks/skewed-target';
import { smallTestSet } from './checks/small-test-set';
import { groupedRows, timeOrder } from './checks/strict-split';
import { testMismatch } from './checks/test-mismatch';
import { testReuse } from './checks/test-reuse';
import { tie } from './checks/tie';
import { unscaled } from './checks/unscaled';
import { FixTrials, type TrialSetting } from './fix-trials';
import { contendersOf, leaderOf, verdictOf } from './verdict';

/** Causes come before their symptoms, so that a check can keep quiet about what an earlier one explains. */
export const CHECKS: readonly (Check | TableCheck)[] = [
  groupedRows,
  timeOrder,
  fileOrder,
  leakage,
  outlier,
  duplicates,
  idColumn,
  nearPerfect,
  oneClassPredictions,
  noBetterThanBaseline,
  testMismatch,
  imbalance,
  unscaled,
  overfit,
  skewedTarget,
  numericCategory,
  smallTestSet,
  testReuse,
  searchEdge,
  tie,
];

/** More than this of one kind would bury the rest; the next ones show once these are dealt with. */
const MOST_OF_A_KIND = 4;

export interface FinishedRun extends DataEvidence, TrialSetting, Pick<Evidence, 'earlierRuns' | 'outcomeOf'> {
  readonly headStart: HeadStart;
}

/** What the scans that have already been made saw. */
export type HeadStart = ReadonlyMap<TableCheck, Observation[]>;

/** On more cells, a scan would keep this thread from handing out tasks and hearing a cancellation. */
const HEAD_START_CELLS = 20_000_000;

/** Makes the scans that need no result, so that they overlap the training. */
export async function checkAhead(evidence: DataEvidence, signal?: AbortSignal): Promise<HeadStart> {
  const { rows, columns } = evidence.dataset.train.source.table;
  const seen = new Map<TableCheck, Observation[]>();
  if (rows * columns.length > HEAD_START_CELLS) return seen;
  for (const check of CHECKS) {
    if (!('scan' in check) || evidence.pipeline.advice.mute.includes(check.code)) continue;
    await setImmediate();
    try {
      if (!signal?.aborted) seen.set(check, await check.scan(evidence));
    } catch {
      // It is made again once training ends, and its fault is reported then.
    }
  }
  return seen;
}

/** The record's verdict and advice. What still needs attention comes first, the most serious at the top. */
export async function judgeRun(run: FinishedRun): Promise<{ advice: Finding[]; verdict?: Verdict }> {
  const { pipeline, record, defaults, outcomeOf } = run;
  const contenders = contendersOf(record).map((result): Contender => ({
    ...outcomeOf(result.name),
    result,
    spec: pipeline.models.find(({ name }) => name === result.name)!,
    declared: modelOfType(result.type),
  }));
  const verdict = verdictOf(record, outcomeOf);
  const advice: Finding[] = [];
  const evidence: Evidence = {
    ...run,
    verdict,
    contenders,
    leader: contenders.find(({ result }) => result === leaderOf(record)),
    fixTrials: new FixTrials(run, contenders),
    open: (...codes) => advice.filter(({ code, handled }) => !handled && codes.some((wanted) => wanted === code)),
  };

  for (const check of CHECKS) {
    if (pipeline.advice.mute.includes(check.code)) continue;
    try {
      const seen = await observe(check, evidence, run.headStart);
      advice.push(...seen.slice(0, MOST_OF_A_KIND).map((observation) => findingOf(check, observation, defaults)));
    } catch (error) {
      advice.push(faultOf(check, error));
    }
  }
  const rankOf = ({ code }: Finding): number => ADVICE_CODES.findIndex((known) => known === code);
  advice.sort((a, b) => Number(a.handled) - Number(b.handled) || rankOf(a) - rankOf(b));
  return { ...(verdict && { verdict }), advice };
}

async function observe(check: Check | TableCheck, evidence: Evidence, headStart: HeadStart): Promise<Observation[]> {
  if (!('scan' in check)) return check.inspect(evidence);
  const seen = headStart.get(check) ?? (await check.scan(evidence));
  return check.review && seen.length ? check.review(seen, evidence) : seen;
}

/** A check that breaks must neither cost a finished run nor pass for a clean result. */
function faultOf(check: Check | TableCheck, error: unknown): Finding {
  const seen = {
    severity: 'info',
    title: `The ${check.code} check could not be made`,
    message: messageOf(error),
  } as const;
  const explanation = 'The scores are unaffected, but nothing is known of what this check looks for.';
  return { ...findingOf(check, seen, []), code: 'check-failed', explanation };
}

function findingOf(
  { code, explanation }: Check | TableCheck,
  {
    fixes = [],
    handled = false,
    severity = handled ? 'info' : 'warning',
    columns = [],
    models = [],
    ...said
  }: Observation,
  defaults: readonly JsonEdit[],
): Finding {
  const whole = fixes.map(({ title, edits }) => ({ title, edits: [...defaults, ...edits] }));
  return { code, severity, explanation, ...said, columns, models, handled, fixes: whole };
}
