import type { DatePartsState, DatePart } from '../../../learn/steps/columns/fitted-parts';
import { type ColumnWriter, numeric } from './columns';
import type { Graph, Value } from './graph';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

const quotientOf = (graph: Graph, a: Value, b: number) => graph.op('Floor', [graph.divide(a, b)]);
const remainderOf = (graph: Graph, a: Value, b: number) =>
  graph.subtract(a, graph.multiply(quotientOf(graph, a, b), b));

/** The Gregorian calendar by whole-number division, in years that start on 1 March so that the leap day comes last. */
function calendarOf(graph: Graph, days: Value) {
  const { add, subtract, multiply } = graph;
  const quotient = (a: Value, b: number) => quotientOf(graph, a, b);
  const remainder = (a: Value, b: number) => remainderOf(graph, a, b);
  // Counted in quarter days, a century is 146,097 long and a year 1,461. 1970 begins on day 719,468.
  const sinceYearZero = add(multiply(days, 4), 4 * 719_468 + 3);
  const inCentury = add(multiply(quotient(remainder(sinceYearZero, 146_097), 4), 4), 3);
  // Counted in fifths of a day, a month from March on is 153 long.
  const inYear = add(multiply(quotient(remainder(inCentury, 1461), 4), 5), 2);
  const fromMarch = quotient(inYear, 153);
  const year = () =>
    add(add(multiply(quotient(sinceYearZero, 146_097), 100), quotient(inCentury, 1461)), quotient(fromMarch, 10));
  const dayOfYear = () => {
    const past = subtract(year(), 1);
    const leapDays = add(subtract(quotient(past, 4), quotient(past, 100)), quotient(past, 400));
    // 1 January 1970 is day 719,163 of the era.
    return subtract(add(days, 719_163), add(multiply(past, 365), leapDays));
  };
  return {
    year,
    month: () => add(remainder(add(fromMarch, 2), 12), 1),
    day: () => add(quotient(remainder(inYear, 153), 5), 1),
    day_of_year: dayOfYear,
  };
}

export const writeDateParts: ColumnWriter<DatePartsState> = (graph, { parts }, { value }) => {
  const { add, subtract } = graph;
  const quotient = (a: Value, b: number) => quotientOf(graph, a, b);
  const days = quotient(value, 24 * HOUR);
  const calendar = calendarOf(graph, days);
  const weekday = () => remainderOf(graph, add(days, 3), 7);
  const writers: Record<DatePart, () => Value> = {
    ...calendar,
    weekday,
    hour: () => remainderOf(graph, quotient(value, HOUR), 24),
    minute: () => remainderOf(graph, quotient(value, MINUTE), 60),
    second: () => remainderOf(graph, quotient(value, 1000), 60),
    quarter: () => quotient(add(calendar.month(), 2), 3),
    week: () => quotient(add(calendarOf(graph, subtract(add(days, 3), weekday())).day_of_year(), 6), 7),
    weekend: () => quotient(weekday(), 5),
    epoch: () => graph.divide(value, 1000),
  };
  return parts.map((part) => numeric(writers[part]()));
};
