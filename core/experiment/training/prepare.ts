import { InputError } from '../../foundation/base/errors';
import { takeIntegers, takeNumbers, type Table } from '../../table/table';
import { featuresOf } from '../dataset/part';
import { foldAt } from '../dataset/fold-plan';
import type { Matrix, ModelDefinition, TrainingSet } from '../../learn/models/model';
import type { Threads } from '../../foundation/threads/job';
import { applySteps, fitSteps, type FittedChain } from '../../learn/steps/chain';
import { toMatrix } from '../../learn/steps/matrix';
import type { StepContext, StepSpec } from '../../learn/steps/step';
import { placeRowError, type Workload, type WorkRows } from './workload';

/** A fold's index, or the fit on all the training rows that is scored on the test rows. */
export type Stage = number | 'final';

/** A stage's rows after the steps. */
export interface Prepared extends FittedChain {
  readonly fitRows: WorkRows;
  readonly heldRows: WorkRows;
  readonly held: Table;
  readonly warnings: readonly string[];
}

/** What one thread keeps, so that models and candidates with the same steps share them. The latest is always kept. */
const CACHE_BYTES = 64 * 2 ** 20;

const caches = new WeakMap<Workload, Map<string, Prepared>>();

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
  if (!caches.has(workload)) caches.set(workload, new Map());
  const cache = caches.get(workload)!;
  const key = `${stage} ${stepsKey(steps)}`;
  const known = cache.get(key);
  if (known) return known;

  makeRoom(cache);
  const prepared = await runSteps(workload, steps, stage, threads);
  cache.set(key, prepared);
  return prepared;
}

function makeRoom(cache: Map<string, Prepared>): void {
  let bytes = 0;
  for (const [key, { output, held }] of [...cache].reverse()) {
    bytes += (output.table.rows + held.rows) * held.columns.length * Float64Array.BYTES_PER_ELEMENT;
    if (bytes > CACHE_BYTES) cache.delete(key);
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

export function stepContext(
  { folder, trusted }: Workload,
  threads: Threads,
  warn: (message: string) => void = () => {},
): StepContext {
  return { folder, trusted, threads, warn };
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
    training: { x: convert(output.table, resampled ? undefined : fitRows), y: output.y, classes: output.classes },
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
  const warnings: string[] = [];
  const context = stepContext(workload, threads, (message) => warnings.push(message));
  const chain = await fitSteps(
    steps,
    { table: featuresOf(fitRows), y: fitRows.y, classes: workload.classes },
    context,
  ).catch((error: unknown) => {
    throw placeRowError(error, fitRows);
  });
  const held = await applySteps(chain.fitted, featuresOf(heldRows), context).catch((error: unknown) => {
    throw placeRowError(error, heldRows);
  });
  return { ...chain, fitRows, heldRows, held, warnings };
}

function rowsOf({ train, test, folds }: Workload, stage: Stage): [fit: WorkRows, held: WorkRows] {
  if (stage === 'final') return [train, test];
  const subset = (positions: Int32Array): WorkRows => ({
    ...train,
    rows: takeIntegers(train.rows, positions),
    y: takeNumbers(train.y, positions),
  });
  const fold = foldAt(folds!, stage);
  return [subset(fold.train), subset(fold.held)];
}
