// Cross-validation, and not early stopping, chooses the rounds. A list of them costs one fit of the longest, and the
// final fit then learns from every training row, where early stopping would set a tenth aside.
import type { Params } from '../../foundation/base/params';
import { affordableRounds } from './budget';
import type { Recipe, Settings, Situation } from './recipe';

const TYPES = { classification: 'HistGradientBoostingClassifier', regression: 'HistGradientBoostingRegressor' };
/** The rounds to choose among. Each is about 1.4 times the last, since a score changes slowly near its best. */
const RUNGS = [10, 15, 25, 35, 50, 75, 100, 150, 200, 300, 400, 600, 800, 1200, 1600, 2400, 3200];
/** They span a factor of about 16, and still fit on a line of the file. */
const MOST_RUNGS = 9;
/** Twice scikit-learn's default. Faster rates overshoot, so a model that is short of rounds is left short. */
const FASTEST_RATE = 0.2;
/** On fewer rows, two folds are too few to drop candidates by. */
const ROWS_FOR_HALVING = 5000;
const BY_FOLDS = { resource: 'folds' };

interface Pace {
  /** What a round costs, as the leaves of one tree. A search over tree sizes counts for more than its largest. */
  readonly leaves: number;
  /** The rate and the rounds that it would like. With fewer rounds, the rate rises. */
  readonly rate: number;
  readonly rounds: number;
}

/** Halving the rounds raises the rate by √2: a compromise between stopping short and taking coarse steps. */
function paced(situation: Situation, { leaves, rate, rounds }: Pace): { learning_rate: number; max_iter: number[] } {
  const { task, effort, rows } = situation;
  // A number carries more signal than a class, and so takes longer to learn. A small table has less to give.
  const length = (task === 'regression' ? 2 : 1) * (rows < 1000 && effort === 'quick' ? 0.75 : 1);
  const patience = effort === 'thorough' ? 2 : 1;
  const most = affordableRounds(situation, leaves, rounds * length * patience);
  // A rung just past the budget is better than the one far below it.
  const max_iter = RUNGS.filter((rung) => rung <= 1.15 * most).slice(-MOST_RUNGS);
  const faster = Math.sqrt((rounds * length * patience) / max_iter.at(-1)!);
  return { learning_rate: Number(Math.min(FASTEST_RATE, (rate / patience) * faster).toFixed(2)), max_iter };
}

/** A share of the columns, but enough of them to choose among. */
function shareOf({ columns }: Situation, share: number): number {
  return Number(Math.min(1, Math.max(share, 2 / columns)).toFixed(2));
}

function booster(situation: Situation, pace: Pace, params: Params): Settings {
  const { learning_rate, max_iter } = paced(situation, pace);
  return {
    params: { learning_rate, ...params, early_stopping: false },
    grid: { max_iter },
    ...(situation.rows >= ROWS_FOR_HALVING && { halving: BY_FOLDS }),
  };
}

const everyOther = <T>(items: readonly T[]): T[] => items.filter((_, at) => (items.length - at) % 2 === 1);

/** Small tables get smaller leaves and trees, so that a tree can split more than once or twice. */
export const BOOSTING_RECIPES: readonly Recipe[] = [
  {
    name: 'Gradient boosting',
    types: TYPES,
    input: 'native',
    effort: 'quick',
    reason: 'Trees need no scaling or imputing. A list of rounds costs no more than its longest.',
    settings: (situation) =>
      booster(
        situation,
        { leaves: 31, rate: 0.05, rounds: 300 },
        {
          max_features: shareOf(situation, 0.5),
          ...(situation.rows < 1000 && { min_samples_leaf: situation.rows < 200 ? 5 : 10 }),
        },
      ),
  },
  {
    name: 'Randomised boosting',
    types: TYPES,
    input: 'mixed',
    effort: 'quick',
    reason: 'Small trees with random thresholds, which learn smoother shapes.',
    settings(situation) {
      const { learning_rate, max_iter } = paced(situation, {
        leaves: situation.rows < ROWS_FOR_HALVING ? 28 : 48,
        rate: 0.09,
        rounds: 400,
      });
      return {
        params: {
          learning_rate,
          extra_trees: true,
          max_features: shareOf(situation, 0.5),
          min_samples_leaf: 4,
          early_stopping: false,
        },
        grid: { max_iter, max_leaf_nodes: situation.rows < ROWS_FOR_HALVING ? [4, 10] : [6, 20] },
      };
    },
  },
  {
    name: 'Sampled boosting',
    types: TYPES,
    input: 'encoded',
    effort: 'quick',
    reason: 'Each split sees few of the columns, so that no strong one hides the rest.',
    isWorthwhile: ({ room }) => room !== 'scant',
    settings: (situation) =>
      booster(
        situation,
        { leaves: 31, rate: 0.05, rounds: 300 },
        {
          max_features: shareOf(situation, situation.columns > 40 ? 0.15 : 0.25),
          min_samples_leaf: situation.rows < 200 ? 4 : 8,
          l2_regularization: 3,
        },
      ),
  },
  {
    name: 'Tuned boosting',
    types: TYPES,
    input: 'mixed',
    effort: 'thorough',
    reason: 'A wide search. Every candidate gets one fold, and only the best go on to the others.',
    isWorthwhile: ({ room }) => room !== 'scant',
    settings(situation) {
      const { learning_rate, max_iter } = paced(
        { ...situation, fits: 2 * situation.fits },
        { leaves: 31, rate: 0.06, rounds: 300 },
      );
      return {
        params: { learning_rate, max_features: shareOf(situation, 0.35), l2_regularization: 1, early_stopping: false },
        grid: {
          extra_trees: [false, true],
          max_iter: everyOther(max_iter).slice(-4),
          max_leaf_nodes: situation.rows < 2000 ? [3, 16] : [8, 80],
          min_samples_leaf: situation.rows < 2000 ? [2, 15] : [3, 40],
        },
        halving: { ...BY_FOLDS, factor: situation.rows < 2000 ? 3 : 4 },
      };
    },
  },
];
