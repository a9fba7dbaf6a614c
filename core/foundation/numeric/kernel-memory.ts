// Each thread has one WebAssembly memory for all its kernels, for as long as it lives. Every memory takes 10 GB of
// addresses whatever its size, and Electron has room for about a hundred.
import { InputError } from '../base/errors';

/** It crosses threads in a job's state without a copy. */
export interface KernelMemory {
  readonly buffer: ArrayBufferLike;
  grow(pages: number): number;
}

// Node's type declarations leave WebAssembly out.
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => KernelMemory;
};

/** A stretch of the memory that is in use. */
export interface Allocation {
  readonly start: number;
  end: number;
}

const PAGE_BYTES = 2 ** 16;
const MOST_PAGES = 2 ** 16;
const GROWTH_BYTES = 2 ** 20;
/** The kernels' constants, which scripts/build-kernels.mjs places side by side. */
const CONSTANTS_BYTES = 2 ** 20;

/** The most that one thread's kernels hold at once, under wasm32's 4 GB. Cut larger work into blocks. */
export const MAX_WORKSPACE_BYTES = 2 ** 32 - 2 ** 22;

let memory: KernelMemory | undefined;
/** In order of address. */
const blocks: Allocation[] = [];

/** Shared even where no other thread joins, because a shared memory grows without detaching the arrays on it. */
export function threadMemory(): KernelMemory {
  return (memory ??= new WebAssembly.Memory({
    initial: (CONSTANTS_BYTES + GROWTH_BYTES) / PAGE_BYTES,
    maximum: MOST_PAGES,
    shared: true,
  }));
}

/** Takes `bytes` with arbitrary contents: above every other block, or with `inGap` wherever they first fit. */
export function takeBlock(bytes: number, inGap: boolean): Allocation {
  const startAt = (index: number): number => blocks[index - 1]?.end ?? CONSTANTS_BYTES;
  const gap = inGap ? blocks.findIndex(({ start }, index) => startAt(index) + bytes <= start) : -1;
  const index = gap < 0 ? blocks.length : gap;
  const block = { start: startAt(index), end: startAt(index) + bytes };
  reach(block.end);
  blocks.splice(index, 0, block);
  return block;
}

export function extendBlock(block: Allocation, end: number): void {
  if (end > (blocks[blocks.indexOf(block) + 1]?.start ?? Infinity)) throw new Error('A workspace outgrew its room.');
  reach(end);
  block.end = end;
}

export function returnBlock(block: Allocation): void {
  if (blocks.includes(block)) blocks.splice(blocks.indexOf(block), 1);
}

function reach(end: number): void {
  if (end > MAX_WORKSPACE_BYTES + 2 * CONSTANTS_BYTES) {
    throw new InputError(
      `This fit needs ${(end / 2 ** 30).toFixed(1)} GB of working memory and the limit is 4 GB; use a smaller model, fewer columns or split.sample.`,
    );
  }
  const lacking = end - threadMemory().buffer.byteLength;
  if (lacking > 0) threadMemory().grow((Math.ceil(lacking / GROWTH_BYTES) * GROWTH_BYTES) / PAGE_BYTES);
}
