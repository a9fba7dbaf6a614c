import { InputError } from '../../../foundation/base/errors';
import { modelOfType } from '../../../learn/models/registry';
import { chooseModel } from '../../../experiment/record/choose-model';
import type { InputColumn, Run, TrainedModel } from '../../../experiment/record/run';
import { type GraphColumn, holdsText } from './columns';
import { Graph } from './graph';
import { writerOf } from './models';
import type { Features } from './models/outputs';
import { encodeModel, type Port } from './protobuf';
import { ROWS, writeResults } from './results';
import { areApproximate, writeSteps } from './steps';

const TEXT_INPUT = 'Text; empty if missing.';
const INPUT_DESCRIPTIONS = {
  numeric: 'A number; NaN if missing.',
  date: 'Milliseconds since 1970 in UTC; NaN if missing.',
  categorical: TEXT_INPUT,
  text: TEXT_INPUT,
};

/** One model of a run, by default the winner, with its steps: an ONNX file that takes the original columns. */
export async function exportOnnx(run: Run, options: { readonly model?: string } = {}): Promise<Uint8Array> {
  const { record } = run;
  const { name } = chooseModel(record, options.model);
  const [trained, { inputs }] = await Promise.all([run.trained(name), run.rows()]);
  const { type, state } = trained.model;
  const writeModel = writerOf(type);
  if (!writeModel)
    throw new InputError(`${type} cannot be expressed in ONNX; export another model, or predict with mlpipe.`);

  const graph = new Graph(new Set(inputs.map((input) => input.name)));
  const outputs = writeModel(graph, state as never, writeFeatures(graph, trained, inputs));
  const description = graph.describe(name, inputs.map(portOf), writeResults(graph, outputs, trained, record));
  return encodeModel(description, {
    run: record.id,
    model: name,
    target: run.pipeline.data.target,
    task: record.task,
    ...(record.classes.length > 0 && { classes: JSON.stringify(record.classes) }),
    ...(trained.threshold && {
      positive: record.classes[trained.threshold.positive],
      threshold: String(trained.threshold.value),
    }),
  });
}

function portOf({ name, type }: InputColumn): Port {
  return { name, type: holdsText(type) ? 'string' : 'double', shape: [ROWS, 1], description: INPUT_DESCRIPTIONS[type] };
}

function writeFeatures(
  graph: Graph,
  { steps, features, model }: TrainedModel,
  inputs: readonly InputColumn[],
): Features {
  const { traits } = modelOfType(model.type);
  if (inputs.length === 0) throw new InputError('ONNX needs at least one feature column; drop fewer in data.drop.');
  if (traits.baseline) return { x: inputs[0].name, width: 0, approximate: false };
  const given = inputs.map(({ name, type, levels }): [string, GraphColumn] => [name, { value: name, type, levels }]);
  const columns = writeSteps(graph, steps, new Map(given));
  let x = graph.sideBySide(features.map((name) => columns.get(name)!.value));
  if (!traits.missingValues) {
    const isIncomplete = graph.op('IsNaN', [graph.sum(graph.subtract(x, x))]);
    x = graph.unless(isIncomplete, `${model.type} needs complete rows but a value is missing or infinite`, x);
  }
  return { x, width: features.length, approximate: areApproximate(steps) };
}
