import { type Allocation, extendBlock, type KernelMemory, returnBlock, takeBlock, threadMemory } from './kernel-memory';

export type { KernelMemory };

// Node's type declarations leave WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: unknown };
};

interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const ALIGNMENT = 64;
/** Kept free past the last array, for its alignment and for vector loops that run over an end. */
const SLACK_BYTES = 2 ** 16;

/** A kernel's functions and the memory they work on. Pass an array to a function as its `byteOffset`. */
export class Workspace<Exports> {
  constructor(
    readonly exports: Exports,
    readonly memory: KernelMemory,
    /** The first free byte. Set it back to an earlier value to give up the arrays taken since. */
    public top: number,
    /** Absent for a view of memory that another workspace holds. */
    private readonly block?: Allocation,
  ) {}

  /** The address of the next free stretch, on a cache line. Its contents are arbitrary. */
  reserve(bytes: number): number {
    const address = this.top;
    const top = address + roundUp(bytes, ALIGNMENT);
    if (this.block && top + ALIGNMENT > this.block.end) extendBlock(this.block, top + SLACK_BYTES);
    this.top = top;
    return address;
  }

  array<T>(Type: ArrayType<T>, length: number): T {
    const address = this.reserve(length * Type.BYTES_PER_ELEMENT);
    return new Type(this.memory.buffer as ArrayBuffer, address, length);
  }

  copy<T extends { set(values: ArrayLike<number>): void }>(Type: ArrayType<T>, values: ArrayLike<number>): T {
    const array = this.array(Type, values.length);
    array.set(values);
    return array;
  }

  /** Zeroes all that it has yet to hand out. */
  zeroed(): this {
    new Uint8Array(this.memory.buffer, this.top, this.block!.end - this.top).fill(0);
    return this;
  }

  /** Its arrays must not be used afterwards. */
  close(): void {
    if (this.block) returnBlock(this.block);
  }
}

/** A WebAssembly module, compiled on first use. Other threads can join any of its workspaces through `attach`. */
export class Kernel<Exports> {
  /** What this thread's instances call as `askHost`, declared in a file named host.ts. */
  host?: (question: number) => number;
  private module?: object;
  private own?: Exports;

  constructor(private readonly base64: string) {}

  /** Lends `bytes` of memory for the length of a call, and more if its arrays need it. Calls may nest. */
  scratch<Result>(bytes: number, work: (space: Workspace<Exports>) => Result): Result {
    const space = this.workspace(bytes, false);
    try {
      return work(space);
    } finally {
      space.close();
    }
  }

  /** Memory for longer than a call. The caller must `close` it. */
  open(bytes: number): Workspace<Exports> {
    return this.workspace(bytes, true);
  }

  /** Functions with globals of their own, for the memory of any thread. */
  attach(memory: KernelMemory): Exports {
    this.module ??= new WebAssembly.Module(decodeBase64(this.base64));
    const host = { askHost: (question: number) => this.host!(question) };
    return new WebAssembly.Instance(this.module, { env: { memory }, host }).exports as Exports;
  }

  private workspace(bytes: number, inGap: boolean): Workspace<Exports> {
    const memory = threadMemory();
    this.own ??= this.attach(memory);
    const block = takeBlock(roundUp(bytes, ALIGNMENT) + SLACK_BYTES, inGap);
    return new Workspace(this.own, memory, block.start, block);
  }
}

export function roundUp(count: number, multiple: number): number {
  return Math.ceil(count / multiple) * multiple;
}

/** A page has no `Buffer`, which is much the quicker. */
function decodeBase64(base64: string): Uint8Array {
  if (typeof Buffer !== 'undefined') return Buffer.from(base64, 'base64');
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}
