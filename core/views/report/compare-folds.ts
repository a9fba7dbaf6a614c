// Holds two runs against each other in cross-validation, which can be asked as often as one likes.
import { cvOf, heldOutRatio, type ModelResult } from '../../experiment/record/record';
import type { Run } from '../../experiment/record/run';
import { advantage, type MetricName } from '../../learn/evaluation/metrics/registry';
import { foldDifference } from '../../learn/evaluation/uncertainty';
import { verdictOfInterval, type PairedDifference } from './bootstrap';

export interface RunAndModel {
  readonly run: Run;
  readonly result: ModelResult;
}

export interface FoldDifference extends Pick<PairedDifference, 'difference' | 'interval' | 'verdict'> {
  /** What was added to the plain difference of the means, to take off the luck of each run's search. */
  readonly correction: number;
}

/** Whether both runs held out the same rows of the same file in every fold. */
export async function haveSameFolds(a: Run, b: Run): Promise<boolean> {
  const planOf = ({ record, pipeline: { cv, split } }: Run): string => {
    const isShuffled = cv && (cv.shuffle || cv.repeats > 1 || record.validation?.kind === 'shuffle');
    const { kind, folds, repeats, sizes } = record.validation ?? {};
    return JSON.stringify([
      record.data.hash,
      kind,
      folds,
      repeats,
      sizes,
      isShuffled && cv.seed,
      split.group,
      split.order,
    ]);
  };
  if (!a.record.validation || planOf(a) !== planOf(b)) return false;
  const [{ train: first }, { train: second }] = await Promise.all([a.rows(), b.rows()]);
  return (
    first.lines.length === second.lines.length &&
    first.lines.every((line, row) => line === second.lines[row] && first.y[row] === second.y[row])
  );
}

/** `entry` less `reference`, fold by fold, by Nadeau and Bengio's corrected t-test. */
export function differenceInFolds(
  entry: RunAndModel,
  reference: RunAndModel,
  metric: MetricName,
): FoldDifference | undefined {
  const [own, other] = [entry, reference].map(({ result }) => cvOf(result)[metric]?.folds);
  if (!own || own.length < 2 || own.length !== other?.length) return undefined;
  const differences = own.map((score, fold) => score - other[fold]);
  const { value, margin } = foldDifference(differences, heldOutRatio(entry.run.record.validation!));
  // Two searches that ended in the same scores have nothing between them to correct.
  const isSame = differences.every((difference) => difference === 0);
  const correction = isSame ? 0 : advantage(metric, optimismOf(reference, metric), optimismOf(entry, metric));
  const difference = value + correction;
  const interval = [difference - margin, difference + margin] as const;
  return { difference, interval, verdict: verdictOfInterval(metric, interval, other[0]), correction };
}

/** Only the metric that did the choosing has an estimate. */
function optimismOf({ run: { record }, result }: RunAndModel, metric: MetricName): number {
  if (metric !== record.metrics[0]) return 0;
  return record.verdict?.optimism_by_model.find(({ model }) => model === result.name)?.optimism ?? 0;
}
