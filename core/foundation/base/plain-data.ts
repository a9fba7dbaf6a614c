/**
 * Bytes for plain data: objects, arrays, text, numbers (NaN and infinities too) and typed arrays. This is a stored format.
 * Layout: "MLP1", the header's length as a little-endian uint32, the JSON header, then each typed array on an 8-byte boundary.
 */
const MAGIC = 'MLP1';
const PREFIX_BYTES = 8;
const TAG = '$mlpipe';

const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
};
type ArrayName = keyof typeof ARRAY_TYPES;
type Tagged =
  ['array', ArrayName, offset: number, length: number] | ['number', string] | ['entries', [string, unknown][]];

const padding = (bytes: number): number => -bytes & 7;

/** Returns pieces to write in order; large arrays are not copied. */
export function encodePlainData(value: unknown): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  const written = new Map<ArrayBufferView, Tagged>();
  let offset = 0;

  const addArray = (array: ArrayBufferView): Tagged => {
    const name = Object.prototype.toString.call(array).slice('[object '.length, -1);
    if (!Object.hasOwn(ARRAY_TYPES, name)) throw new Error(`A ${name} is not plain data.`);
    const length = array.byteLength / ARRAY_TYPES[name as ArrayName].BYTES_PER_ELEMENT;
    const tagged: Tagged = ['array', name as ArrayName, offset, length];
    pieces.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    if (padding(array.byteLength)) pieces.push(new Uint8Array(padding(array.byteLength)));
    offset += array.byteLength + padding(array.byteLength);
    written.set(array, tagged);
    return tagged;
  };
  const tag = (item: unknown): Tagged | undefined => {
    if (typeof item === 'number') {
      if (Object.is(item, -0)) return ['number', '-0'];
      return Number.isFinite(item) ? undefined : ['number', String(item)];
    }
    if (ArrayBuffer.isView(item)) return written.get(item) ?? addArray(item);
    if (item instanceof Map || item instanceof Set || typeof item === 'function') {
      throw new Error('Maps, sets and functions are not plain data.');
    }
    return item && typeof item === 'object' && Object.hasOwn(item, TAG) ? ['entries', Object.entries(item)] : undefined;
  };
  const header = Buffer.from(
    JSON.stringify(value, (_key, item: unknown) => {
      const tagged = tag(item);
      return tagged ? { [TAG]: tagged } : item;
    }),
  );
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.write(MAGIC);
  prefix.writeUInt32LE(header.length, MAGIC.length);
  return [prefix, header, new Uint8Array(padding(header.length)), ...pieces];
}

/** The arrays of the result are views of `bytes`. Throws if the bytes are cut short or are something else. */
export function decodePlainData(bytes: Uint8Array): unknown {
  const aligned = bytes.byteOffset % 8 ? new Uint8Array(bytes) : bytes;
  const file = Buffer.from(aligned.buffer, aligned.byteOffset, aligned.byteLength);
  if (file.length < PREFIX_BYTES || file.toString('latin1', 0, MAGIC.length) !== MAGIC)
    throw new Error('It is not in mlpipe’s format.');
  const headerEnd = PREFIX_BYTES + file.readUInt32LE(MAGIC.length);
  const start = headerEnd + padding(headerEnd);

  return JSON.parse(file.toString('utf8', PREFIX_BYTES, headerEnd), (_key, item: unknown) => {
    if (!item || typeof item !== 'object' || !Object.hasOwn(item, TAG)) return item;
    const tagged = (item as Record<typeof TAG, Tagged>)[TAG];
    if (tagged[0] === 'number') return Number(tagged[1]);
    if (tagged[0] === 'entries') return Object.fromEntries(tagged[1]);
    const [, name, offset, length] = tagged;
    const Type = ARRAY_TYPES[name];
    if (start + offset + length * Type.BYTES_PER_ELEMENT > file.length) throw new Error('It is cut short.');
    return new Type(file.buffer as ArrayBuffer, file.byteOffset + start + offset, length);
  });
}
