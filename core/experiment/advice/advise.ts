import { setImmediate } from 'node:timers/promises';
import { ADVICE_CODES, type AdviceCode } from '../../foundation/base/advice-codes';
import type { JsonEdit } from '../../foundation/base/json-edits';
import { advantage } from '../../foundation/base/metrics';
import { modelOfType } from '../../learn/models/registry';
import { cvOf, type Finding, type RunRecord } from '../record/record';
import type { Check, Contender, DataEvidence, Evidence, Observation } from './check';
import { duplicates } from './checks/duplicates';
import { idColumn } from './checks/id-column';
import { imbalance } from './checks/imbalance';
import { leakage } from './checks/leakage';
import { noBetterThanBaseline } from './checks/no-better-than-baseline';
import { numericCategory } from './checks/numeric-category';
import { oneClassPredictions } from './checks/one-class-predictions';
import { overfit } from './checks/overfit';
import { searchEdge } from './checks/search-edge';
import { skewedTarget } from './checks/skewed-target';
import { smallTestSet } from './checks/small-test-set';
import { testReuse } from './checks/test-reuse';
import { tie } from './checks/tie';
import { unscaled } from './checks/unscaled';
import type { ScaleGap } from './scale-gap';

/** These scan the table, and need no result. */
const TABLE_CHECKS: readonly Check<DataEvidence>[] = [leakage, duplicates, idColumn, numericCategory];

export const CHECKS: readonly Check[] = [
  ...TABLE_CHECKS,
  oneClassPredictions,
  noBetterThanBaseline,
  imbalance,
  overfit,
  unscaled,
  skewedTarget,
  smallTestSet,
  testReuse,
  searchEdge,
  tie,
];

/** More than this of one kind would bury the rest; the next ones show once these are dealt with. */
const MOST_OF_A_KIND = 4;

export interface FinishedRun extends Pick<Evidence, 'pipeline' | 'dataset' | 'record' | 'earlierRuns'> {
  /** The edits that write the guided defaults into a file that left its models to them. Every fix starts with these. */
  readonly defaults: readonly JsonEdit[];
  readonly headStart: HeadStart;
  scaleGapOf(model: string): ScaleGap | undefined;
}

/** What the checks that have already been made saw. */
export type HeadStart = ReadonlyMap<AdviceCode, Observation[]>;

/** On more cells, a check would keep this thread from handing out tasks and hearing a cancellation. */
const HEAD_START_CELLS = 2_000_000;

/** Makes the checks that need no result, so that they overlap the training. */
export async function checkAhead(evidence: DataEvidence, signal?: AbortSignal): Promise<HeadStart> {
  const { rows, columns } = evidence.dataset.train.source.table;
  const seen = new Map<AdviceCode, Observation[]>();
  if (rows * columns.length > HEAD_START_CELLS) return seen;
  for (const { code, inspect } of TABLE_CHECKS) {
    await setImmediate();
    if (!signal?.aborted && !evidence.pipeline.advice.mute.includes(code)) seen.set(code, inspect(evidence));
  }
  return seen;
}

/** What still needs attention comes first, the most serious at the top. */
export function advise(run: FinishedRun): Finding[] {
  const { pipeline, record, defaults } = run;
  const contenders = record.models
    .filter(({ status, baseline }) => status === 'ok' && !baseline)
    .map((result): Contender => ({
      result,
      spec: pipeline.models.find(({ name }) => name === result.name)!,
      declared: modelOfType(result.type),
      scaleGap: run.scaleGapOf(result.name),
    }));
  const evidence = { ...run, contenders, leader: leaderOf(record, contenders) };

  const findings = CHECKS.filter(({ code }) => !pipeline.advice.mute.includes(code))
    .sort((a, b) => ADVICE_CODES.indexOf(a.code) - ADVICE_CODES.indexOf(b.code))
    .flatMap(({ code, explanation, inspect }) =>
      (run.headStart.get(code) ?? inspect(evidence))
        .slice(0, MOST_OF_A_KIND)
        .map(
          ({
            fixes = [],
            handled = false,
            severity = handled ? 'info' : 'warning',
            columns = [],
            models = [],
            ...said
          }): Finding => ({
            code,
            severity,
            ...said,
            explanation,
            columns,
            models,
            handled,
            fixes: fixes.map(({ title, edits }) => ({ title, edits: [...defaults, ...edits] })),
          }),
        ),
    );
  return findings.sort((a, b) => Number(a.handled) - Number(b.handled));
}

function leaderOf(record: RunRecord, contenders: readonly Contender[]): Contender | undefined {
  const [metric] = record.metrics;
  const meanOf = ({ result }: Contender): number => cvOf(result)[metric]?.mean ?? NaN;
  const ranked = contenders
    .filter((contender) => !Number.isNaN(meanOf(contender)))
    .sort((a, b) => advantage(metric, meanOf(b), meanOf(a)));
  return contenders.find(({ spec }) => spec.name === record.best) ?? ranked.at(0);
}
