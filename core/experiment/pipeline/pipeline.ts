import type { JsonPath } from '../../foundation/base/errors';
import type { Fix } from '../../foundation/base/json-edits';
import type { TextRange } from '../../foundation/base/json-text';
import type { MetricName } from '../../foundation/base/metrics';
import type { Params, Task } from '../../foundation/base/params';
import type { CsvOptions } from '../../table/source';
import type { ColumnType } from '../../table/table';
import type { StepSpec } from '../../learn/steps/step';

/** A pipeline file, or an editor's unsaved version of it. */
export interface PipelineSource {
  readonly path: string;
  readonly text: string;
}

export type FilterOp = '>' | '>=' | '<' | '<=' | '==' | '!=';

export interface RowFilter {
  readonly column: string;
  readonly op: FilterOp;
  /** null stands for a missing cell. */
  readonly value: string | number | boolean | null;
}

export type TargetTransform = 'log' | 'log10' | 'log1p';

export interface DataSpec {
  readonly path: string;
  readonly target: string;
  readonly task?: Task;
  readonly positive?: string;
  readonly id?: string;
  readonly drop: readonly string[];
  readonly filter: readonly RowFilter[];
  readonly drop_duplicates?: boolean;
  /** Pairs, because a column may be named `__proto__`. */
  readonly types: readonly (readonly [column: string, type: ColumnType])[];
  readonly target_transform?: TargetTransform;
  readonly csv?: CsvOptions;
}

export interface SplitSpec {
  /** Below 1 a share, otherwise a number of rows. With neither, a fifth of the rows is held out. */
  readonly test_size?: number;
  readonly train_size?: number;
  readonly seed: number;
  readonly stratify?: boolean;
  readonly path?: string;
  readonly group?: string;
  readonly order?: string;
  readonly sample?: number;
  readonly undersample?: { readonly seed: number };
}

export interface CvSpec {
  readonly folds: number;
  readonly shuffle: boolean;
  readonly seed: number;
  readonly repeats: number;
}

export interface SearchSpec {
  readonly kind: 'grid' | 'random';
  /** The searched settings as written (`C`, `impute.strategy`), in listing order, with ranges expanded. */
  readonly candidates: readonly Params[];
  /** `grid` or `random.space`, as written. */
  readonly space: Params;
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

/** A pipeline file that has passed every check that needs no data. Plain JSON. */
export interface Pipeline {
  readonly data: DataSpec;
  readonly split: SplitSpec;
  readonly cv: CvSpec | false;
  /** The file's own `steps`. */
  readonly steps: readonly StepSpec[];
  /** Empty when the file leaves the choice to the guided defaults. */
  readonly models: readonly ModelSpec[];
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
