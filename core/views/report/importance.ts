import { dirname } from 'node:path';
import { featuresOnLines } from '../../experiment/dataset/run-data';
import type { Run } from '../../experiment/record/run';
import { mean, standardDeviation } from '../../foundation/numeric/summary';
import { withPool } from '../../foundation/threads/pool';
import { advantage, type MetricName } from '../../learn/evaluation/metrics/registry';
import { takeIntegers, takeNumbers } from '../../table/table';
import type { Access } from '../explain/access';
import { REPEATS, SCORE_INTACT, SCORE_SHUFFLED, type ModelOnRows } from './importance-routines';
import { sampleRows, targetClassesOf } from './scored-rows';

export interface Importance {
  readonly metric: MetricName;
  /** How many test rows were scored. */
  readonly rows: number;
  readonly repeats: number;
  /** How much worse the score is with each column shuffled; the most important first. */
  readonly columns: readonly { readonly name: string; readonly mean: number; readonly std: number }[];
}

export interface ImportanceOptions extends Access {
  readonly trusted: boolean;
  progress?(done: number, total: number): void;
}

/** Each column costs several predictions of every row, while someone waits. */
const MOST_ROWS = 5000;

/** Breiman's permutation importance. Columns are shuffled before the steps, so a category counts once, however it is encoded. */
export async function permutationImportance(run: Run, model: string, options: ImportanceOptions): Promise<Importance> {
  const [{ test }, trained] = await Promise.all([run.rows(), run.trained(model)]);
  const sample = sampleRows(test.y.length, MOST_ROWS);
  const table = await featuresOnLines(run, 'test', takeIntegers(test.lines, sample), options);
  const [metric] = run.record.metrics;
  const task: ModelOnRows = {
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
    const intact = await pool.run(SCORE_INTACT, task, null);
    let done = 0;
    const columns = await Promise.all(
      table.columns.map(async ({ name }, column) => {
        const losses = (await pool.run(SCORE_SHUFFLED, task, column)).map((score) => advantage(metric, intact, score));
        options.progress?.(++done, table.columns.length);
        return { name, mean: mean(losses), std: standardDeviation(losses) };
      }),
    );
    return { metric, rows: sample.length, repeats: REPEATS, columns: columns.sort((a, b) => b.mean - a.mean) };
  });
}
