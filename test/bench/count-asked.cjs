// Loaded into every thread. Appends to the file that MLPIPE_ASKED names a line for each request for bulk memory.
const { appendFileSync } = process.getBuiltinModule('node:fs');

const PAGE_BYTES = 2 ** 16;
const note = (kind, bytes) => appendFileSync(process.env.MLPIPE_ASKED, `${kind} ${bytes}\n`);
const counted = (Type, kind, bytesOf) =>
  new Proxy(Type, {
    construct(_, args) {
      note(kind, bytesOf(args[0]));
      return new Type(...args);
    },
  });

const { grow } = WebAssembly.Memory.prototype;
WebAssembly.Memory.prototype.grow = function (pages) {
  note('growth', pages * PAGE_BYTES);
  return grow.call(this, pages);
};
WebAssembly.Memory = counted(WebAssembly.Memory, 'memory', ({ initial }) => initial * PAGE_BYTES);
globalThis.SharedArrayBuffer = counted(SharedArrayBuffer, 'buffer', Number);
globalThis.ArrayBuffer = counted(ArrayBuffer, 'buffer', Number);
