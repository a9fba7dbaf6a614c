import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamsOf } from '../../../foundation/base/params';
import { quote } from '../../../foundation/base/text';
import { semidefiniteEigenpairs } from '../../../foundation/numeric/eigen';
import { sum } from '../../../foundation/numeric/summary';
import { rowsByCode } from '../../evaluation/strata';
import { noEffect, closedShare } from '../common-params';
import { defineModel } from '../define';
import type { FitContext, TrainingSet } from '../model';
import { checkCovarianceWidth, classMomentsOf, shrinkage } from './class-moments';
import { type ClassShape, type FittedQDA, predictEach } from './fitted';
import { checkPriors, classPriors, priors } from './priors';

/** Stands for the variance of a direction in which a class does not vary at all. */
const LEAST_VARIANCE = 1e-10;
/** Scores held at once while a group is predicted. */
const MAX_GROUP_SCORES = 2 ** 24;

const params = () => ({
  reg_param: closedShare()
    .default(0)
    .describe(
      'How far to pull each class’s covariance towards the identity, from 0 to 1. Collinear columns need more than 0.',
    ),
  priors: priors(),
  solver: z.enum(['svd', 'eigen']).default('svd').describe('"svd" regularises by reg_param, and "eigen" by shrinkage.'),
  shrinkage: shrinkage('"eigen"'),
  tol: z.number().min(0).optional().describe('No effect: collinear columns give a warning, whatever their units.'),
  store_covariance: noEffect(z.boolean()),
});
type Params = ParamsOf<ReturnType<typeof params>>;

export const QuadraticDiscriminantAnalysis = defineModel({
  type: 'QuadraticDiscriminantAnalysis',
  task: 'classification',
  family: 'Generative',
  summary:
    'Models each class as a bell-shaped cloud with a shape of its own, which gives curved boundaries. It does well when classes differ in spread and each has many more rows than there are columns.',
  traits: { scoresInLogOdds: true, complexity: 2, cost: 'modest' },
  suggestedGrid: { reg_param: [0.001, 0.01, 0.1, 0.25, 0.5, 0.75, 1] },
  params,
  check({ solver, shrinkage, priors }, classes) {
    if (solver !== 'svd' || shrinkage === null) return checkPriors(priors, classes);
    return {
      param: 'shrinkage',
      message: 'The "svd" solver has no shrinkage; set solver to "eigen", or use reg_param.',
    };
  },
  fit: (params, training, { warn }) => regularise(classShapes(params, training), params, training, warn),
  sharedWork: {
    isExact: true,
    groupKey: ({ shrinkage, priors }) => JSON.stringify([shrinkage, priors]),
    predictGroup(candidates, training, held, context) {
      const shapes = classShapes(candidates[0], training);
      const batch = Math.ceil(MAX_GROUP_SCORES / Math.max(1, held.rows * shapes.length));
      for (let first = 0; first < candidates.length; first += batch) {
        const models = candidates
          .slice(first, first + batch)
          .map((params, at) => regularise(shapes, params, training, (message) => context.warn(first + at, message)));
        predictEach(models, held).forEach((prediction, at) => context.done(first + at, prediction));
      }
    },
  },
});

function classShapes({ shrinkage }: Params, training: TrainingSet): ClassShape[] {
  const size = training.x.columns.length;
  checkCovarianceWidth('QuadraticDiscriminantAnalysis', size);
  return rowsByCode(training.y).map((rows, k) => {
    if (rows.length === 1) {
      throw new InputError(
        `QuadraticDiscriminantAnalysis needs two rows of each class but has one of ${quote(training.classes[k])}; use more data or another model.`,
      );
    }
    const { means, covariance } = classMomentsOf(training, rows, shrinkage);
    const pairs = semidefiniteEigenpairs(covariance, size, { withNullSpace: true });
    const axes = new Float64Array(size * size);
    pairs.forEach(({ vector }, i) => axes.set(vector, i * size));
    return { means, axes, variances: Float64Array.from(pairs, ({ value }) => value) };
  });
}

/** Pulling a covariance towards the identity keeps its eigenvectors, so one decomposition serves every amount. */
function regularise(
  shapes: readonly ClassShape[],
  params: Params,
  training: TrainingSet,
  warn: FitContext['warn'],
): FittedQDA {
  const amount = params.solver === 'svd' ? params.reg_param : 0;
  const priors = classPriors(params.priors, training);
  const flat = shapes.findIndex(({ variances }) => amount === 0 && variances.includes(0));
  if (flat >= 0) {
    warn(
      `The columns are collinear within class ${quote(training.classes[flat])}, which makes the probabilities extreme; raise ${params.solver === 'svd' ? 'reg_param' : 'shrinkage'} above 0.`,
    );
  }
  return {
    classes: shapes.map((shape, k) => {
      const variances = shape.variances.map((variance) => (1 - amount) * variance + amount || LEAST_VARIANCE);
      return { ...shape, variances, offset: Math.log(priors[k]) - sum(variances.map(Math.log)) / 2 };
    }),
  };
}
