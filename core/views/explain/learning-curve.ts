// Whether more rows would help: the chosen candidate is fitted again on parts of each fold's training rows.
import { datasetOf } from '../../experiment/dataset/run-data';
import { foldAt } from '../../experiment/dataset/fold-plan';
import { resolveCandidates } from '../../experiment/pipeline/candidates';
import { chooseModel } from '../../experiment/record/choose-model';
import { baselineOf, cvOf } from '../../experiment/record/record';
import type { Run, TrainedModel } from '../../experiment/record/run';
import { fitBytes, workloadOf } from '../../experiment/training/workload';
import { InputError } from '../../foundation/base/errors';
import { formatCount } from '../../foundation/base/text';
import { RandomState } from '../../foundation/numeric/random';
import { mean, standardDeviation, sum } from '../../foundation/numeric/summary';
import { withPool } from '../../foundation/threads/pool';
import { advantage, formatScore, METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { studentQuantile } from '../../learn/evaluation/uncertainty';
import { SCORE_SMALLER_FIT, type RefitRecipe } from './learning-routine';
import type { Access } from './access';

export interface LearningPoint {
  /** The mean over the folds, as is `mean`. */
  readonly rows: number;
  readonly mean: number;
  readonly std: number;
}

export interface LearningCurve {
  readonly metric: MetricName;
  readonly folds: number;
  readonly points: readonly LearningPoint[];
  readonly verdict: 'helps' | 'unclear' | 'level';
  readonly claim: string;
  readonly reason: string;
}

/** Doublings, which together cost less than two full fits. */
const SHARES = [1 / 8, 1 / 4, 1 / 2, 1];
/** The usual number of folds. A run with more would make the curve slower, and little surer. */
const MOST_FOLDS = 5;
const FEWEST_ROWS = 10;
/** A doubling that adds less than this share of the model's whole lead over the baseline is not worth the rows. */
const NEGLIGIBLE = 0.02;

const CLAIMS = {
  helps: 'More rows would probably help.',
  unclear: 'These folds cannot tell whether more rows would help.',
  level: 'More rows of the same kind would help little; try new columns.',
};

function recipeOf(run: Run, name: string, { model, members, threshold }: TrainedModel): RefitRecipe {
  if (members)
    return {
      model,
      threshold,
      members: members.map((each) => ({ name: each.name, recipe: recipeOf(run, each.name, each.trained) })),
    };
  const spec = run.pipeline.models.find((each) => each.name === name);
  if (!spec) throw new InputError('The baseline learns nothing from more rows; choose another model.');
  const { params, steps } = resolveCandidates(spec)[chooseModel(run.record, name).best_index ?? 0];
  return { type: model.type, params, steps, threshold };
}

/** In random order, with each class spread evenly, so that every leading part is a stratified sample. */
function inStrataOrder(rows: Int32Array, y: Float64Array, isClasses: boolean, seed: number): Int32Array {
  const order = rows.slice();
  new RandomState(seed).shuffle(order);
  if (!isClasses) return order;
  const counts = new Map<number, number>();
  const ranks = new Float64Array(y.length);
  for (const row of order) counts.set(y[row], (ranks[row] = counts.get(y[row]) ?? 0) + 1);
  return order.sort((a, b) => ranks[a] / counts.get(y[a])! - ranks[b] / counts.get(y[b])!);
}

export async function learningCurveOf(
  run: Run,
  model: string,
  access: Access & { progress?(done: number, total: number): void },
): Promise<LearningCurve> {
  const { record } = run;
  const [metric] = record.metrics;
  const [dataset, trained] = await Promise.all([datasetOf(run, access), run.trained(model)]);
  const workload = workloadOf(dataset, run.source, record.metrics, access.trusted ?? true);
  const { folds: plan, train } = workload;
  if (!plan || plan.kind === 'leave-one-out')
    throw new InputError(
      'A learning curve needs folds of many rows; set "cv" to { "folds": 5 } and run the pipeline again.',
    );
  const recipe = recipeOf(run, model, trained);
  const count = Math.min(plan.folds, MOST_FOLDS);
  const folds = Array.from({ length: count }, (_, at) => {
    const fold = foldAt(plan, plan.folds - count + at);
    // In time, fewer rows means a shorter history.
    const order =
      plan.kind === 'time'
        ? fold.train.toReversed()
        : inStrataOrder(fold.train, train.y, record.classes.length > 0, at);
    return { order, held: fold.held };
  });
  const shares = SHARES.filter((share) => folds.every(({ order }) => share * order.length >= FEWEST_ROWS));

  let done = 0;
  const trials = await withPool(access, (pool) => {
    const attempt = async (share: number, { order, held }: (typeof folds)[number]) => {
      const fitted = order.slice(0, Math.round(share * order.length)).sort();
      const work = { recipe, fitted, held };
      const outcome = await pool.run(SCORE_SMALLER_FIT, workload, work, { bytes: fitBytes(workload) });
      access.progress?.((done += share), count * sum(shares));
      return { rows: fitted.length, ...outcome };
    };
    return Promise.all(shares.map((share) => Promise.all(folds.map((fold) => attempt(share, fold)))));
  });
  const scored = trials.filter((size) => size.every(({ score }) => score !== undefined));
  if (scored.length < 2) {
    const refusal = trials.flat().findLast((trial) => trial.refusal)?.refusal;
    throw new InputError(refusal ?? 'There are too few training rows for a learning curve, so more would surely help.');
  }
  const scores = scored.map((size) => size.map(({ score }) => score!));
  const points = scored.map((size, at) => ({
    rows: Math.round(mean(size.map(({ rows }) => rows))),
    mean: mean(scores[at]),
    std: standardDeviation(scores[at]),
  }));

  const [before, last] = points.slice(-2);
  const gainSince = (earlier: readonly number[]) => {
    const gains = scores.at(-1)!.map((score, fold) => advantage(metric, score, earlier[fold]));
    return { gain: mean(gains), margin: (studentQuantile(count - 1) * standardDeviation(gains, 1)) / Math.sqrt(count) };
  };
  const { gain, margin } = gainSince(scores.at(-2)!);
  // One doubling is often lost in the noise of the folds where two are not.
  const isSure = scores
    .slice(-3, -1)
    .map(gainSince)
    .some((since) => since.gain > since.margin);
  const baseline = baselineOf(record);
  const guess = baseline && cvOf(baseline)[metric]?.mean;
  const worthwhile = NEGLIGIBLE * Math.abs(guess === undefined ? last.mean : last.mean - guess);
  const verdict = isSure && gain > worthwhile ? 'helps' : gain + margin <= 2 * worthwhile ? 'level' : 'unclear';
  const label = METRICS[metric].label.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
  const change = `${gain < 0 ? 'worsened' : 'improved'} ${label} by ${formatScore(Math.abs(gain), last.mean)} ± ${formatScore(margin, last.mean)}`;
  const reason = `Going from ${formatCount(before.rows)} rows to ${formatCount(last.rows)} ${change}.`;
  return { metric, folds: count, points, verdict, claim: CLAIMS[verdict], reason };
}
