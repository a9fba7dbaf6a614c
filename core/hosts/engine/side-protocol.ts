import type { PackedError } from '../../foundation/base/errors';
import type { ReadOptions, SourceTable } from '../../table/source';

/** A table crosses once, and is known by its number from then on, so that what is cached about it stays good. */
export type ToSideThread =
  | { readonly kind: 'call'; readonly id: number; readonly name: string; readonly args: unknown }
  | { readonly kind: 'cancel'; readonly id: number }
  | {
      readonly kind: 'table';
      readonly request: number;
      readonly number: number;
      readonly table?: SourceTable;
      /** The numbers of the tables to go on holding. */
      readonly keep: readonly number[];
    }
  | { readonly kind: 'no table'; readonly request: number; readonly error: PackedError };

export type FromSideThread =
  | { readonly kind: 'result'; readonly id: number; readonly result: unknown }
  | { readonly kind: 'error'; readonly id: number; readonly error: PackedError }
  | {
      readonly kind: 'read';
      readonly id: number;
      readonly request: number;
      readonly path: string;
      readonly options: Omit<ReadOptions, 'signal'>;
    };
