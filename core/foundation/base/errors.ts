/** A position in a user's file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

/** Keys and indexes that lead to a value in a pipeline file, such as `['models', 0, 'params', 'C']`. */
export type JsonPath = readonly (string | number)[];

/** A mistake that the user can put right. Its message is one sentence with the cause and the fix. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    readonly reason: string,
    readonly place?: Place,
    /** The setting at fault, which whoever holds the pipeline file turns into a place. */
    readonly setting?: JsonPath,
  ) {
    super(place ? `${formatPlace(place)}: ${reason}` : reason);
  }
}

export class CancelledError extends Error {
  override readonly name = 'CancelledError';

  constructor() {
    super('Cancelled.');
  }
}

export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new CancelledError();
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as it crosses a thread or a process, where classes are lost. */
export type PackedError =
  | { readonly kind: 'input'; readonly reason: string; readonly place?: Place; readonly setting?: JsonPath }
  | { readonly kind: 'cancelled' }
  | { readonly kind: 'fault'; readonly message: string; readonly stack?: string };

export function packError(error: unknown): PackedError {
  if (error instanceof InputError)
    return { kind: 'input', reason: error.reason, place: error.place, setting: error.setting };
  if (error instanceof CancelledError) return { kind: 'cancelled' };
  return { kind: 'fault', message: messageOf(error), stack: error instanceof Error ? error.stack : undefined };
}

export function unpackError(packed: PackedError): Error {
  if (packed.kind === 'input') return new InputError(packed.reason, packed.place, packed.setting);
  if (packed.kind === 'cancelled') return new CancelledError();
  return Object.assign(new Error(packed.message), { stack: packed.stack });
}
