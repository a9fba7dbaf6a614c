import { quote } from '../../../foundation/base/text';
import type { SplitState } from '../../../learn/steps/columns/fitted-parts';
import { levelNamed } from '../../../learn/models/cell-value';
import type { Categories, Category, OneHotState, OrdinalState } from '../../../learn/steps/encoders/fitted';
import type { ImputerState } from '../../../learn/steps/imputers/fitted';
import { type ColumnWriter, equalsText, type GraphColumn, holdsText, MISSING_TEXT, numeric, splitUp } from './columns';
import type { Graph, Value } from './graph';

export const writeImputer: ColumnWriter<ImputerState> = (graph, { fill, indicator, marker }, column) => {
  const { value, type, levels = [] } = column;
  const isText = holdsText(type);
  let missing = isText ? equalsText(graph, value, MISSING_TEXT) : graph.op('IsNaN', [value]);
  if (marker !== null && isText)
    missing = graph.op('Or', [missing, equalsText(graph, value, levelNamed(marker, levels))]);
  else if (typeof marker === 'number') missing = graph.op('Or', [missing, graph.op('Equal', [value, marker])]);
  const outputs: GraphColumn[] = [];
  if (fill !== null) {
    outputs.push({
      ...column,
      value: graph.where(missing, isText ? graph.strings([String(fill)], []) : Number(fill), value),
    });
  }
  if (indicator) outputs.push(numeric(graph.cast(missing, 'double')));
  return outputs;
};

/** The number or date that a category's text stands for, if it is written as such a column's values are. */
function numberOf(category: Category, { type }: GraphColumn): number | undefined {
  if (category === null) return NaN;
  const value =
    type === 'date'
      ? Date.parse(`${category.replace(' ', 'T')}${category.includes(' ') ? 'Z' : ''}`)
      : Number(category);
  return Number.isNaN(value) || (type === 'numeric' && String(value) !== category) ? undefined : value;
}

/** Each row's position among the categories, with the infrequent ones at one, or else `unknown`. */
export function positionsOf(
  graph: Graph,
  column: GraphColumn,
  known: ReadonlyMap<Category, number>,
  unknown: number,
): Value {
  const isText = holdsText(column.type);
  const entries = [...known].filter(([category]) =>
    isText ? category !== MISSING_TEXT : numberOf(category, column) !== undefined,
  );
  if (!known.has(null)) entries.push([null, unknown]);
  const shape = [entries.length];
  return graph.op('LabelEncoder', [column.value], {
    keys_tensor: {
      tensor: isText
        ? { type: 'string', shape, values: entries.map(([category]) => category ?? MISSING_TEXT) }
        : { type: 'double', shape, values: entries.map(([category]) => numberOf(category, column)!) },
    },
    values_tensor: { tensor: { type: 'int64', shape, values: entries.map(([, position]) => position) } },
    default_tensor: { tensor: { type: 'int64', shape: [1], values: [unknown] } },
  });
}

function slotsOf({ frequent, infrequent }: Categories) {
  const known = new Map<Category, number>(frequent.map((category, position) => [category, position]));
  for (const category of infrequent) known.set(category, frequent.length);
  return { known, slots: [...new Set(known.values())] };
}

const unseenIn = (name: string) => `Column ${quote(name)} holds a category that it did not in training`;

export const writeOneHot: ColumnWriter<OneHotState> = (graph, state, column, name) => {
  const { known, slots } = slotsOf(state);
  const kept = slots.filter((slot) => slot !== state.dropped);
  if (kept.length === 0) return [];
  const joinsLump = state.unknown !== 'ignore' && state.unknown !== 'error' && state.infrequent.length > 0;
  let positions = positionsOf(graph, column, known, joinsLump ? state.frequent.length : slots.length);
  if (state.unknown === 'error') positions = graph.lookUp(graph.integers(slots), positions, unseenIn(name));
  const flags = graph.cast(graph.op('Equal', [positions, graph.integers(kept)]), 'double');
  return splitUp(graph, flags, kept.length);
};

export const writeOrdinal: ColumnWriter<OrdinalState> = (graph, state, column, name) => {
  const { known, slots: codes } = slotsOf(state);
  if (state.missing !== null) known.set(null, codes.push(state.missing) - 1);
  const positions = positionsOf(graph, column, known, codes.length);
  if (state.unknown !== null) codes.push(state.unknown);
  return [numeric(graph.lookUp(graph.doubles(codes), positions, unseenIn(name)))];
};

export const writeSplit: ColumnWriter<SplitState> = (graph, { separator, into, numeric: numericNames }, { value }) => {
  const blank = graph.op('Expand', [graph.strings([MISSING_TEXT], []), graph.op('Shape', [value])]);
  // The result is only as wide as the row with the most pieces, so it is padded before any is picked.
  const split = (text: Value, count: number, delimiter?: { delimiter: string }): Value => {
    const [pieces] = graph.opWithOutputs(2, 'StringSplit', [graph.reshape(text, [-1])], {
      ...delimiter,
      maxsplit: count - 1,
    });
    return graph.sideBySide([pieces, ...Array<Value>(count).fill(blank)]);
  };
  const pieces = split(value, into.length, { delimiter: separator });
  return into.map((name, position) => {
    // Splitting at white space into one piece trims it.
    const piece = graph.pick(split(graph.pick(pieces, [position]), 1), [0]);
    if (!numericNames.includes(name)) return { value: piece, type: 'categorical' };
    return numeric(
      graph.cast(graph.where(equalsText(graph, piece, MISSING_TEXT), graph.strings(['NaN'], []), piece), 'double'),
    );
  });
};
