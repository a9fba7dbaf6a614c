import type { PackedError } from '../../foundation/base/errors';
import type { CALLS } from './calls';
import type { CallContext } from './context';

type Calls = typeof CALLS;

export type CallName = keyof Calls;
export type CallArgs<Name extends CallName> = Parameters<Calls[Name]>[0];
export type CallResult<Name extends CallName> = Awaited<ReturnType<Calls[Name]>>;
export type CallEvent<Name extends CallName> = Calls[Name] extends (
  args: never,
  context: CallContext<infer Event>,
) => unknown
  ? Event
  : never;

export type ToEngine =
  | {
      readonly kind: 'call';
      readonly id: number;
      readonly name: CallName;
      readonly args: unknown;
      readonly trusted: boolean;
    }
  | { readonly kind: 'cancel'; readonly id: number };

/** Any number of events, then one result or one error. */
export type FromEngine =
  | { readonly kind: 'event'; readonly id: number; readonly event: unknown }
  | { readonly kind: 'result'; readonly id: number; readonly result: unknown }
  | { readonly kind: 'error'; readonly id: number; readonly error: PackedError };
