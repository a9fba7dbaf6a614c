// Products with a sparse matrix A whose lines lie end to end: line i has the entries from starts[i] to starts[i + 1].
// The dense matrices are row-major, `stride` bytes to a row, which is a multiple of 64.

/** Writes A × basis to `out`, or with `andBack` adds Aᵀ A × basis to it, without ever storing A × basis. */
export function multiplyLines(
  out: usize,
  basis: usize,
  stride: usize,
  starts: usize,
  indexes: usize,
  values: usize,
  lines: i32,
  andBack: bool,
): void {
  for (let line: usize = 0; line < <usize>lines; line++) {
    const first = <usize>load<i32>(starts + (line << 2));
    const end = <usize>load<i32>(starts + (line << 2), 4);
    for (let offset: usize = 0; offset < stride; offset += 64) {
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let entry = first; entry < end; entry++) {
        const value = v128.load64_splat(values + (entry << 3));
        const at = basis + offset + <usize>load<i32>(indexes + (entry << 2)) * stride;
        a = f64x2.add(a, f64x2.mul(value, v128.load(at)));
        b = f64x2.add(b, f64x2.mul(value, v128.load(at, 16)));
        c = f64x2.add(c, f64x2.mul(value, v128.load(at, 32)));
        d = f64x2.add(d, f64x2.mul(value, v128.load(at, 48)));
      }
      if (!andBack) {
        const at = out + offset + line * stride;
        v128.store(at, a);
        v128.store(at, b, 16);
        v128.store(at, c, 32);
        v128.store(at, d, 48);
        continue;
      }
      for (let entry = first; entry < end; entry++) {
        const value = v128.load64_splat(values + (entry << 3));
        const at = out + offset + <usize>load<i32>(indexes + (entry << 2)) * stride;
        v128.store(at, f64x2.add(v128.load(at), f64x2.mul(value, a)));
        v128.store(at, f64x2.add(v128.load(at, 16), f64x2.mul(value, b)), 16);
        v128.store(at, f64x2.add(v128.load(at, 32), f64x2.mul(value, c)), 32);
        v128.store(at, f64x2.add(v128.load(at, 48), f64x2.mul(value, d)), 48);
      }
    }
  }
}
