import { InputError } from '../base/errors';

/** A WebAssembly memory. A shared one crosses threads in a job's state without a copy. */
export interface KernelMemory {
  readonly buffer: ArrayBufferLike;
}

// Node's type declarations leave WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: unknown };
  Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => KernelMemory;
};

interface KernelBinary {
  readonly base64: string;
  /** Pages at the start of memory that hold the kernel's constants. */
  readonly staticPages: number;
  /** Where the binary says whether its memory is shared. */
  readonly limitsAt: number;
}

interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const PAGE_BYTES = 2 ** 16;
const SHARED_LIMITS = 3;
const ALIGNMENT = 64;
/** Added to every request, to cover the alignment of a thousand arrays. */
const SLACK_BYTES = PAGE_BYTES;
/** The memory that a thread keeps for short jobs. The system backs only the pages that are touched. */
const SCRATCH_BYTES = 2 ** 25;

/** The most that one workspace holds, under wasm32's 4 GB. Cut larger work into blocks. */
export const MAX_WORKSPACE_BYTES = 2 ** 32 - 2 ** 20;

/** The collector does not count shared memory. An untouched buffer of the same size costs nothing and makes it hurry. */
const ballast = new WeakMap<KernelMemory, ArrayBuffer>();

/** A kernel's functions and the memory they work on. Pass an array to a function as its `byteOffset`. */
export class Workspace<Exports> {
  constructor(
    readonly exports: Exports,
    readonly memory: KernelMemory,
    /** The first free byte. Set it back to an earlier value to give up the arrays taken since. */
    public top: number,
  ) {}

  /** The next free stretch of memory, on a cache line. It is zeroed only when `open` memory is first used. */
  array<T>(Type: ArrayType<T>, length: number): T {
    const array = new Type(this.memory.buffer as ArrayBuffer, this.top, length);
    this.top += roundUp(length * Type.BYTES_PER_ELEMENT, ALIGNMENT);
    return array;
  }

  copy<T extends { set(values: ArrayLike<number>): void }>(Type: ArrayType<T>, values: ArrayLike<number>): T {
    const array = this.array(Type, values.length);
    array.set(values);
    return array;
  }
}

/**
 * A WebAssembly module, compiled on first use. Its memories never grow: growing detaches a buffer, after which V8
 * checks every typed array access on that thread. A job states its size, and the collector frees a large one's memory.
 */
export class Kernel<Exports> {
  private readonly modules = new Map<boolean, object>();
  private kept?: Workspace<Exports>;

  constructor(private readonly binary: KernelBinary) {}

  /** Lends `bytes` of memory with arbitrary contents for the length of a call. Calls may nest. */
  scratch<Result>(bytes: number, work: (space: Workspace<Exports>) => Result): Result {
    if (bytes > SCRATCH_BYTES) return work(this.open(bytes));
    const space = (this.kept ??= this.open(SCRATCH_BYTES));
    const { top } = space;
    if (top + bytes + SLACK_BYTES > space.memory.buffer.byteLength) return work(this.open(bytes));
    try {
      return work(space);
    } finally {
      space.top = top;
    }
  }

  /** Zeroed memory that lasts as long as the workspace or any of its arrays is held. */
  open(bytes: number, { shared = false } = {}): Workspace<Exports> {
    if (bytes > MAX_WORKSPACE_BYTES) {
      throw new InputError(
        `This fit needs ${(bytes / 2 ** 30).toFixed(1)} GB of working memory and the limit is 4 GB; use a smaller model, fewer columns or split.sample.`,
      );
    }
    const pages = this.binary.staticPages + Math.ceil((bytes + SLACK_BYTES) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    if (shared) ballast.set(memory, new ArrayBuffer(bytes));
    return new Workspace(this.attach(memory), memory, this.binary.staticPages * PAGE_BYTES);
  }

  /** This thread's functions for a memory that another thread opened as shared. */
  attach(memory: KernelMemory): Exports {
    const module = this.moduleFor(memory.buffer instanceof SharedArrayBuffer);
    return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
  }

  private moduleFor(shared: boolean): object {
    let module = this.modules.get(shared);
    if (!module) {
      const bytes = Buffer.from(this.binary.base64, 'base64');
      if (shared) bytes[this.binary.limitsAt] = SHARED_LIMITS;
      this.modules.set(shared, (module = new WebAssembly.Module(bytes)));
    }
    return module;
  }
}

export function roundUp(count: number, multiple: number): number {
  return Math.ceil(count / multiple) * multiple;
}
