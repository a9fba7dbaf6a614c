// How many bytes the work of the whole process may ask for.
import { freemem, totalmem } from 'node:os';
import { workerData } from 'node:worker_threads';
import { adoptMemoryFigures, memoryFigures, SPARE_MEGABYTES, MEGABYTE, SHARED_MEGABYTES } from './memory-figures';

/** Electron refuses array buffers past about 8 GB on Windows and 16 GB elsewhere. Tables and results need the rest. */
const ELECTRON_BYTES = (process.platform === 'win32' ? 5 : 10) * 2 ** 30;
const SHARE_OF_AVAILABLE = 0.7;
/** Of the budget, for the extra working memory that lets idle threads join a fit. */
const SHARE_FOR_HELPERS = 0.25;
/** Shared memory made since a thread last collected, from which it collects again. */
const COLLECT_AFTER_MEGABYTES = 256;

const handedOver = (workerData as { memoryFigures?: Int32Array } | null)?.memoryFigures;
if (handedOver) adoptMemoryFigures(handedOver);

/** Read it while no work is running, since that work's own memory would count against it. */
export function measureBudget(): number {
  // macOS counts its file cache as taken, so its free figure says little.
  const free = process.platform === 'darwin' ? totalmem() / 2 : freemem();
  const available = Math.min(free, process.constrainedMemory() || Infinity);
  return Math.min(SHARE_OF_AVAILABLE * available, process.versions.electron ? ELECTRON_BYTES : Infinity);
}

export function shareOutSpareBytes(budget: number, routines: number): void {
  const each = (SHARE_FOR_HELPERS * budget) / Math.max(1, routines);
  Atomics.store(memoryFigures, SPARE_MEGABYTES, Math.ceil(each / MEGABYTE));
}

let sharedAtLastCollection = Atomics.load(memoryFigures, SHARED_MEGABYTES);

/** A shared array lives until every thread that has seen it has collected, and no collector feels its weight. */
export async function collectIfMuchIsShared(): Promise<void> {
  if (Atomics.load(memoryFigures, SHARED_MEGABYTES) - sharedAtLastCollection >= COLLECT_AFTER_MEGABYTES)
    await collectGarbage();
}

/** Through the in-process inspector, which needs no flag and opens no port. */
export async function collectGarbage(): Promise<void> {
  sharedAtLastCollection = Atomics.load(memoryFigures, SHARED_MEGABYTES);
  try {
    const { Session } = await import('node:inspector/promises');
    const session = new Session();
    session.connect();
    // The collection is a task of V8's, which does not keep the event loop turning by itself.
    const awake = setInterval(() => {}, 10);
    await session.post('HeapProfiler.collectGarbage').finally(() => clearInterval(awake));
    // Disconnecting from within the inspector's own reply would deadlock.
    setImmediate(() => session.disconnect());
  } catch {
    // A Node built without the inspector collects in its own time.
  }
}
