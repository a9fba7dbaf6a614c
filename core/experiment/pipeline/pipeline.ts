import type { JsonPath } from '../../foundation/base/errors';
import type { Fix } from '../../foundation/base/json-edits';
import type { TextRange } from '../../foundation/base/json-text';
import { type MetricName } from '../../learn/evaluation/metrics/registry';
import { type Params } from '../../foundation/base/params';
import type { StepSpec } from '../../learn/steps/step';
import type { DataSpec } from './data-spec';
import type { CvSpec, SplitSpec } from './validation-spec';

export type * from './data-spec';
export type * from './validation-spec';

/** A pipeline file, or an editor's unsaved version of it. */
export interface PipelineSource {
  readonly path: string;
  readonly text: string;
}

export interface HalvingSpec {
  readonly factor: number;
  /** `n_samples`, `folds`, or one of the model's parameters. */
  readonly resource: string;
  readonly min_resources?: number;
}

export interface SearchSpec {
  readonly kind: 'grid' | 'random';
  /** The searched settings as written (`C`, `impute.strategy`), in listing order, with ranges expanded. */
  readonly candidates: readonly Params[];
  /** `grid` or `random.space`, as written. For a list of grids, every value that each key takes in any of them. */
  readonly space: Params;
  /** A list of grids, as written. A candidate then has only the keys of its own grid. */
  readonly grids?: readonly Params[];
  readonly halving?: HalvingSpec;
  readonly tie_break?: MetricName;
}

export interface ModelSpec {
  readonly name: string;
  readonly type: string;
  /** With every default filled in. */
  readonly params: Params;
  /** Only those that the file gives. */
  readonly givenParams: Params;
  /** Its own, or else the file's. */
  readonly steps: readonly StepSpec[];
  readonly search?: SearchSpec;
  readonly threshold?: number | 'tune';
  readonly setting: JsonPath;
}

export type Effort = 'quick' | 'thorough';

/** A pipeline file that has passed every check that needs no data. Plain JSON. */
export interface Pipeline {
  readonly data: DataSpec;
  readonly split: SplitSpec;
  readonly cv: CvSpec | false;
  /** The file's own `steps`. */
  readonly steps: readonly StepSpec[];
  /** Empty when the file leaves the choice to the guided defaults. */
  readonly models: readonly ModelSpec[];
  /** Which guided defaults those are. Absent means `quick`. */
  readonly effort?: Effort;
  /** Empty when the file names none. */
  readonly metrics: readonly MetricName[];
  readonly advice: { readonly mute: readonly string[] };
}

/** A mistake, described by the setting that holds it. */
export interface Mistake {
  readonly message: string;
  readonly setting: JsonPath;
  /** Whether the key is wrong, and not its value. */
  readonly inKey?: boolean;
  readonly fix?: Fix;
}

export interface Problem extends Mistake {
  readonly range: TextRange;
}
