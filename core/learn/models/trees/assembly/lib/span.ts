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

/** The 16 bytes of one split of a finished tree, as ensemble.ts describes them. */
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

/**
 * Keeps, in order, the rows whose code is at most `last` at the front of `rows`, and returns their number. Both sides
 * are written every time, because which side a row takes cannot be predicted. `turn` is first added to each code,
 * wrapping round.
 */
export function partition<Code>(
  rows: Span<i32>,
  count: i32,
  codes: Span<Code>,
  last: i32,
  spare: Span<i32>,
  turn: i32 = 0,
): i32 {
  let left = 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    rows[left] = row;
    spare[i - left] = row;
    left += <i32>(<i32>(<Code>(codes[row] + turn)) <= last);
  }
  const right = rows.from(left);
  if (count - left > 64) memory.copy(right.address, spare.address, (count - left) << 2);
  else for (let i = 0; i < count - left; i++) right[i] = spare[i];
  return left;
}
