/** Calls the `host` of the kernel's JavaScript side, which computes this row of the matrix and returns its address. */
export declare function askHost(row: i32): usize;
