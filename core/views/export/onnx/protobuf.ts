// The part of onnx.proto that an export needs. The numbers are that file's field numbers and enumerations.
import { Writer } from 'protobufjs/minimal';
import { InputError } from '../../../foundation/base/errors';

export const ELEMENT_TYPES = { int64: 7, string: 8, double: 11 } as const;
export type ElementType = keyof typeof ELEMENT_TYPES;

export const ML_DOMAIN = 'ai.onnx.ml';
/** The oldest with StringSplit, and with a LabelEncoder for doubles. */
const OPSETS = [
  ['', 20],
  [ML_DOMAIN, 4],
] as const;
const IR_VERSION = 9;
const MAX_BYTES = 2 ** 31 - 1;
/** A writer keeps an object for each value, so long lists are written in runs of this many. */
const RUN_LENGTH = 2 ** 14;

export type Tensor = { readonly shape: readonly number[] } & (
  | { readonly type: 'double' | 'int64'; readonly values: ArrayLike<number> }
  | { readonly type: 'string'; readonly values: readonly string[] }
);

/** Numbers are integers. */
export type Attribute =
  | number
  | string
  | { readonly ints: readonly number[] }
  | { readonly strings: readonly string[] }
  | { readonly tensor: Tensor }
  | { readonly graph: GraphDescription };

export interface Node {
  readonly op: string;
  readonly domain: string;
  readonly name: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly attributes: Readonly<Record<string, Attribute>>;
}

export interface Port {
  readonly name: string;
  readonly type: ElementType;
  /** Text names a size that is not fixed. */
  readonly shape: readonly (number | string)[];
  readonly description?: string;
}

export interface GraphDescription {
  readonly name: string;
  readonly nodes: readonly Node[];
  readonly constants: ReadonlyMap<string, Tensor>;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
}

/** Bytes in pieces, so that nesting a large message copies nothing. */
type Message = readonly Uint8Array[];

const VARINT = 0;
const DELIMITED = 2;
const keyed = (field: number, wireType: number) => Writer.create().uint32((field << 3) | wireType);
const lengthOf = (message: Message) => message.reduce((total, piece) => total + piece.length, 0);

const integer = (field: number, value: number): Message => [keyed(field, VARINT).int64(value).finish()];
const text = (field: number, value: string): Message => [keyed(field, DELIMITED).string(value).finish()];

function nested(field: number, ...parts: Message[]): Message {
  const body = parts.flat();
  if (lengthOf(body) > MAX_BYTES) {
    throw new InputError('The model is larger than the 2 GB that an ONNX file can hold; export a smaller one.');
  }
  return [keyed(field, DELIMITED).uint32(lengthOf(body)).finish(), ...body];
}

const each = <Item>(items: Iterable<Item>, write: (item: Item) => Message): Message => [...items].flatMap(write);

function repeated(field: number, values: readonly (number | string)[]): Message {
  return Array.from({ length: Math.ceil(values.length / RUN_LENGTH) }, (_, run) => {
    const writer = Writer.create();
    for (const value of values.slice(run * RUN_LENGTH, (run + 1) * RUN_LENGTH)) {
      if (typeof value === 'string') writer.uint32((field << 3) | DELIMITED).string(value);
      else writer.uint32((field << 3) | VARINT).int64(value);
    }
    return writer.finish();
  });
}

function tensorFields(tensor: Tensor): Message {
  const head = [...repeated(1, tensor.shape), ...integer(2, ELEMENT_TYPES[tensor.type])];
  if (tensor.type === 'string') return [...head, ...repeated(6, tensor.values)];
  const raw = tensor.type === 'double' ? new Float64Array(tensor.values) : BigInt64Array.from(tensor.values, BigInt);
  return [...head, ...nested(9, [new Uint8Array(raw.buffer)])];
}

function attributeFields(value: Attribute): Message {
  const typed = (type: number, content: Message) => [...integer(20, type), ...content];
  if (typeof value === 'number') return typed(2, integer(3, value));
  if (typeof value === 'string') return typed(3, text(4, value));
  if ('tensor' in value) return typed(4, nested(5, tensorFields(value.tensor)));
  if ('graph' in value) return typed(5, nested(6, graphFields(value.graph)));
  return 'ints' in value ? typed(7, repeated(8, value.ints)) : typed(8, repeated(9, value.strings));
}

function nodeFields({ op, domain, name, inputs, outputs, attributes }: Node): Message {
  return [
    repeated(1, inputs),
    repeated(2, outputs),
    text(3, name),
    text(4, op),
    each(Object.entries(attributes), ([key, value]) => nested(5, text(1, key), attributeFields(value))),
    domain ? text(7, domain) : [],
  ].flat();
}

function portFields({ name, type, shape, description }: Port): Message {
  const sizes = each(shape, (size) => nested(1, typeof size === 'number' ? integer(1, size) : text(2, size)));
  const tensorType = nested(1, integer(1, ELEMENT_TYPES[type]), nested(2, sizes));
  return [text(1, name), nested(2, tensorType), description ? text(3, description) : []].flat();
}

function graphFields({ name, nodes, constants, inputs, outputs }: GraphDescription): Message {
  return [
    each(nodes, (node) => nested(1, nodeFields(node))),
    text(2, name),
    each(constants, ([key, tensor]) => nested(5, text(8, key), tensorFields(tensor))),
    each(inputs, (port) => nested(11, portFields(port))),
    each(outputs, (port) => nested(12, portFields(port))),
  ].flat();
}

export function encodeModel(graph: GraphDescription, metadata: Readonly<Record<string, string>>): Uint8Array {
  return Buffer.concat(
    [
      integer(1, IR_VERSION),
      text(2, 'mlpipe'),
      nested(7, graphFields(graph)),
      each(OPSETS, ([domain, version]) => nested(8, text(1, domain), integer(2, version))),
      each(Object.entries(metadata), ([key, value]) => nested(14, text(1, key), text(2, value))),
    ].flat(),
  );
}
