// What a fit depends on, as hashes. They are of contents, so a file's name and its unused columns count for nothing.
import { encodePlainData } from '../../../foundation/base/plain-data';
import { checksumOf } from '../../../foundation/files/checksum';
import type { StepSpec } from '../../../learn/steps/step';
import { readUserCode } from '../../../learn/steps/custom/imports';
import { traitsOfStep } from '../../../learn/steps/registry';
import { isCoded, type Column } from '../../../table/table';
import { memoised } from '../../../foundation/base/memoised';
import type { FoldPlan } from '../../dataset/fold-plan';
import type { Workload, WorkRows } from '../workload';

/** A short hash of plain data. */
export function digest(value: unknown): string {
  return checksumOf(encodePlainData(value ?? null)).slice(0, 32);
}

const once = <Value extends object>(describe: (value: Value) => unknown) =>
  memoised((value: Value) => digest(describe(value)));

export const contentKey = once((value: object) => value);

const columnKey = once((column: Column) => [
  column.name,
  column.type,
  isCoded(column) ? [column.levels, column.codes] : column.values,
]);

const rowsKey = once(({ features, rows, y, weights, groups, ordered }: WorkRows) => [
  features.columns.map(columnKey),
  { rows, y, weights, groups, ordered },
]);

export const trainingKey = once(({ train, classes, positive, floor }: Workload) => [
  rowsKey(train),
  classes,
  positive,
  floor,
]);

export const testKey = ({ test }: Workload): string => rowsKey(test);

/** Equal for folds that fit and hold out the same rows. */
export function foldKey({ kind, folds, assignments, splits }: FoldPlan, fold: number): string {
  if (splits) return contentKey(splits[fold]);
  return `${contentKey(assignments[Math.floor(fold / folds)])} ${fold % folds} ${kind === 'time'}`;
}

/** Keys lists of steps. It reads each of the user's modules once, as the threads do. */
export class ChainKeys {
  private readonly modules = new Map<string, string | undefined>();

  /** Undefined for steps whose result cannot be told from the files: their code is untrusted, or may read anything. */
  keyOf(steps: readonly StepSpec[], workload: Workload): string | undefined {
    const code = modulesOf(steps).map((module) => {
      if (!this.modules.has(module)) this.modules.set(module, codeKey(module, workload));
      return this.modules.get(module);
    });
    return code.includes(undefined) ? undefined : digest([steps.map(({ setting, ...step }) => step), code]);
  }

  /** A module may be saved during the run, and its fits must not then pass for those of the earlier text. */
  isCurrent(steps: readonly StepSpec[], workload: Workload): boolean {
    return modulesOf(steps).every((module) => codeKey(module, workload) === this.modules.get(module));
  }
}

function modulesOf(steps: readonly StepSpec[]): string[] {
  return steps.filter((step) => traitsOfStep(step).runsUserCode).map(({ params }) => String(params.module));
}

function codeKey(module: string, { folder, trusted }: Workload): string | undefined {
  const code = trusted ? readUserCode(folder, module) : undefined;
  return code?.isSelfContained ? digest([...code.sources]) : undefined;
}
