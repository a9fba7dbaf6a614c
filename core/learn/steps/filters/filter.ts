import type { Column } from '../../../table/table';

export interface FilterState {
  readonly keep: boolean;
}

/** What is common to steps that learn only whether to keep each column. */
export const keepOrDrop = {
  outputs: ({ keep }: FilterState, name: string) => (keep ? [name] : []),
  occasionalOutputs: (name: string) => [name],
  apply: ({ keep }: FilterState, column: Column) => (keep ? [column] : []),
};
