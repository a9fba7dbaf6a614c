import { countSharedBytes, SharedBuffer } from './memory-figures';

interface TypedArrayType<T> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * A zeroed array that crosses threads without a copy. The collector feels no pressure from shared memory,
 * so keep it for data that really is shared, and use ordinary arrays for scratch space.
 */
export function sharedArray<T>(Type: TypedArrayType<T>, length: number): T {
  countSharedBytes(length * Type.BYTES_PER_ELEMENT);
  return new Type(new SharedBuffer(length * Type.BYTES_PER_ELEMENT));
}

export function sharedCopy<T extends { set(values: ArrayLike<number>): void }>(
  Type: TypedArrayType<T>,
  values: ArrayLike<number>,
): T {
  const copy = sharedArray(Type, values.length);
  copy.set(values);
  return copy;
}
