import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { sum } from '../../../foundation/numeric/summary';
import { dot } from '../../../foundation/numeric/vectors';
import type { Threads } from '../../../foundation/threads/job';
import { classWeight, ignoredParams } from '../common-params';
import { defineModel } from '../define';
import type { Matrix, TrainingSet } from '../model';
import { reportEach } from '../shared-work';
import { classTotals, weightPerClass } from '../weights';
import { contestForm, linearScores } from './fitted';
import { fitIntercept, interceptScaling, inverseStrength, solverSetting, solverSettings } from './params';
import { coefficientsOrWarn, type Contest, forEachContest, joinSolved, type Solved } from './solved';
import { type Design, withDesign } from './solver/design';
import { hessianFits, Newton } from './solver/newton';
import { solveOnWorkingSet } from './solver/working-set';

/** The losses are only piecewise quadratic, so a small step says less than it does for a smooth one. */
const SMALL_STEP = 1e-9;
/** Each update sharpens the hinge's corner, up to a limit. Sharper means fewer updates but harder Newton steps. */
const MAX_MULTIPLIER_UPDATES = 200;
const SHARPENING = 3;
const MAX_SHARPNESS = 1e5;
/** The gap counts as closed at this share of the objective, plus the rounding error of each row's margin. */
const DUALITY_GAP = 1e-11;
const MARGIN_NOISE = 1e-13;

const params = () => ({
  C: inverseStrength(),
  penalty: z
    .enum(['l1', 'l2'])
    .default('l2')
    .describe('"l2" shrinks every coefficient; "l1" sets some to exactly zero.'),
  loss: z
    .enum(['hinge', 'squared_hinge'])
    .default('squared_hinge')
    .describe('What a row on the wrong side of the margin costs: its distance ("hinge") or the square of it.'),
  class_weight: classWeight(),
  fit_intercept: fitIntercept(),
  intercept_scaling: interceptScaling(),
  multi_class: z.literal('ovr').optional().describe('No effect: each class is always fitted against the rest.'),
  dual: solverSetting(z.union([z.boolean(), z.literal('auto')])),
  ...solverSettings(),
  ...ignoredParams(),
});
type Params = ParamsOf<ReturnType<typeof params>>;

export const LinearSVC = defineModel({
  type: 'LinearSVC',
  task: 'classification',
  family: 'Support vectors',
  summary:
    'Finds the straight boundary with the widest margin between the classes. It stays quick on large or wide tables, but gives scores and not probabilities.',
  traits: { weights: true, scaleSensitive: true, decisionOnly: true, complexity: 1 },
  suggestedGrid: { C: { logspace: [-3, 2, 6] } },
  params,
  check({ penalty, loss }) {
    if (penalty !== 'l1' || loss !== 'hinge') return undefined;
    return { param: 'loss', message: 'The "l1" penalty does not go with the "hinge" loss; use "squared_hinge".' };
  },
  fit: (params, training, { threads, warn }) =>
    coefficientsOrWarn(fitEachC(params, [params.C], training, threads)[0], warn),
  sharedWork: {
    groupKey: (params) => JSON.stringify({ ...params, C: 0 }),
    predictGroup(candidates, training, held, context) {
      const Cs = candidates.map(({ C }) => C);
      reportEach(fitEachC(candidates[0], Cs, training, context.threads), context, (fit, warn) =>
        contestForm.predict(coefficientsOrWarn(fit, warn), held, context.threads),
      );
    },
  },
});

function fitEachC(params: Params, Cs: readonly number[], training: TrainingSet, threads: Threads): Solved[] {
  const { x } = training;
  const classWeights = weightPerClass(params.class_weight, training, classTotals(training));
  const paths = forEachContest(training, classWeights, (contest) => {
    const { signs, weights } = contest;
    if (params.penalty === 'l2') return fitContest(params, Cs, x, contest, threads);
    return Cs.map((C) =>
      solveOnWorkingSet(x, {
        l1: 1 / C,
        solve: (part) => fitContest(params, [C], part, contest, threads)[0],
        derivatives: (coefficients, part) => [
          linearScores(coefficients, part).map(
            (score, row) => -2 * weights[row] * signs[row] * Math.max(0, 1 - signs[row] * score),
          ),
        ],
      }),
    );
  });
  return Cs.map((_, index) => joinSolved(paths.map((path) => path[index])));
}

function fitContest(params: Params, Cs: readonly number[], x: Matrix, contest: Contest, threads: Threads): Solved[] {
  const { penalty, fit_intercept, intercept_scaling } = params;
  const options = {
    intercept: fit_intercept ? intercept_scaling : 'none',
    loss: params.loss === 'hinge' ? 'smoothedHinge' : 'squaredHinge',
    outputs: 1,
    threads,
    needsGram: (terms: number) => penalty === 'l1' || hessianFits(terms, 1),
  } as const;
  return withDesign(x, options, (design) => {
    design.state.targets.set(contest.signs);
    design.state.weights.set(contest.weights);
    const newton = new Newton(design);
    const fits: Solved[] = [];
    let start: Float64Array = new Float64Array(design.size);
    for (const index of [...Cs.keys()].sort((a, b) => Cs[a] - Cs[b])) {
      const strength = 1 / Cs[index];
      const { solution, converged } =
        params.loss === 'hinge'
          ? minimiseHinge(design, x, strength)
          : newton.minimise(penalty === 'l1' ? { l1: strength, l2: 0 } : { l1: 0, l2: strength }, start, SMALL_STEP);
      start = solution;
      fits[index] = { coefficients: design.coefficients(solution), converged };
    }
    return fits;
  });
}

/**
 * The method of multipliers, with Newton's method inside. Unlike dual coordinate descent, it is not slowed by unscaled
 * columns or a large C. It ends when the duality gap has closed.
 */
function minimiseHinge(design: Design, x: Matrix, l2: number) {
  const { targets, weights, multipliers, sharpness } = design.state;
  const newton = new Newton(design);
  let solution: Float64Array = new Float64Array(design.size);
  multipliers.fill(0);
  sharpness[0] = 1 / 2;
  for (let update = 0; update < MAX_MULTIPLIER_UPDATES; update++) {
    newton.reset();
    const minimum = newton.minimise({ l1: 0, l2 }, solution, SMALL_STEP);
    solution = minimum.solution;
    const scores = linearScores(design.coefficients(solution), x);
    const penalised = solution.map((weight, j) => weight * design.penaltyFactors[j]);
    let objective = (l2 * dot(penalised, penalised)) / 2;
    let gap = 0;
    for (let row = 0; row < x.rows; row++) {
      const shortfall = 1 - targets[row] * scores[row];
      multipliers[row] = Math.min(1, Math.max(0, multipliers[row] + sharpness[0] * shortfall));
      objective += weights[row] * Math.max(0, shortfall);
      gap += weights[row] * (Math.max(0, shortfall) - multipliers[row] * shortfall);
    }
    if (gap <= DUALITY_GAP * objective + MARGIN_NOISE * sum(weights)) return minimum;
    sharpness[0] = Math.min(MAX_SHARPNESS, sharpness[0] * SHARPENING);
  }
  return { solution, converged: false };
}
