import type { Params, Task } from '../../foundation/base/params';
import type { Effort } from '../pipeline/pipeline';
import type { ModelJson } from '../pipeline/schema';
import type { Allowance, Room } from './budget';
import type { InputKind } from './default-steps';

/** The table as one model will see it: `columns` are those after its steps. */
export interface Situation extends Allowance {
  readonly task: Task;
  readonly room: Room;
  /** Rows in the smallest set that a fold is fitted on. */
  readonly foldRows: number;
  /** The target's standard deviation, for regression. */
  readonly targetSpread: number;
  /** Whether the table has free text, and whether that is nearly all it has. */
  readonly prose: 'none' | 'some' | 'alone';
}

export interface Settings {
  readonly params?: Params;
  readonly grid?: Record<string, unknown[]>;
  readonly halving?: ModelJson['halving'];
}

/** A model that the guided defaults can write. */
export interface Recipe {
  readonly name: string | Readonly<Record<Task, string>>;
  readonly types: Readonly<Partial<Record<Task, string>>>;
  readonly input: InputKind;
  /** The least effort that includes it; absent for one that must be chosen. */
  readonly effort?: Effort;
  /** Above this many training rows it is too slow to be offered. */
  readonly mostRows?: number;
  /** The comment above it in the file. */
  readonly reason?: string;
  /** Whether it earns its time on this table. It can be chosen all the same. */
  isWorthwhile?(situation: Situation): boolean;
  settings(situation: Situation): Settings;
}
