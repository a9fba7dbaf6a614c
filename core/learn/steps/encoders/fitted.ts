import { quote } from '../../../foundation/base/text';
import { sparseCells, sparseIndicators } from '../../../table/sparse';
import { asCoded, type CodedColumn, type Column, MISSING_CODE, type NumberColumn } from '../../../table/table';
import { RowError } from '../errors';
import { PairNumbers } from '../pair-numbers';
import { type ColumnForm, numbers, type TableForm } from '../step';

/** A level's text, or null for the missing value, which encoders treat as one more category. */
export type Category = string | null;

export interface Categories {
  /** In the order of their codes or columns. */
  readonly frequent: readonly Category[];
  /** Lumped together, after the frequent ones. */
  readonly infrequent: readonly Category[];
}

const UNKNOWN = -1;

/** The position of each level among the categories, or UNKNOWN, indexed by code + 1 so that missing comes first. */
function positionsByCode({ frequent, infrequent }: Categories, { levels }: CodedColumn): Int32Array {
  const positionOf = new Map(frequent.map((category, position) => [category, position]));
  for (const category of infrequent) positionOf.set(category, frequent.length);
  return new Int32Array([null, ...levels].map((category) => positionOf.get(category) ?? UNKNOWN));
}

function firstUnknownRow(positions: Int32Array, { codes }: CodedColumn): number {
  return codes.findIndex((code) => positions[code + 1] === UNKNOWN);
}

function refuseUnknown(positions: Int32Array, column: CodedColumn, lenient: string): void {
  const row = firstUnknownRow(positions, column);
  if (row < 0) return;
  const code = column.codes[row];
  const what = code === MISSING_CODE ? 'a missing value' : quote(column.levels[code]);
  throw new RowError(
    `Column ${quote(column.name)} holds ${what}, which is not among the categories it learned; set handle_unknown to "${lenient}".`,
    row,
    ['params', 'handle_unknown'],
  );
}

/** Each row's position among the categories, or UNKNOWN. */
function findCategories(categories: readonly Category[], column: Column): Int32Array {
  const coded = asCoded(column);
  return positionsOfRows(coded.codes, positionsByCode({ frequent: categories, infrequent: [] }, coded));
}

export function positionsOfRows(codes: Int32Array, positionOf: Int32Array): Int32Array {
  const positions = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) positions[row] = positionOf[codes[row] + 1];
  return positions;
}

/** The value at each row's position, or `unseen` where that is -1. */
export function valuesAtPositions(positions: Int32Array, values: ArrayLike<number>, unseen: number): Float64Array {
  const found = new Float64Array(positions.length);
  for (let row = 0; row < found.length; row++) found[row] = positions[row] < 0 ? unseen : values[positions[row]];
  return found;
}

const outcomeName = (name: string, label: string | null) => (label === null ? name : `${name}_${label}`);

export const UNKNOWN_RULES = ['ignore', 'error', 'infrequent_if_exist', 'warn'] as const;
const LUMP_NAME = 'infrequent_sklearn';
/** From this many outputs, at most one cell in eight is a 1, so each output lists only those rows. */
export const SPARSE_FROM = 8;

/** One column for each frequent category and one for the lump, if any, less the one at position `dropped`. */
export interface OneHotState extends Categories {
  readonly dropped: number | null;
  readonly unknown: (typeof UNKNOWN_RULES)[number];
}

export const slotCount = ({ frequent, infrequent }: Categories) => frequent.length + Math.min(infrequent.length, 1);
const outputName = (name: string, category: Category) => `${name}_${category ?? 'nan'}`;

export const oneHotForm: ColumnForm<OneHotState> = {
  traits: { encodesCategories: true, givesIndicators: true },
  outputs: ({ frequent, infrequent, dropped }, name) =>
    [...frequent, ...(infrequent.length ? [LUMP_NAME] : [])]
      .filter((_, position) => position !== dropped)
      .map((category) => outputName(name, category)),
  occasionalOutputs: (name, levels) => [...levels, null, LUMP_NAME].map((category) => outputName(name, category)),
  apply(state, column, context) {
    const { frequent, infrequent, dropped, unknown } = state;
    const coded = asCoded(column);
    const { codes } = coded;
    const positions = positionsByCode(state, coded);
    if (unknown === 'error') refuseUnknown(positions, coded, 'ignore');
    if (unknown === 'warn' && firstUnknownRow(positions, coded) >= 0)
      context.warn(`Column ${quote(column.name)} holds categories that it did not in training.`);

    const unseen = unknown !== 'ignore' && infrequent.length ? frequent.length : UNKNOWN;
    const outputOf = positions.map((known) => {
      const position = known === UNKNOWN ? unseen : known;
      if (dropped === null || position < dropped) return position;
      return position === dropped ? UNKNOWN : position - 1;
    });
    const width = slotCount(state) - (dropped === null ? 0 : 1);
    if (width >= SPARSE_FROM)
      return sparseIndicators(
        codes.map((code) => Math.max(-1, outputOf[code + 1])),
        width,
      ).map(sparseCells);
    const outputs = Array.from({ length: width }, () => new Float64Array(codes.length));
    for (let row = 0; row < codes.length; row++) {
      const output = outputOf[codes[row] + 1];
      if (output !== UNKNOWN) outputs[output][row] = 1;
    }
    return outputs.map(numbers);
  },
};

