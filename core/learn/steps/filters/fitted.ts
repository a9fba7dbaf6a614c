import type { ColumnForm } from '../step';

export interface FilterState {
  readonly keep: boolean;
}

/** For steps that learn only whether to keep each column. */
export const filterForm: ColumnForm<FilterState> = {
  traits: { filters: true },
  outputs: ({ keep }, name) => (keep ? [name] : []),
  occasionalOutputs: (name) => [name],
  apply: ({ keep }, column) => (keep ? [column] : []),
};

export const dropForm: ColumnForm<null> = { outputs: () => [], apply: () => [] };
