import { InputError } from '../../../foundation/base/errors';
import { quoteList } from '../../../foundation/base/text';
import { stepLabel } from '../../../learn/steps/errors';
import type { FilterState } from '../../../learn/steps/filters/filter';
import { stepOfType, traitsOfStep } from '../../../learn/steps/registry';
import type { FittedStep } from '../../../learn/steps/step';
import { writeImputer, writeOneHot, writeOrdinal, writeSplit } from './category-steps';
import type { ColumnWriter, GraphColumn, AllColumnsWriter } from './columns';
import { writeBins, writeQuantiles, writeSplines } from './curve-steps';
import { writeDateParts } from './date-steps';
import { writeCombinations, writeCountEncoder, writeTargetEncoder } from './encoder-steps';
import { writeFormula } from './formula-step';
import type { Graph } from './graph';
import { writeLog, writeMaxAbs, writeMinMax, writePower, writeScaling, writeYeoJohnson } from './number-steps';
import { writeKnnImputer, writeNormalizer, writePolynomial, writeProjection, writeSelector } from './table-steps';

const writeFilter: ColumnWriter<FilterState> = (_graph, { keep }, column) => (keep ? [column] : []);

export const STEP_WRITERS = new Map<string, ColumnWriter<never> | AllColumnsWriter<never>>([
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
  ['TargetEncoder', writeTargetEncoder],
  ['CountEncoder', writeCountEncoder],
  ['CombinationEncoder', writeCombinations],
  ['PowerTransformer', writePower],
  ['QuantileTransformer', writeQuantiles],
  ['KBinsDiscretizer', writeBins],
  ['SplineTransformer', writeSplines],
  ['PolynomialFeatures', writePolynomial],
  ['Normalizer', writeNormalizer],
  ['KNNImputer', writeKnnImputer],
  ['PCA', writeProjection],
  ['TruncatedSVD', writeProjection],
  ['SelectKBest', writeSelector],
  ['SelectFromModel', writeSelector],
  ['RFE', writeSelector],
  ['Formula', writeFormula],
]);

/** A runtime's logarithm and exponential are its own, and so is the order in which it adds. */
const APPROXIMATE =
  /^(Log|YeoJohnson|(Power|Quantile|Spline)Transformer|Normalizer|KNNImputer|PCA|TruncatedSVD|Formula)$/;

/** Whether a runtime's last digits may differ from ours. */
export function areApproximate(steps: readonly FittedStep[]): boolean {
  return steps.some(({ type }) => APPROXIMATE.test(type));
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
    // An output may take the name of another of the step's inputs, so all are read before any is replaced.
    const made = writeStep(
      graph,
      step,
      step.inputs.map((name) => columns.get(name)!),
    );
    step.outputs.forEach((name, k) => columns.set(name, made[k]));
  }
  return columns;
}

function writeStep(graph: Graph, step: FittedStep, inputs: readonly GraphColumn[]): GraphColumn[] {
  const refuse = (reason: string, remedy: string) =>
    new InputError(`The step ${stepLabel(step)} ${reason}; ${remedy}, or predict with mlpipe.`);
  const write = STEP_WRITERS.get(step.type);
  if (!write) {
    throw traitsOfStep(step).readsText
      ? refuse(
          `reads the text of ${quoteList(step.inputs)}, which ONNX cannot do as mlpipe does`,
          'export to Python, leave the text out',
        )
      : refuse('runs JavaScript, which ONNX cannot express', 'use built-in steps in its place');
  }
  if (step.columns)
    return step.columns.flatMap(({ input, state }, at) =>
      (write as ColumnWriter<never>)(graph, state as never, inputs[at], input),
    );
  try {
    return (write as AllColumnsWriter<never>)(graph, step.state as never, inputs);
  } catch (error) {
    throw error instanceof InputError
      ? refuse(error.reason, 'export to Python, work that column out beforehand')
      : error;
  }
}
