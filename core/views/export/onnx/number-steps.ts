import { quote } from '../../../foundation/base/text';
import type { LogState, PowerState, YeoJohnsonState } from '../../../learn/steps/columns/fitted';
import type { MaxAbsState, MinMaxState, Scaling } from '../../../learn/steps/scalers/fitted';
import { type ColumnWriter, numeric } from './columns';
import type { Graph, Value } from './graph';

export const writeScaling: ColumnWriter<Scaling> = (graph, { centre, scale }, { value }) => [
  numeric(graph.divide(graph.subtract(value, centre), scale)),
];

/** Leaves NaN as it is, which Clip does not promise. */
export function clamped(graph: Graph, value: Value, low: number, high: number): Value {
  const raised = graph.where(graph.op('Less', [value, low]), low, value);
  return graph.where(graph.op('Greater', [raised, high]), high, raised);
}

export const writeMinMax: ColumnWriter<MinMaxState> = (graph, { factor, offset, clip }, { value }) => {
  const scaled = graph.add(graph.multiply(value, factor), offset);
  return [numeric(clip ? clamped(graph, scaled, ...clip) : scaled)];
};

export const writeMaxAbs: ColumnWriter<MaxAbsState> = (graph, state, column, name) =>
  writeScaling(graph, state, column, name).map(({ value }) =>
    numeric(state.clip ? clamped(graph, value, -1, 1) : value),
  );

export const writeLog: ColumnWriter<LogState> = (graph, { base, offset }, { value }, name) => {
  const shifted = graph.add(value, offset);
  const checked = graph.unless(
    graph.op('LessOrEqual', [shifted, 0]),
    `Column ${quote(name)} holds a value with no logarithm`,
    shifted,
  );
  return [numeric(graph.divide(graph.op('Log', [checked]), Math.log(base)))];
};

function boxCox(graph: Graph, log: Value, power: number): Value {
  return Math.abs(power) < Number.EPSILON ? log : graph.divide(graph.expm1(graph.multiply(log, power)), power);
}

export const writeYeoJohnson: ColumnWriter<YeoJohnsonState> = (graph, { lambda }, { value }) => {
  const log = graph.log1p(graph.op('Abs', [value]));
  const negative = graph.op('Neg', [boxCox(graph, log, 2 - lambda)]);
  return [numeric(graph.where(graph.op('Less', [value, 0]), negative, boxCox(graph, log, lambda)))];
};

export const writePower: ColumnWriter<PowerState> = (graph, state, column, name) => {
  const [powers] =
    state.method === 'box-cox'
      ? writeLog(graph, { base: Math.E, offset: 0 }, column, name).map(({ value }) =>
          numeric(boxCox(graph, value, state.lambda)),
        )
      : writeYeoJohnson(graph, state, column, name);
  return writeScaling(graph, state, powers, name);
};
