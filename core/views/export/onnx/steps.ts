import { InputError } from '../../../foundation/base/errors';
import { stepLabel } from '../../../learn/steps/errors';
import type { FilterState } from '../../../learn/steps/filters/filter';
import { stepOfType } from '../../../learn/steps/registry';
import type { FittedStep } from '../../../learn/steps/step';
import { writeImputer, writeOneHot, writeOrdinal, writeSplit } from './category-steps';
import type { ColumnWriter, GraphColumn } from './columns';
import type { Graph } from './graph';
import { writeDateParts, writeLog, writeMaxAbs, writeMinMax, writeScaling, writeYeoJohnson } from './number-steps';

const writeFilter: ColumnWriter<FilterState> = (_graph, { keep }, column) => (keep ? [column] : []);

export const STEP_WRITERS = new Map<string, ColumnWriter<never>>([
  ['SimpleImputer', writeImputer],
  ['StandardScaler', writeScaling],
  ['RobustScaler', writeScaling],
  ['MinMaxScaler', writeMinMax],
  ['MaxAbsScaler', writeMaxAbs],
  ['OneHotEncoder', writeOneHot],
  ['OrdinalEncoder', writeOrdinal],
  ['Log', writeLog],
  ['YeoJohnson', writeYeoJohnson],
  ['VarianceThreshold', writeFilter],
  ['DropConstantFeatures', writeFilter],
  ['NearZeroVariance', writeFilter],
  ['DropColumns', () => []],
  ['SplitColumn', writeSplit],
  ['DateParts', writeDateParts],
]);

/** Whether a runtime's last digits may differ from ours, since its logarithm and exponential are its own. */
export function areApproximate(steps: readonly FittedStep[]): boolean {
  return steps.some(({ type }) => type === 'Log' || type === 'YeoJohnson');
}

/** The columns that the steps give, by name, among others that they have used up. */
export function writeSteps(
  graph: Graph,
  steps: readonly FittedStep[],
  inputs: ReadonlyMap<string, GraphColumn>,
): Map<string, GraphColumn> {
  const columns = new Map(inputs);
  for (const step of steps) {
    if (stepOfType(step.type).kind === 'sampler' || step.inputs.length === 0) continue;
    const write = STEP_WRITERS.get(step.type);
    if (!write) {
      throw new InputError(
        `The step ${stepLabel(step)} runs JavaScript, which ONNX cannot express; use built-in steps in its place, or predict with mlpipe.`,
      );
    }
    // An output may take the name of another of the step's inputs, so all are read before any is replaced.
    const made = step.columns!.map(({ input, state }) => write(graph, state as never, columns.get(input)!, input));
    step.columns!.forEach(({ outputs }, i) => outputs.forEach((name, k) => columns.set(name, made[i][k])));
  }
  return columns;
}
