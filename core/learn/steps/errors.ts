import { InputError, type JsonPath } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';

/** A mistake in one row. `row` indexes the table that the caller passed in, who can turn it into a line of the file. */
export class RowError extends InputError {
  constructor(
    reason: string,
    readonly row: number,
    setting?: JsonPath,
  ) {
    super(reason, undefined, setting);
  }
}

/** A step's complaint about one of its parameters. The chain adds the step's name and place. */
export function paramError(param: string, reason: string): InputError {
  return new InputError(reason, undefined, ['params', param]);
}

export function columnsError(reason: string, ...within: JsonPath): InputError {
  return new InputError(reason, undefined, ['columns', ...within]);
}

export function infiniteValueError(name: string, row: number): RowError {
  return new RowError(
    `Column ${quote(name)} has an infinite value; correct it, or leave such rows out with data.filter.`,
    row,
  );
}

export function stepLabel({ type, name }: { readonly type: string; readonly name?: string }): string {
  return name === undefined ? type : `${type} ${quote(name)}`;
}

/** Gives an error from inside a step that step's name and place. Once rows are resampled, an index means nothing. */
export function blameStep(
  error: unknown,
  step: { readonly type: string; readonly name?: string; readonly setting: JsonPath },
  resampled = false,
): unknown {
  if (!(error instanceof InputError)) return error;
  const reason = `${stepLabel(step)}: ${error.reason}`;
  const setting = [...step.setting, ...(error.setting ?? [])];
  return error instanceof RowError && !resampled
    ? new RowError(reason, error.row, setting)
    : new InputError(reason, error.place, setting);
}
