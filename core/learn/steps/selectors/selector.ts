import type { Table } from '../../../table/table';

export interface SelectorState {
  /** Positions among the inputs, in rising order. */
  readonly kept: readonly number[];
}

const keep = ({ kept }: SelectorState, { rows, columns }: Table): Table => ({
  rows,
  columns: kept.map((at) => columns[at]),
});

export function selected(chosen: Iterable<number>, table: Table) {
  const state: SelectorState = { kept: [...chosen].sort((a, b) => a - b) };
  return Promise.resolve({ state, output: keep(state, table) });
}

/** What is common to steps that choose among columns by the target. */
export const selecting = {
  accepts: ['numeric'],
  traits: { usesTarget: true, filters: true },
  apply: (state: SelectorState, table: Table) => Promise.resolve(keep(state, table)),
  occasionalOutputs: (name: string) => [name],
  sources: ({ kept }: SelectorState, output: number) => [[kept[output], 1] as const],
} as const;
