import { InputError } from '../../../foundation/base/errors';
import { modelOfType } from '../../../learn/models/registry';
import { chooseModel } from '../../../experiment/record/choose-model';
import { describeFinal, modelInUse } from '../../../experiment/record/final-fit';
import type { InputColumn, Run, TrainedModel } from '../../../experiment/record/run';
import { complete, equalsText, holdsText, MISSING_TEXT, type GraphColumn } from './columns';
import { Graph } from './graph';
import type { Features, Outputs } from './models/outputs';
import { encodeModel, type Port } from './protobuf';
import { ROWS, writeResults, widened } from './results';
import { areApproximate, writeSteps } from './steps';
import { writeEstimator } from './models';
import { writeCombiner } from './models/combined';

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
  const { trained, inputs, final } = await modelInUse(run, name);
  const graph = new Graph(new Set(inputs.map((input) => input.name)));
  const outputs = writeTrained(graph, trained, inputs);
  const description = graph.describe(name, inputs.map(portOf), writeResults(graph, outputs, trained, record));
  return encodeModel(description, {
    run: record.id,
    model: name,
    target: run.pipeline.data.target,
    task: record.task,
    ...(final && { fit: describeFinal(final) }),
    ...(record.classes.length > 0 && { classes: JSON.stringify(record.classes) }),
    ...(trained.threshold && {
      positive: record.classes[trained.threshold.positive],
      threshold: String(trained.threshold.value),
    }),
  });
}

function writeTrained(graph: Graph, trained: TrainedModel, inputs: readonly InputColumn[]): Outputs {
  const outputs = writeModel(graph, trained, inputs);
  return trained.floor === undefined ? outputs : { values: graph.op('Max', [outputs.values, trained.floor]) };
}

function writeModel(graph: Graph, trained: TrainedModel, inputs: readonly InputColumn[]): Outputs {
  if (!trained.members) return writeEstimator(graph, trained.model, writeFeatures(graph, trained, inputs));
  const members = trained.members.map((member) =>
    widened(graph, writeTrained(graph, member.trained, inputs), member.trained.model.classMap),
  );
  return writeCombiner(graph, trained.model, members);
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
  if (traits.baseline) return { x: inputs[0].name, columns: [], width: 0, approximate: false };
  const given = inputs.map(({ name, type, levels }): [string, GraphColumn] => [name, { value: name, type, levels }]);
  const columns = writeSteps(graph, steps, new Map(given));
  const chosen = features.map((name) => columns.get(name)!);
  // A model that takes categories finds them in `columns`.
  const asNumber = ({ value, type }: GraphColumn) =>
    holdsText(type) ? graph.cast(equalsText(graph, value, MISSING_TEXT), 'double') : value;
  const all = graph.sideBySide(chosen.map(asNumber));
  const failure = `${model.type} needs complete rows but a value is missing or infinite`;
  const x = traits.missingValues ? all : complete(graph, all, failure);
  return { x, columns: chosen, width: features.length, approximate: areApproximate(steps) };
}
