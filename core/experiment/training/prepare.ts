import { InputError } from '../../foundation/base/errors';
import { stepContext } from '../../learn/steps/context';
import { takeIntegers, takeNumbers, isCoded, type Table } from '../../table/table';
import { memoised } from '../../foundation/base/memoised';
import { featuresOf, takePart } from '../dataset/part';
import { foldAt } from '../dataset/fold-plan';
import type { Matrix, ModelDefinition, TrainingSet } from '../../learn/models/model';
import type { Threads } from '../../foundation/threads/job';
import { applySteps, fitSteps, type FittedChain } from '../../learn/steps/chain';
import { tableBytes } from '../../learn/steps/outputs';
import { concatenateRows, rowsByCode } from '../../learn/evaluation/strata';
import { indexRange, RandomState } from '../../foundation/numeric/random';
import { toMatrix } from '../../learn/steps/matrix';
import type { StepSpec } from '../../learn/steps/step';
import { placeRowError, type Workload, type WorkRows } from './workload';

/** A fold's index; a fold fitted on a share of its rows; or the fit on all the training rows, scored on the test rows. */
export type Stage = number | { readonly fold: number; readonly share: number } | 'final';

/** A stage's rows after the steps. */
export interface Prepared extends FittedChain {
  readonly fitRows: WorkRows;
  readonly heldRows: WorkRows;
  readonly held: Table;
  readonly warnings: readonly string[];
  /** How long the steps took, which says whether they are worth keeping. */
  readonly milliseconds: number;
}

// A thread keeps the rows that it has prepared, so that models and candidates with the same steps share them. The latest
// always stay. The sizes are a judgement between fitting steps again and leaving memory for the fits.
const CACHE_BYTES = 64 * 2 ** 20;
/** Steps that are slow for their size, as those of text are, may fill more: this much over all threads. */
const SLOW_CACHE_BYTES = 768 * 2 ** 20;
/** Steps that make less than this, 100 MB a second, count as slow. */
const SLOW_BYTES_PER_MILLISECOND = 100_000;

const cacheOf = memoised((_: Workload) => new Map<string, Prepared>());

/** Equal for steps that do the same, wherever they are written. */
export function stepsKey(steps: readonly StepSpec[]): string {
  return JSON.stringify(steps.map(({ setting, ...step }) => step));
}

export async function prepare(
  workload: Workload,
  steps: readonly StepSpec[],
  stage: Stage,
  threads: Threads,
): Promise<Prepared> {
  const cache = cacheOf(workload);
  const key = `${JSON.stringify(stage)} ${stepsKey(steps)}`;
  const known = cache.get(key);
  if (known) return known;

  makeRoom(cache, threads);
  const prepared = await runSteps(workload, steps, stage, threads);
  cache.set(key, prepared);
  return prepared;
}

function makeRoom(cache: Map<string, Prepared>, threads: Threads): void {
  const slowLimit = Math.max(CACHE_BYTES, SLOW_CACHE_BYTES / Math.max(2, threads.count));
  let kept = 0;
  for (const [key, { output, held, milliseconds }] of [...cache].reverse()) {
    const bytes = tableBytes(output.table) + tableBytes(held);
    const isSlow = bytes < milliseconds * SLOW_BYTES_PER_MILLISECOND;
    if (kept + bytes > (isSlow ? slowLimit : CACHE_BYTES)) cache.delete(key);
    else kept += bytes;
  }
}

/** A baseline with no steps needs the target alone, and is spared a copy of the table. */
export function prepareFor(
  model: ModelDefinition,
  workload: Workload,
  steps: readonly StepSpec[],
  stage: Stage,
  threads: Threads,
): Promise<Prepared> {
  if (!model.traits.baseline || steps.length) return prepare(workload, steps, stage, threads);
  const bare = (part: WorkRows): WorkRows => ({ ...part, features: { ...part.features, columns: [] } });
  return runSteps({ ...workload, train: bare(workload.train), test: bare(workload.test) }, steps, stage, threads);
}

/** Throws, naming the column and the line, if the model cannot take what the steps give. */
export function matricesFor(
  model: ModelDefinition,
  { output, held, fitRows, heldRows, resampled }: Prepared,
): { training: TrainingSet; held: Matrix } {
  const convert = (table: Table, origin: WorkRows | undefined): Matrix => {
    try {
      return toMatrix(table, model);
    } catch (error) {
      if (origin) throw placeRowError(error, origin);
      throw error instanceof InputError ? new InputError(error.reason) : error;
    }
  };
  return {
    training: {
      x: convert(output.table, resampled ? undefined : fitRows),
      y: output.y,
      weights: model.traits.weights ? output.weights : undefined,
      classes: output.classes,
    },
    held: convert(held, heldRows),
  };
}

async function runSteps(
  workload: Workload,
  steps: readonly StepSpec[],
  stage: Stage,
  threads: Threads,
): Promise<Prepared> {
  const [fitRows, heldRows] = rowsOf(workload, stage);
  const { y, weights, groups, ordered } = fitRows;
  const started = performance.now();
  const warnings: string[] = [];
  const context = stepContext(workload, threads, (message) => warnings.push(message));
  const chain = await fitSteps(
    steps,
    { table: featuresOf(fitRows), y, weights, groups, ordered, classes: workload.classes },
    context,
  ).catch((error: unknown) => {
    throw placeRowError(error, fitRows);
  });
  const held =
    heldRows.rows.length === 0
      ? withoutRows(chain.output.table)
      : await applySteps(chain.fitted, featuresOf(heldRows), context).catch((error: unknown) => {
          throw placeRowError(error, heldRows);
        });
  return { ...chain, fitRows, heldRows, held, warnings, milliseconds: performance.now() - started };
}

/** Unlike `takeRows`, it does not spell out sparse columns. */
function withoutRows({ columns }: Table): Table {
  return {
    rows: 0,
    columns: columns.map((column) =>
      isCoded(column)
        ? { ...column, codes: new Int32Array() }
        : { name: column.name, type: column.type, values: new Float64Array() },
    ),
  };
}

function rowsOf(workload: Workload, stage: Stage): [fit: WorkRows, held: WorkRows] {
  const { train, test, folds } = workload;
  if (stage === 'final') return [train, test];
  const fold = foldAt(folds!, typeof stage === 'number' ? stage : stage.fold);
  const fitted = typeof stage === 'number' ? fold.train : shareOf(workload, fold.train, stage.share);
  return [takePart(train, fitted), takePart(train, fold.held)];
}

/** A seeded share of each class, in the rows' own order. A larger share holds every smaller one. */
function shareOf({ train, classes }: Workload, positions: Int32Array, share: number): Int32Array {
  const strata = classes.length ? rowsByCode(takeNumbers(train.y, positions)) : [indexRange(positions.length)];
  const random = new RandomState(0);
  for (const rows of strata) random.shuffle(rows);
  const chosen = concatenateRows(strata.map((rows) => rows.subarray(0, Math.ceil(share * rows.length))));
  return takeIntegers(positions, chosen.sort());
}
