import { dirname } from 'node:path';
import { InputError } from '../../foundation/base/errors';
import { advantage, METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { stepContext } from '../../learn/steps/context';
import { takeColumn, takeIntegers, takeNumbers, type Table } from '../../table/table';
import { scorePrediction, type TargetClasses, type Truth } from '../../learn/evaluation/score';
import { predictTrained } from '../../experiment/training/trained';
import { indexRange, RandomState } from '../../foundation/numeric/random';
import { mean, standardDeviation } from '../../foundation/numeric/summary';
import type { Threads } from '../../foundation/threads/job';
import { withPool } from '../../foundation/threads/pool';
import { defineRoutine } from '../../foundation/threads/routine';
import type { Run, ModelAtWork } from '../../experiment/record/run';
import { targetClassesOf, sampleRows } from './scored-rows';
import { featuresOnLines, type DataAccess } from './source-rows';

export interface Importance {
  readonly metric: MetricName;
  /** How many test rows were scored. */
  readonly rows: number;
  readonly repeats: number;
  /** How much worse the score is with each column shuffled; the most important first. */
  readonly columns: readonly { readonly name: string; readonly mean: number; readonly std: number }[];
}

export interface ImportanceOptions extends DataAccess {
  readonly threads?: number;
  progress?(done: number, total: number): void;
}

interface Trial extends Truth, ModelAtWork {
  readonly table: Table;
  readonly target: TargetClasses;
  readonly metric: MetricName;
}

const REPEATS = 5;
const MOST_ROWS = 5000;

async function scoreOn(trial: Trial, table: Table, threads: Threads): Promise<number> {
  const { trained, target, metric } = trial;
  const prediction = await predictTrained(trained, table, stepContext(trial, threads));
  const score = scorePrediction(trial, prediction, target, [metric])[metric];
  if (score !== undefined) return score;
  throw new InputError(
    `${METRICS[metric].label} is undefined on the test rows; put another metric first in "metrics".`,
  );
}

const SCORE_INTACT = defineRoutine('report.intact', (trial: Trial, _args: null, threads) =>
  scoreOn(trial, trial.table, threads),
);

/** The shuffles are those of scikit-learn's `permutation_importance` with `random_state=0`, the same for every column. */
const SCORE_SHUFFLED = defineRoutine('report.shuffled', async (trial: Trial, column: number, threads) => {
  const { rows, columns } = trial.table;
  const random = new RandomState(new RandomState(0).below(2 ** 31));
  const order = indexRange(rows);
  const scores: number[] = [];
  let shuffled = columns[column];
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    random.shuffle(order);
    shuffled = takeColumn(shuffled, order);
    scores.push(await scoreOn(trial, { rows, columns: columns.with(column, shuffled) }, threads));
  }
  return scores;
});

/** Breiman's permutation importance. Columns are shuffled before the steps, so a category counts once, however it is encoded. */
export async function permutationImportance(run: Run, model: string, options: ImportanceOptions): Promise<Importance> {
  const [{ test }, trained] = await Promise.all([run.rows(), run.trained(model)]);
  const sample = sampleRows(test.y.length, MOST_ROWS);
  const table = await featuresOnLines(run, 'test', takeIntegers(test.lines, sample), options);
  const [metric] = run.record.metrics;
  const trial: Trial = {
    trained,
    table,
    metric,
    y: takeNumbers(test.y, sample),
    weights: test.weights && takeNumbers(test.weights, sample),
    target: targetClassesOf(run.record),
    folder: dirname(run.source.path),
    trusted: options.trusted,
  };

  return withPool(options, async (pool) => {
    const intact = await pool.run(SCORE_INTACT, trial, null);
    let done = 0;
    const columns = await Promise.all(
      table.columns.map(async ({ name }, column) => {
        const losses = (await pool.run(SCORE_SHUFFLED, trial, column)).map((score) => advantage(metric, intact, score));
        options.progress?.(++done, table.columns.length);
        return { name, mean: mean(losses), std: standardDeviation(losses) };
      }),
    );
    return { metric, rows: sample.length, repeats: REPEATS, columns: columns.sort((a, b) => b.mean - a.mean) };
  });
}
