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

/** The system would not give memory or a thread. The same work may succeed with less going on beside it. */
export class ShortageError extends Error {
  override readonly name = 'ShortageError';
}

/** V8 and Node tell a failed allocation from other errors only by these words. */
const ALLOCATION_FAILURE =
  /^Array buffer allocation failed|^WebAssembly\.\S+ .*(allocate|grow|memory size)|out of memory|^Failed to allocate memory/i;
const SHORTAGE_CODES = ['ERR_WORKER_OUT_OF_MEMORY', 'ERR_WORKER_INIT_FAILED', 'ERR_MEMORY_ALLOCATION_FAILED', 'ENOMEM'];

export function isShortage(error: unknown): boolean {
  if (error instanceof ShortageError) return true;
  if (!(error instanceof Error) || error instanceof InputError) return false;
  return ALLOCATION_FAILURE.test(error.message) || SHORTAGE_CODES.includes(codeOf(error));
}

/** The system's name for a failure, such as `ENOENT`; empty when it has none. */
export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : '';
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
  | { readonly kind: 'shortage'; readonly message: string }
  | { readonly kind: 'fault'; readonly message: string; readonly stack?: string };

export function packError(error: unknown): PackedError {
  if (error instanceof InputError)
    return { kind: 'input', reason: error.reason, place: error.place, setting: error.setting };
  if (error instanceof CancelledError) return { kind: 'cancelled' };
  if (isShortage(error)) return { kind: 'shortage', message: messageOf(error) };
  return { kind: 'fault', message: messageOf(error), stack: error instanceof Error ? error.stack : undefined };
}

export function unpackError(packed: PackedError): Error {
  if (packed.kind === 'input') return new InputError(packed.reason, packed.place, packed.setting);
  if (packed.kind === 'cancelled') return new CancelledError();
  if (packed.kind === 'shortage') return new ShortageError(packed.message);
  return Object.assign(new Error(packed.message), { stack: packed.stack });
}

/** Undefined if `work` throws, for a question whose answer is "no" whatever went wrong. */
export function unlessItFails<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** For a `catch` around something that can be done without, where a mistake in the user's files is reported elsewhere. */
export function ignoreMistake(error: unknown): undefined {
  if (error instanceof InputError) return undefined;
  throw error;
}
