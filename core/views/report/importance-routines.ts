// Apart from `importance.ts`, so that worker threads need not load the readers.
import type { ModelAtWork } from '../../experiment/record/run';
import { predictTrained } from '../../experiment/training/trained';
import { InputError } from '../../foundation/base/errors';
import { indexRange, RandomState } from '../../foundation/numeric/random';
import type { Threads } from '../../foundation/threads/job';
import { defineRoutine } from '../../foundation/threads/routine';
import { METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { scorePrediction, type TargetClasses, type Truth } from '../../learn/evaluation/score';
import { stepContext } from '../../learn/steps/context';
import { takeColumn, type Table } from '../../table/table';

export interface ModelOnRows extends Truth, ModelAtWork {
  readonly table: Table;
  readonly target: TargetClasses;
  readonly metric: MetricName;
}

/** scikit-learn's default. */
export const REPEATS = 5;

async function scoreOn(task: ModelOnRows, table: Table, threads: Threads): Promise<number> {
  const { trained, target, metric } = task;
  const prediction = await predictTrained(trained, table, stepContext(task, threads));
  const score = scorePrediction(task, prediction, target, [metric])[metric];
  if (score !== undefined) return score;
  throw new InputError(
    `${METRICS[metric].label} is undefined on the test rows; put another metric first in "metrics".`,
  );
}

export const SCORE_INTACT = defineRoutine('report.intact', (task: ModelOnRows, _args: null, threads) =>
  scoreOn(task, task.table, threads),
);

/** The shuffles are those of scikit-learn's `permutation_importance` with `random_state=0`, the same for every column. */
export const SCORE_SHUFFLED = defineRoutine('report.shuffled', async (task: ModelOnRows, column: number, threads) => {
  const { rows, columns } = task.table;
  const random = new RandomState(new RandomState(0).below(2 ** 31));
  const order = indexRange(rows);
  const scores: number[] = [];
  let shuffled = columns[column];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    random.shuffle(order);
    shuffled = takeColumn(shuffled, order);
    scores.push(await scoreOn(task, { rows, columns: columns.with(column, shuffled) }, threads));
  }
  return scores;
});
