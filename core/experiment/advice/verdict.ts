import { sum } from '../../foundation/numeric/summary';
import { advantage } from '../../learn/evaluation/metrics/registry';
import { roundingUnit } from '../../learn/evaluation/metrics/rounding';
import { optimismOf } from '../../learn/evaluation/optimism';
import { studentQuantile } from '../../learn/evaluation/uncertainty';
import { combinerOfType } from '../../learn/models/registry';
import { FAIR_METRIC, perfectScore } from '../guide/baseline';
import { baselineOf, cvOf, heldOutRatio, rankedModels, type ModelResult, type RunRecord } from '../record/record';
import type { Verdict } from '../record/verdict';
import { leadByChance } from './chance';
import type { Leftovers } from './check';
import { leadInFolds, leadOver } from './comparison';

/** A lead this small is rounding, even where every fold agrees on it. */
const ROUNDING = 1e-9;

/** The run's winner, or the best of the others where a baseline won. Absent when nothing ranks them. */
export function leaderOf(record: RunRecord): ModelResult | undefined {
  return rankedModels(record).find(
    (result) =>
      contendersOf(record).includes(result) && (result.name === record.best || cvOf(result)[record.metrics[0]]),
  );
}

/** Undefined without cross-validation, a baseline or a model to hold against it. */
export function verdictOf(record: RunRecord, outcomeOf: (model: string) => Leftovers | undefined): Verdict | undefined {
  const [leading] = record.metrics;
  const [leader, baseline] = [leaderOf(record), baselineOf(record)];
  if (!leader || baseline?.status !== 'ok' || !record.validation) return undefined;
  const isPerfect = cvOf(baseline)[leading]?.mean === perfectScore(leading);
  const metric = isPerfect && record.metrics.includes(FAIR_METRIC) ? FAIR_METRIC : leading;
  const lead = leadOver(record, leader, baseline, metric);
  if (!lead) return undefined;

  const contenders = contendersOf(record);
  const folds = cvOf(leader)[leading]?.folds.length;
  const optimismAmong = (scores: readonly (readonly number[] | undefined)[]): number =>
    optimismOf(
      scores.flatMap((own) => (own && own.length === folds ? [own.map((score) => advantage(leading, score, 0))] : [])),
      heldOutRatio(record.validation!),
    );
  const searchOf = (result: ModelResult) =>
    (result.search.length > 1 && outcomeOf(result.name)?.searchFolds) || [cvOf(result)[leading]?.folds];
  // A combiner inherits the luck of its members' searches, however clearly it leads them.
  const bySearch = contenders.map((result) => optimismAmong(searchOf(result)));
  const ofModel = (result: ModelResult): number =>
    isCombiner(result) ? Math.max(...bySearch) : bySearch[contenders.indexOf(result)];
  const ofLeader = Math.max(ofModel(leader), contenders.length > 1 ? optimismAmong(contenders.flatMap(searchOf)) : 0);

  // Half of what luck adds to one class's recall reaches the balanced accuracy.
  const optimism = metric === leading ? ofLeader : ofLeader / 2;
  const value = lead.value - optimism - leadByChance(record, leader, baseline, metric);
  const [own, base] = [leader.test[metric], baseline.test[metric]];
  const isTested = own !== undefined && base !== undefined;
  // A model that knows nothing should pass 2.5% of the time. It beats the baseline on the test rows half of the time,
  // so where that is required too, cross-validation may let through 5%.
  const degrees = cvOf(leader)[metric]!.folds.length - 1;
  const leniency = isTested ? studentQuantile(degrees, 0.95) / studentQuantile(degrees) : 1;
  const margin =
    leniency * Math.max(lead.margin, metric === leading ? usualMargin(record, searchOf(leader), baseline) : 0);
  const rounding = ROUNDING * roundingUnit(metric, [cvOf(baseline)[metric]?.mean]);
  const beatsBaseline = value > margin + rounding && (!isTested || advantage(metric, own, base) > 0);
  const tied = contenders.filter((other) => {
    const gap = other === leader ? undefined : leadOver(record, leader, other);
    return gap && gap.value <= gap.margin;
  });
  return {
    model: leader.name,
    metric,
    candidates: sum(contenders.map(({ search }) => Math.max(1, search.length))),
    optimism,
    lead: value,
    margin,
    beats_baseline: beatsBaseline,
    // Among models that have learned nothing, a tie is beside the point.
    tied: beatsBaseline ? tied.map(({ name }) => name) : [],
    optimism_by_model: contenders.map((result) => ({
      model: result.name,
      optimism: result === leader ? ofLeader : ofModel(result),
    })),
  };
}

/** Five folds can agree by luck too, so a margin is no narrower than is usual among the better half of the search. */
function usualMargin(record: RunRecord, search: NonNullable<Leftovers['searchFolds']>, baseline: ModelResult): number {
  const [metric] = record.metrics;
  const leads = search.flatMap((folds) => leadInFolds(record, metric, folds, cvOf(baseline)[metric]?.folds) ?? []);
  const better = leads.sort((a, b) => b.value - a.value).slice(0, Math.ceil(leads.length / 2));
  return better.map(({ margin }) => margin).sort((a, b) => a - b)[better.length >> 1] ?? 0;
}

/** The models that finished and are not baselines. */
export const contendersOf = ({ models }: RunRecord): ModelResult[] =>
  models.filter(({ status, baseline }) => status === 'ok' && !baseline);

const isCombiner = ({ type }: ModelResult): boolean => combinerOfType(type) !== undefined;
