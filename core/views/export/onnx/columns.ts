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

/** A missing category. A missing number is NaN. */
export const MISSING_TEXT = '';

export const holdsText = (type: ColumnType): boolean => type === 'categorical' || type === 'text';

export const numeric = (value: Value): GraphColumn => ({ value, type: 'numeric' });

export function equalsText(graph: Graph, value: Value, text: string): Value {
  return graph.op('Equal', [value, graph.strings([text], [])]);
}
