import type { Prediction } from '../../learn/models/model';
import { ONE_THREAD } from '../../foundation/threads/job';
import { withPool } from '../../foundation/threads/pool';
import { defineRoutine, type Routine } from '../../foundation/threads/routine';
import '../explain/routines';
import { pairedDifferences, resampleCost, type PairedDifference, type Pairing } from './bootstrap';
import { curvesOf, type Curves } from './curves';
import type { Truth } from '../../learn/evaluation/score';

interface CurveInput extends Truth {
  readonly prediction: Prediction;
  readonly classCount: number;
}

const CURVES = defineRoutine('report.curves', ({ y, weights, prediction, classCount }: CurveInput) =>
  curvesOf(y, prediction, classCount, weights),
);
const BOOTSTRAP = defineRoutine('report.bootstrap', pairedDifferences);

/** Work that ends sooner than a thread would start stays on this one. Anything longer must not hold up a cancellation. */
async function perform<Input extends object, Result>(
  routine: Routine<Input, unknown, Result>,
  input: Input,
  isBrief: boolean,
  signal?: AbortSignal,
): Promise<Result> {
  if (isBrief) return routine.run(input, undefined, ONE_THREAD);
  return withPool({ threads: 1, signal }, (pool) => pool.run(routine, input, undefined));
}

export function computeCurves(input: CurveInput, signal?: AbortSignal): Promise<Curves> {
  return perform(CURVES, input, input.y.length * input.classCount < 100_000, signal);
}

export function computeDifferences(pairing: Pairing, signal?: AbortSignal): Promise<PairedDifference[]> {
  return perform(BOOTSTRAP, pairing, resampleCost(pairing) < 1000, signal);
}
