/** A bare address that is indexed like an array, with no length and no checks. */
@unmanaged
export class Span<T> {
  @inline
  @operator('[]')
  read(index: i32): T {
    return load<T>(changetype<usize>(this) + <usize>index * sizeof<T>());
  }

  @inline
  @operator('[]=')
  write(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + <usize>index * sizeof<T>(), value);
  }

  @inline
  from(index: i32): Span<T> {
    return changetype<Span<T>>(changetype<usize>(this) + <usize>index * sizeof<T>());
  }

  @inline
  get address(): usize {
    return changetype<usize>(this);
  }
}

export function span<T>(address: usize): Span<T> {
  return changetype<Span<T>>(address);
}

/** Zeroes whole 16-byte steps. For short stretches this beats `memory.fill`, which calls out of WebAssembly. */
export function clear(address: usize, bytes: i32): void {
  for (const end = address + bytes; address < end; address += 16) v128.store(address, i32x4.splat(0));
}

/** The 16 bytes of one split of a finished tree, as packed-trees.ts describes them. */
@unmanaged
export class Split {
  test: i32;
  threshold: f32;
  left: i32;
  right: i32;
}

export function splitAt(splits: usize, index: i32): Split {
  return changetype<Split>(splits + ((<usize>index) << 4));
}

/** The child on one side, without a branch. */
export function childOf(split: Split, goesRight: bool): i32 {
  return load<i32>(changetype<usize>(split) + ((<usize>goesRight) << 2), offsetof<Split>('left'));
}
