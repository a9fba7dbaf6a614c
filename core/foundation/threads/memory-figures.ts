// The figures of the memory budget that every thread sees. It needs nothing of Node, so predictions can run in a page.

export const MEGABYTE = 2 ** 20;

export const [SPARE_MEGABYTES, SHARED_MEGABYTES] = [0, 1];

/** A page that is not cross-origin isolated has no shared buffers, and no thread to share one with. */
export const SharedBuffer = (
  typeof SharedArrayBuffer === 'undefined' ? ArrayBuffer : SharedArrayBuffer
) as SharedArrayBufferConstructor;

/** Handed to each worker when it starts. */
export let memoryFigures: Int32Array = new Int32Array(new SharedBuffer(8));

export function adoptMemoryFigures(figures: Int32Array): void {
  memoryFigures = figures;
}

/** How many of the `wanted` threads one fit can afford when each needs `bytesEach`; at least one. */
export function affordableThreads(wanted: number, bytesEach: number): number {
  const spare = Atomics.load(memoryFigures, SPARE_MEGABYTES) * MEGABYTE || Infinity;
  return Math.max(1, Math.min(wanted, 1 + Math.floor(spare / bytesEach)));
}

export function countSharedBytes(bytes: number): void {
  Atomics.add(memoryFigures, SHARED_MEGABYTES, Math.round(bytes / MEGABYTE));
}
