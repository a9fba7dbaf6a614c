import * as z from 'zod';
import { RandomState } from '../../../../foundation/numeric/random';
import { mean } from '../../../../foundation/numeric/summary';
import { takeNumbers } from '../../../../table/table';
import { holdOut } from '../../boosting/fitting';
import { classWeight } from '../../common-params';
import { defineModel } from '../../define';
import type { Coefficients, FitContext, TrainingSet } from '../../model';
import { nextSeed } from '../../trees/sampling';
import { weightPerClass } from '../../weights';
import { forEachContest, joinSolved, residualsOf, type Solved, unexplainedShare } from '../solved';
import { descend } from './descend';
import { ERROR_LOSSES, STEP_LOSSES } from './losses';
import { checkSchedule, descentParams, type DescentParams } from './params';
import { entriesByRow } from './rows';

const namesOf = <Losses extends object>(losses: Losses) => Object.keys(losses) as (keyof Losses & string)[];
const LINKS: Readonly<Record<string, Coefficients['link']>> = { log_loss: 'sigmoids', modified_huber: 'ramps' };
const traits = { weights: true, scaleSensitive: true, complexity: 1 };
const suggestedGrid = { alpha: { logspace: [-6, -1, 6] } };

export const SGDClassifier = defineModel({
  type: 'SGDClassifier',
  task: 'classification',
  family: 'Linear',
  summary:
    'Learns a straight boundary by nudging it after every row, as a linear SVM or a logistic regression according to its loss. It suits very large or wide tables, and needs scaled columns.',
  traits: { ...traits, decisionOnly: true },
  suggestedGrid,
  params: () => ({
    loss: z
      .enum(namesOf(STEP_LOSSES))
      .default('hinge')
      .describe(
        '"hinge" makes a linear SVM, and "log_loss" a logistic regression. That and "modified_huber" give probabilities.',
      ),
    class_weight: classWeight(),
    ...descentParams('optimal', 0.5),
  }),
  givesProbabilities: ({ loss }) => loss in LINKS,
  check: checkSchedule,
  fit(params, training, { warn }): Coefficients {
    const [rows, held] = [entriesByRow(training.x), rowsAside(params, training)];
    const classWeights = weightPerClass(params.class_weight, training);
    const seeds = new RandomState(params.random_state ?? 0);
    const lines = forEachContest(training, classWeights, ({ signs: targets, weights }) => {
      const hits = (scores: Float64Array) => scores.map((score, i) => +(score > 0 === targets[held!.rows[i]] > 0));
      const aside = held && { rows: held.rows, cost: (scores: Float64Array) => -mean(hits(scores), held.weights) };
      const random = training.classes.length === 2 ? seeds : new RandomState(nextSeed(seeds));
      // scikit-learn spends its first draw elsewhere.
      random.below(2 ** 31 - 2);
      return descend(
        { rows, targets, weights, loss: STEP_LOSSES[params.loss](params.epsilon), seed: nextSeed(random), aside },
        params,
      );
    });
    return { ...joinLines(lines, warn), ...(params.loss in LINKS && { link: LINKS[params.loss] }) };
  },
});

export const SGDRegressor = defineModel({
  type: 'SGDRegressor',
  task: 'regression',
  family: 'Linear',
  summary:
    'Learns a linear regression by nudging it after every row. It suits very large or wide tables, and needs scaled columns.',
  traits,
  suggestedGrid,
  params: () => ({
    loss: z
      .enum(namesOf(ERROR_LOSSES))
      .default('squared_error')
      .describe('What an error costs. "huber" and "epsilon_insensitive" resist outliers.'),
    ...descentParams('invscaling', 0.25),
  }),
  check: checkSchedule,
  fit(params, training, { warn }): Coefficients {
    const { x, y: targets, weights = targets.map(() => 1) } = training;
    const held = rowsAside(params, training);
    const aside = held && {
      rows: held.rows,
      cost: (scores: Float64Array) => unexplainedShare(residualsOf(scores, held), held),
    };
    const seed = nextSeed(new RandomState(params.random_state ?? 0));
    const loss = ERROR_LOSSES[params.loss](params.epsilon);
    return joinLines([descend({ rows: entriesByRow(x), targets, weights, loss, seed, aside }, params)], warn);
  },
});

function rowsAside({ early_stopping, validation_fraction, random_state }: DescentParams, training: TrainingSet) {
  if (!early_stopping) return undefined;
  const { test: rows } = holdOut(training, validation_fraction, random_state ?? 0);
  return { rows, y: takeNumbers(training.y, rows), weights: training.weights && takeNumbers(training.weights, rows) };
}

function joinLines(lines: readonly Solved[], warn: FitContext['warn']): Coefficients {
  const { coefficients, converged } = joinSolved(lines);
  if (!converged) warn('It was still improving at the last pass; raise max_iter.');
  return coefficients;
}