/** A category's code is its position in `frequent`; the infrequent ones share the next. */
export interface OrdinalState extends Categories {
  /** The code for a missing value; null if training had none, which makes it an unseen category. */
  readonly missing: number | null;
  /** The code for an unseen category; null if that is an error. */
  readonly unknown: number | null;
}

export const ordinalForm: ColumnForm<OrdinalState> = {
  traits: { encodesCategories: true },
  apply(state, column) {
    const coded = asCoded(column);
    const { codes } = coded;
    const positions = positionsByCode(state, coded);
    if (state.missing !== null) positions[0] = 0;
    if (state.unknown === null) refuseUnknown(positions, coded, 'use_encoded_value');
    const valueOf = Float64Array.from(positions, (position) =>
      position === UNKNOWN ? (state.unknown ?? NaN) : position,
    );
    if (state.missing !== null) valueOf[0] = state.missing;
    const values = new Float64Array(codes.length);
    for (let row = 0; row < codes.length; row++) values[row] = valueOf[codes[row] + 1];
    return [numbers(values)];
  },
};

export interface TargetEncoderState {
  readonly categories: readonly Category[];
  /** One for regression or two classes, otherwise one for each class. An unseen category gets the mean. */
  readonly outcomes: readonly { readonly label: string | null; readonly mean: number; readonly values: Float64Array }[];
}

export const targetEncoderForm: ColumnForm<TargetEncoderState> = {
  traits: { encodesCategories: true },
  outputs: ({ outcomes }, name) => outcomes.map(({ label }) => outcomeName(name, label)),
  apply({ categories, outcomes }, column) {
    const positions = findCategories(categories, column);
    return outcomes.map(({ values, mean }) => numbers(valuesAtPositions(positions, values, mean)));
  },
};

export interface CountEncoderState {
  readonly categories: readonly Category[];
  /** An unseen category gets 0. */
  readonly values: Float64Array;
}

export const countEncoderForm: ColumnForm<CountEncoderState> = {
  traits: { encodesCategories: true },
  apply: ({ categories, values }, column) => [
    numbers(valuesAtPositions(findCategories(categories, column), values, 0)),
  ],
};

export interface Combination {
  /** Positions among the step's inputs. */
  readonly members: readonly number[];
  /** For each member after the first: pairs of the number so far and that member's category, in the order numbered. */
  readonly joins: readonly Int32Array[];
  /** For each output, its value for each pair of the last join. */
  readonly values: readonly Float64Array[];
}

export interface CombinationState {
  readonly categories: readonly (readonly Category[])[];
  /** For each output of a combination, the end of its name, and its value for one that was not seen. */
  readonly outputs: readonly { readonly label: string | null; readonly unseen: number }[];
  readonly combinations: readonly Combination[];
}

export const combinationForm: TableForm<CombinationState> = {
  traits: { keepsInputs: true },
  apply(state, { rows, columns }) {
    const inputs = columns.map((column, at) => findCategories(state.categories[at], column));
    const made = state.combinations.map(({ members, joins, values }) => {
      const positions = joins.reduce(
        (sofar, pairs, at) => followPairs(pairs, sofar, inputs[members[at + 1]]),
        inputs[members[0]],
      );
      return values.map((list, output) => valuesAtPositions(positions, list, state.outputs[output].unseen));
    });
    return { rows, columns: nameAll(state, columns, made) };
  },
  sources: ({ combinations, outputs }, output) =>
    combinations[Math.floor(output / outputs.length)].members.map((member) => [member, 1] as const),
};

/** The position of each row's pair. The rows are hashed, not the learned pairs, as there are usually fewer. */
function followPairs(pairs: Int32Array, first: Int32Array, second: Int32Array): Int32Array {
  const wanted = new PairNumbers(first.length);
  const positions = new Int32Array(first.length);
  for (let row = 0; row < first.length; row++) positions[row] = wanted.add(first[row], second[row]);
  const learned = new Int32Array(wanted.size).fill(UNKNOWN);
  for (let at = 0; at < pairs.length; at += 2) {
    const found = wanted.find(pairs[at], pairs[at + 1]);
    if (found >= 0) learned[found] = at / 2;
  }
  for (let row = 0; row < positions.length; row++) positions[row] = learned[positions[row]];
  return positions;
}

export function nameAll(state: CombinationState, inputs: readonly { name: string }[], made: readonly Float64Array[][]) {
  return state.combinations.flatMap(({ members }, at) => {
    const stem = members.map((member) => inputs[member].name).join('+');
    return made[at].map((values, k): NumberColumn => ({
      name: outcomeName(stem, state.outputs[k].label),
      type: 'numeric',
      values,
    }));
  });
}
