import type { JsonPath } from '../../foundation/base/errors';
import type { Fix } from '../../foundation/base/json-edits';

export interface Finding {
  readonly code: string;
  readonly severity: 'warning' | 'info';
  readonly title: string;
  /** The evidence, in this run's numbers. */
  readonly message: string;
  /** Why it matters, in plain words. */
  readonly explanation: string;
  readonly columns: readonly string[];
  readonly models: readonly string[];
  /** The pipeline already deals with it; the message says how. */
  readonly handled: boolean;
  /** The line of the pipeline file that it points at. */
  readonly setting?: JsonPath;
  /** Alternatives, the recommended one first. They address the pipeline file as it was when the run began. */
  readonly fixes: readonly Fix[];
}
