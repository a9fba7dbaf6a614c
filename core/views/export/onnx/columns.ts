import type { ColumnType } from '../../../table/table';
import type { Graph, Value } from './graph';

/** A column as the graph has it: rows × 1, of doubles or of text. */
export interface GraphColumn {
  readonly value: Value;
  readonly type: ColumnType;
  /** The categories that it is known to have had in training. */
  readonly levels?: readonly string[];
}

/** What a step does to one column, given what it learned about it. */
export type ColumnWriter<State> = (graph: Graph, state: State, column: GraphColumn, name: string) => GraphColumn[];

/** What a step does to all its columns at once. */
export type AllColumnsWriter<State> = (graph: Graph, state: State, columns: readonly GraphColumn[]) => GraphColumn[];

/** A missing category. A missing number is NaN. */
export const MISSING_TEXT = '';

export const holdsText = (type: ColumnType): boolean => type === 'categorical' || type === 'text';

export const numeric = (value: Value): GraphColumn => ({ value, type: 'numeric' });

export function equalsText(graph: Graph, value: Value, text: string): Value {
  return graph.op('Equal', [value, graph.strings([text], [])]);
}

/** Each column of a matrix. */
export function splitUp(graph: Graph, matrix: Value, width: number): GraphColumn[] {
  return width === 0 ? [] : graph.opWithOutputs(width, 'Split', [matrix], { axis: 1, num_outputs: width }).map(numeric);
}

/** `value`, unless any of it is missing or infinite. */
export function complete(graph: Graph, value: Value, failure: string): Value {
  return graph.unless(graph.op('IsNaN', [graph.sum(graph.subtract(value, value))]), failure, value);
}
