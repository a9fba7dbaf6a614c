import type { Scanner } from '../csv/scanner';

/** What a cell was in a file whose cells have types. `nested` is the JSON of a list or an object. */
export const CellKind = { text: 0, number: 1, boolean: 2, date: 3, nested: 4 } as const;
export type CellKind = (typeof CellKind)[keyof typeof CellKind];

/** The type of a whole column, in a file that declares one. A `time` may be a duration. */
export type FieldType = 'integer' | 'float' | 'boolean' | 'text' | 'date' | 'timestamp' | 'time';

export const KIND_OF_FIELD: Readonly<Record<FieldType, CellKind>> = {
  ...{ integer: CellKind.number, float: CellKind.number, boolean: CellKind.boolean, text: CellKind.text },
  ...{ date: CellKind.date, timestamp: CellKind.date, time: CellKind.date },
};

interface Cells {
  readonly bytes: Buffer;
  readonly rows: number;
  readonly width: number;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly lines: Int32Array;
}

/** Cells of delimited text, unquoted and trimmed. */
export interface TextBlock extends Cells {
  readonly scanner: Scanner;
  readonly kinds?: undefined;
}

/** Typed cells, written as text. One that is a number also has its value in `numbers`. */
export interface TypedBlock extends Cells {
  readonly kinds: Uint8Array;
  readonly numbers: Float64Array;
}

/** Some whole rows. Cell `c` of row `r` is `bytes[starts[i] … ends[i])` with `i = r * width + c`. */
export type Block = TextBlock | TypedBlock;
