import { InputError } from '../../../foundation/base/errors';
import { quoteList } from '../../../foundation/base/text';
import { stepLabel } from '../../../learn/steps/errors';
import { type FilterState, filterForm, dropForm } from '../../../learn/steps/filters/fitted';
import { traitsOfStep } from '../../../learn/steps/registry';
import type { FittedStep, ColumnForm, TableForm } from '../../../learn/steps/step';
import { writeImputer, writeOneHot, writeOrdinal, writeSplit } from './category-steps';
import type { ColumnWriter, GraphColumn, AllColumnsWriter } from './columns';
import { writeBins, writeQuantiles, writeSplines } from './curve-steps';
import { writeDateParts } from './date-steps';
import { writeCombinations, writeCountEncoder, writeTargetEncoder } from './encoder-steps';
import { writeFormula } from './formula-step';
import type { Graph } from './graph';
import { writeLog, writeMaxAbs, writeMinMax, writePower, writeScaling, writeYeoJohnson } from './number-steps';
import { writeKnnImputer, writeNormalizer, writePolynomial, writeProjection, writeSelector } from './table-steps';
import type { Column } from '../../../table/table';
import { imputerForm, knnImputerForm } from '../../../learn/steps/imputers/fitted';
import { scalingForm, minMaxForm, maxAbsForm, normalizerForm } from '../../../learn/steps/scalers/fitted';
import {
  oneHotForm,
  ordinalForm,
  targetEncoderForm,
  countEncoderForm,
  combinationForm,
} from '../../../learn/steps/encoders/fitted';
import {
  binsForm,
  polynomialForm,
  logForm,
  yeoJohnsonForm,
  powerForm,
  quantileForm,
} from '../../../learn/steps/columns/fitted';
import { splitForm, datePartsForm } from '../../../learn/steps/columns/fitted-parts';
import { selectorForm } from '../../../learn/steps/selectors/fitted';
import { splineForm } from '../../../learn/steps/columns/fitted-splines';
import { projectionForm } from '../../../learn/steps/projections/fitted';
import { formulaForm } from '../../../learn/steps/formula/fitted';
import { COLUMN_FORM_OF, TABLE_FORM_OF } from '../../../learn/steps/forms';

const writeFilter: ColumnWriter<FilterState> = (_graph, { keep }, column) => (keep ? [column] : []);

const byColumn = <State, Input extends Column>(form: ColumnForm<State, Input>, writer: ColumnWriter<State>) =>
  [form, writer] as const;
const byTable = <State>(form: TableForm<State>, writer: AllColumnsWriter<State>) => [form, writer] as const;

type Writer = ColumnWriter<never> | AllColumnsWriter<never>;

/** These give our numbers to the last digit. */
const EXACT_WRITERS = new Map<unknown, Writer>([
  byColumn(imputerForm, writeImputer),
  byColumn(scalingForm, writeScaling),
  byColumn(minMaxForm, writeMinMax),
  byColumn(maxAbsForm, writeMaxAbs),
  byColumn(oneHotForm, writeOneHot),
  byColumn(ordinalForm, writeOrdinal),
  byColumn(targetEncoderForm, writeTargetEncoder),
  byColumn(countEncoderForm, writeCountEncoder),
  byColumn(binsForm, writeBins),
  byColumn(splitForm, writeSplit),
  byColumn(datePartsForm, writeDateParts),
  byColumn(filterForm, writeFilter),
  byColumn(dropForm, () => []),
  byTable(combinationForm, writeCombinations),
  byTable(polynomialForm, writePolynomial),
  byTable(selectorForm, writeSelector),
]);

/** A runtime's logarithm and exponential are its own, and so is the order in which it adds. */
const APPROXIMATE_WRITERS = new Map<unknown, Writer>([
  byColumn(logForm, writeLog),
  byColumn(yeoJohnsonForm, writeYeoJohnson),
  byColumn(powerForm, writePower),
  byColumn(quantileForm, writeQuantiles),
  byColumn(splineForm, writeSplines),
  byTable(normalizerForm, writeNormalizer),
  byTable(knnImputerForm, writeKnnImputer),
  byTable(projectionForm, writeProjection),
  byTable(formulaForm, writeFormula),
]);

const formOf = (type: string) => COLUMN_FORM_OF.get(type) ?? TABLE_FORM_OF.get(type);

export const stepWriterOf = (type: string): Writer | undefined =>
  EXACT_WRITERS.get(formOf(type)) ?? APPROXIMATE_WRITERS.get(formOf(type));

/** Whether a runtime's last digits may differ from ours. */
export function areApproximate(steps: readonly FittedStep[]): boolean {
  return steps.some(({ type }) => APPROXIMATE_WRITERS.has(formOf(type)));
}

/** The columns that the steps give, by name, among others that they have used up. */
export function writeSteps(
  graph: Graph,
  steps: readonly FittedStep[],
  inputs: ReadonlyMap<string, GraphColumn>,
): Map<string, GraphColumn> {
  const columns = new Map(inputs);
  for (const step of steps) {
    if (step.inputs.length === 0) continue;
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
  const write = stepWriterOf(step.type);
  if (!write) {
    const { readsText, runsUserCode } = traitsOfStep(step);
    if (runsUserCode) throw refuse('runs JavaScript, which ONNX cannot express', 'use built-in steps in its place');
    if (!readsText) throw refuse('cannot be expressed in ONNX', 'export to Python');
    throw refuse(
      `reads the text of ${quoteList(step.inputs)}, which ONNX cannot do as mlpipe does`,
      'export to Python, leave the text out',
    );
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
