// Target statistics of combined categories, as in CatBoost (Prokhorenkova and others, 2018). A combination's categories
// are numbered from its members' numbers and never spelt out, since most of them occur once.
import * as z from 'zod';
import { LIMITS } from '../../../foundation/base/limits';
import { countOf, formatCount } from '../../../foundation/base/text';
import { COLUMN_TYPES, type NumberColumn } from '../../../table/table';
import { columnsError } from '../errors';
import { PairNumbers } from '../pair-numbers';
import { defineTableStep, type Target } from '../step';
import { countSubsets, subsetsOf } from '../subsets';
import { type Category, findCategories, numberCategories, UNKNOWN } from './categories';
import { crossFitMeans, crossFitParams, learnMeans, valuesAtPositions, outcomeName, outcomesOf } from './target-means';

const MOST_COMBINATIONS = 5000;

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

interface Numbered {
  readonly positions: Int32Array;
  readonly joins: readonly Int32Array[];
}

export const combinationEncoder = defineTableStep({
  type: 'CombinationEncoder',
  summary:
    'Adds the target encoding of each pair or triple of categorical columns, named A+B, beside the columns themselves. Use it when categories matter together, as a role does within a department.',
  accepts: COLUMN_TYPES,
  traits: { usesTarget: true, crossFits: true, keepsInputs: true },
  defaultTypes: () => ['categorical'],
  params: () => ({
    degree: z.int().min(2).max(4).default(2).describe('The most columns in one combination.'),
    max_features: z
      .int()
      .min(1)
      .nullable()
      .default(null)
      .describe('Keeps only this many combinations: those whose cross-fitted encoding is nearest the target.'),
    add_counts: z
      .boolean()
      .default(false)
      .describe('Also adds A+B_count: how many other fitted rows have the same combination.'),
    ...crossFitParams(5),
  }),

  fit(params, input) {
    const { rows, columns } = input.table;
    const inputs = columns.map(numberCategories);
    const outcomes = outcomesOf(input);
    const outputs = outcomes.map(({ label, mean }) => ({ label, unseen: mean }));
    if (params.add_counts) outputs.push({ label: 'count', unseen: 0 });

    const number = numbering(inputs);
    const encode = (members: number[]) => {
      const { positions, joins } = number(members);
      const size = joins.at(-1)!.length / 2;
      return { positions, joins, size, encoded: crossFitMeans(positions, size, params, input) };
    };
    let chosen = listCombinations(columns.length, params.degree);
    if (params.max_features !== null && chosen.length > params.max_features) {
      const errors = chosen.map((members) => squaredError(encode(members).encoded, input));
      const best = new Set([...chosen.keys()].sort((a, b) => errors[a] - errors[b]).slice(0, params.max_features));
      chosen = chosen.filter((_, at) => best.has(at));
    }
    checkCells(chosen.length * outputs.length, rows);

    const made: Float64Array[][] = [];
    const combinations = chosen.map((members): Combination => {
      const { positions, joins, size, encoded } = encode(members);
      const values = outcomes.map((outcome) => learnMeans(positions, size, outcome, params.smooth));
      if (params.add_counts) {
        const counts = new Float64Array(size);
        for (let row = 0; row < rows; row++) counts[positions[row]]++;
        values.push(counts);
        // A row to be scored is not among those counted, so a fitted row leaves itself out.
        encoded.push(valuesAtPositions(positions, counts, 0).map((count) => count - 1));
      }
      made.push(encoded);
      return { members, joins, values };
    });
    const state: CombinationState = { categories: inputs.map(({ categories }) => categories), outputs, combinations };
    return Promise.resolve({ state, output: { rows, columns: nameAll(state, columns, made) } });
  },

  apply(state, { rows, columns }) {
    const inputs = columns.map((column, at) => findCategories(state.categories[at], column));
    const made = state.combinations.map(({ members, joins, values }) => {
      const positions = joins.reduce(
        (sofar, pairs, at) => follow(pairs, sofar, inputs[members[at + 1]]),
        inputs[members[0]],
      );
      return values.map((list, output) => valuesAtPositions(positions, list, state.outputs[output].unseen));
    });
    return Promise.resolve({ rows, columns: nameAll(state, columns, made) });
  },

  sources: ({ combinations, outputs }, output) =>
    combinations[Math.floor(output / outputs.length)].members.map((member) => [member, 1] as const),
});

function listCombinations(columns: number, degree: number): number[][] {
  const count = countSubsets(columns, 2, degree);
  if (count > MOST_COMBINATIONS) {
    throw columnsError(
      `${countOf(columns, 'column')} have ${countOf(count, 'combination')}, over the limit of ${formatCount(MOST_COMBINATIONS)}; name fewer in "columns"${degree > 2 ? ', or lower degree' : ''}.`,
    );
  }
  return Array.from({ length: degree - 1 }, (_, more) => subsetsOf(columns, 2 + more)).flat();
}

function checkCells(outputs: number, rows: number): void {
  if (outputs <= LIMITS.encodedColumns && outputs * rows <= LIMITS.cells) return;
  throw columnsError(
    `It would add ${countOf(outputs, 'column')}, which is too many; name fewer in "columns", or set max_features.`,
  );
}

/** Combinations that follow each other share all but their last members, so the latest of each length is kept. */
function numbering(inputs: readonly { positions: Int32Array }[]) {
  const latest: { key: string; numbered: Numbered }[] = [];
  const number = (members: readonly number[]): Numbered => {
    const { positions } = inputs[members.at(-1)!];
    if (members.length === 1) return { positions, joins: [] };
    const key = members.join();
    if (latest[members.length]?.key !== key)
      latest[members.length] = { key, numbered: join(number(members.slice(0, -1)), positions) };
    return latest[members.length].numbered;
  };
  return number;
}

function join({ positions: first, joins }: Numbered, second: Int32Array): Numbered {
  const numbers = new PairNumbers(first.length);
  const positions = new Int32Array(first.length);
  for (let row = 0; row < first.length; row++) positions[row] = numbers.add(first[row], second[row]);
  return { positions, joins: [...joins, numbers.pairs.slice(0, 2 * numbers.size)] };
}

/** The position of each row's pair. The rows are hashed, not the learned pairs, as there are usually fewer. */
function follow(pairs: Int32Array, first: Int32Array, second: Int32Array): Int32Array {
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

/** Rounded, so that combinations which group the rows alike are tied, and the first wins. */
function squaredError(encoded: readonly Float64Array[], target: Target): number {
  let total = 0;
  outcomesOf(target).forEach(({ mean, centred }, k) => {
    const values = encoded[k];
    for (let row = 0; row < centred.length; row++) total += (values[row] - mean - centred[row]) ** 2;
  });
  return Math.fround(total);
}

function nameAll(state: CombinationState, inputs: readonly { name: string }[], made: readonly Float64Array[][]) {
  return state.combinations.flatMap(({ members }, at) => {
    const stem = members.map((member) => inputs[member].name).join('+');
    return made[at].map((values, k): NumberColumn => ({
      name: outcomeName(stem, state.outputs[k].label),
      type: 'numeric',
      values,
    }));
  });
}
