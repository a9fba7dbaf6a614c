import type { Learned, TableForm } from '../step';

export interface SelectorState {
  /** Positions among the inputs, in rising order. */
  readonly kept: readonly number[];
}

export function selected(chosen: Iterable<number>): Learned<SelectorState> {
  return { state: { kept: [...chosen].sort((a, b) => a - b) } };
}

/** For steps that choose among columns by the target. */
export const selectorForm: TableForm<SelectorState> = {
  traits: { usesTarget: true, filters: true },
  occasionalOutputs: (name) => [name],
  apply: ({ kept }, { rows, columns }) => ({ rows, columns: kept.map((at) => columns[at]) }),
  sources: ({ kept }, output) => [[kept[output], 1]],
};
