/** Source rows that stay in a second-level cache together: 2¹⁵ numbers are 256 kB. */
const BLOCK_BITS = 15;
/** With fewer rows or columns, sorting the rows into blocks costs more than it saves. */
const LEAST_ROWS = 2 ** 18;
const LEAST_COLUMNS = 4;

export function takeNumbers(values: Float64Array, rows: Int32Array): Float64Array {
  return gather(values, rows, new Float64Array(rows.length));
}

function gather(values: Float64Array, rows: Int32Array, into: Float64Array): Float64Array {
  for (let i = 0; i < rows.length; i++) into[i] = values[rows[i]];
  return into;
}

/**
 * `takeNumbers` for many columns of one table. Shuffled rows of a long column miss the cache at every read, so they are
 * read a block at a time and then put in order, which is two passes that both hit it.
 */
export function numberTaker(rows: Int32Array, tableRows: number, columns: number) {
  if (rows.length < LEAST_ROWS || columns < LEAST_COLUMNS) return (values: Float64Array) => takeNumbers(values, rows);
  const next = new Int32Array((tableRows >> BLOCK_BITS) + 2);
  for (let i = 0; i < rows.length; i++) next[(rows[i] >> BLOCK_BITS) + 1]++;
  for (let block = 1; block < next.length; block++) next[block] += next[block - 1];
  const [blocked, places] = [new Int32Array(rows.length), new Int32Array(rows.length)];
  for (let i = 0; i < rows.length; i++) blocked[(places[i] = next[rows[i] >> BLOCK_BITS]++)] = rows[i];
  const staged = new Float64Array(rows.length);
  return (values: Float64Array) => takeNumbers(gather(values, blocked, staged), places);
}
