// Kernel rows cut down to the solver's active variables, in its order. As those get fewer, more rows fit the cache.
import { Span, span } from '../../../trees/assembly/lib/span';
import { askHost } from './host';
import { claimRow, clearCache, findRow, placeCache, RowCache } from './row-cache';
import { addGathered, addSingles, applyMoves, gather } from './single-rows';

/** The cache is packed afresh when its rows have shrunk to this share of their room. */
const REPACK_SHARE = 0.875;

/** The caches of whole rows and of shortened ones. */
let whole: usize = 0;
let cache: RowCache = changetype<RowCache>(0);
let storageBytes: usize = 0;
/** Each variable's row of the matrix, padded. The solver reorders it. */
let indexes: Span<i32> = changetype<Span<i32>>(0);
let variables = 0;
let length = 0;
/** While the variables are the matrix's rows in its own order, its rows serve as they are. */
let direct = false;

/** The solver's passes take variables 16 at a time. */
export function padded(count: i32): i32 {
  return (count + 15) & ~15;
}

export function useCaches(matrixCache: usize, ownCache: usize, storage: usize, bytes: usize): void {
  whole = matrixCache;
  cache = changetype<RowCache>(ownCache);
  storageBytes = bytes;
  placeCache(ownCache, changetype<RowCache>(matrixCache).rows, storage);
}

export function startRows(rows: Span<i32>, count: i32): void {
  indexes = rows;
  variables = count;
  direct = true;
  for (let t = 0; t < count; t++) if (rows[t] !== t) direct = false;
  resetRows();
}

/** For when every variable is active. */
export function resetRows(): void {
  length = padded(variables);
  clearCache(changetype<usize>(cache), <i32>(storageBytes / (length << 2)), length << 2);
}

function wholeRow(row: i32): usize {
  const address = findRow(whole, row);
  return address ? address : askHost(row);
}

/** The address of a variable's row. It outlasts one further call. */
export function activeRow(variable: i32): usize {
  if (direct) return wholeRow(variable);
  const row = indexes[variable];
  let address = findRow(changetype<usize>(cache), row);
  if (address) return address;
  address = claimRow(changetype<usize>(cache), row);
  gather(address, wholeRow(row), indexes.address, length);
  return address;
}

/** Adds a multiple of a variable's whole row to the sums, from place `from` on. */
export function addRow(sums: Span<f64>, variable: i32, scale: f64, from: i32): void {
  const row = wholeRow(indexes[variable]);
  if (direct && from === 0) addSingles(sums.address, row, scale, padded(variables));
  else addGathered(sums.address, row, indexes.address, scale, from, variables);
}

/** Keeps the rows of active variables only, and closes the gaps. */
function repack(active: i32, moves: usize, moveCount: i32): void {
  const slotOfRow = cache.slotOfRow;
  const slotBytes = (<usize>length) << 2;
  const wanted = -2;
  for (let t = 0; t < active; t++) if (slotOfRow[indexes[t]] >= 0) slotOfRow[indexes[t]] = wanted;
  let kept = 0;
  for (let slot = 0; slot < cache.used; slot++) {
    const row = cache.rowOfSlot[slot];
    const isWanted = slotOfRow[row] === wanted;
    slotOfRow[row] = isWanted ? kept : -1;
    if (!isWanted) continue;
    cache.rowOfSlot[kept] = row;
    cache.lastUse[kept] = cache.lastUse[slot];
    applyMoves(cache.addressOf(slot), moves, moveCount);
    copyDown(cache.start + <usize>kept * slotBytes, cache.addressOf(slot), slotBytes);
    kept++;
  }
  cache.used = kept;
  cache.capacity = <i32>(storageBytes / slotBytes);
  cache.slotBytes = slotBytes;
}

function copyDown(to: usize, from: usize, bytes: usize): void {
  for (let i = 0; i < <i32>(bytes >> 4); i++) span<v128>(to)[i] = span<v128>(from)[i];
}

/** Follows the solver, which has filled the places of shelved variables by `moves`: pairs of new and old place. */
export function shrinkRows(active: i32, moves: usize, moveCount: i32): void {
  length = padded(max(1, active));
  if (moveCount) direct = false;
  if (<f64>(length << 2) <= REPACK_SHARE * <f64>cache.slotBytes) repack(active, moves, moveCount);
  else for (let slot = 0; moveCount && slot < cache.used; slot++) applyMoves(cache.addressOf(slot), moves, moveCount);
}
