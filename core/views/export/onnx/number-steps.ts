import { quote } from '../../../foundation/base/text';
import type { DatePartsState } from '../../../learn/steps/columns/date-parts';
import type { LogState } from '../../../learn/steps/columns/log';
import type { YeoJohnsonState } from '../../../learn/steps/columns/yeo-johnson';
import type { MaxAbsState } from '../../../learn/steps/scalers/max-abs-scaler';
import type { MinMaxState } from '../../../learn/steps/scalers/min-max-scaler';
import type { Scaling } from '../../../learn/steps/scalers/scaling';
import { type ColumnWriter, numeric } from './columns';
import type { Graph, Value } from './graph';

const HOUR = 3_600_000;

export const writeScaling: ColumnWriter<Scaling> = (graph, { centre, scale }, { value }) => [
  numeric(graph.divide(graph.subtract(value, centre), scale)),
];

/** Leaves NaN as it is, which Clip does not promise. */
function clipped(graph: Graph, value: Value, low: number, high: number): Value {
  const raised = graph.where(graph.op('Less', [value, low]), low, value);
  return graph.where(graph.op('Greater', [raised, high]), high, raised);
}

export const writeMinMax: ColumnWriter<MinMaxState> = (graph, { factor, offset, clip }, { value }) => {
  const scaled = graph.add(graph.multiply(value, factor), offset);
  return [numeric(clip ? clipped(graph, scaled, ...clip) : scaled)];
};

export const writeMaxAbs: ColumnWriter<MaxAbsState> = (graph, state, column, name) =>
  writeScaling(graph, state, column, name).map(({ value }) =>
    numeric(state.clip ? clipped(graph, value, -1, 1) : value),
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

export const writeYeoJohnson: ColumnWriter<YeoJohnsonState> = (graph, { lambda }, { value }) => {
  const log = graph.log1p(graph.op('Abs', [value]));
  const boxCox = (power: number) =>
    Math.abs(power) < Number.EPSILON ? log : graph.divide(graph.expm1(graph.multiply(log, power)), power);
  return [numeric(graph.where(graph.op('Less', [value, 0]), graph.op('Neg', [boxCox(2 - lambda)]), boxCox(lambda)))];
};

/** The Gregorian calendar by whole-number division, in years that start on 1 March so that the leap day comes last. */
export const writeDateParts: ColumnWriter<DatePartsState> = (graph, { parts }, { value }) => {
  const { add, subtract, multiply, divide } = graph;
  const quotient = (a: Value, b: number) => graph.op('Floor', [divide(a, b)]);
  const remainder = (a: Value, b: number) => subtract(a, multiply(quotient(a, b), b));
  const days = quotient(value, 24 * HOUR);
  // Counted in quarter days, a century is 146,097 long and a year 1,461. 1970 begins on day 719,468.
  const sinceYearZero = add(multiply(days, 4), 4 * 719_468 + 3);
  const inCentury = add(multiply(quotient(remainder(sinceYearZero, 146_097), 4), 4), 3);
  // Counted in fifths of a day, a month from March on is 153 long.
  const inYear = add(multiply(quotient(remainder(inCentury, 1461), 4), 5), 2);
  const fromMarch = quotient(inYear, 153);
  const writers = {
    year: () =>
      add(add(multiply(quotient(sinceYearZero, 146_097), 100), quotient(inCentury, 1461)), quotient(fromMarch, 10)),
    month: () => add(remainder(add(fromMarch, 2), 12), 1),
    day: () => add(quotient(remainder(inYear, 153), 5), 1),
    weekday: () => remainder(add(days, 3), 7),
    hour: () => remainder(quotient(value, HOUR), 24),
  };
  return parts.map((part) => numeric(writers[part]()));
};
