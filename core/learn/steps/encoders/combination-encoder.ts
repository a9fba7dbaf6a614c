// Target statistics of combined categories, as in CatBoost (Prokhorenkova and others, 2018). A combination's categories
// are numbered from its members' numbers and never spelt out, since most of them occur once.
import * as z from 'zod';
import { LIMITS } from '../../../foundation/base/limits';
import { countOf, formatCount } from '../../../foundation/base/text';
import { COLUMN_TYPES } from '../../../table/table';
import { optionalLimit } from '../../models/common-params';
import { defineTableStep } from '../define';
import { columnsError } from '../errors';
import { PairNumbers } from '../pair-numbers';
import type { Target } from '../step';
import { countSubsets, subsetsOf } from '../subsets';
import { numberCategories } from './categories';
import { type Combination, type CombinationState, nameAll, valuesAtPositions } from './fitted';
import { crossFitMeans, crossFitParams, learnMeans, outcomesOf } from './target-means';

/** Each is cross-fitted over all the rows in every fold. It allows the pairs of 100 columns. */
const MOST_COMBINATIONS = 5000;

interface Numbered {
  readonly positions: Int32Array;
  readonly joins: readonly Int32Array[];
}

export const combinationEncoder = defineTableStep({
  type: 'CombinationEncoder',
  summary:
    'Adds the target encoding of each pair or triple of categorical columns, named A+B, beside the columns themselves. Use it when categories matter together, as a role does within a department.',
  accepts: COLUMN_TYPES,
  traits: { usesTarget: true, crossFits: true },
  defaultTypes: () => ['categorical'],
  params: () => ({
    degree: z.int().min(2).max(4).default(2).describe('The most columns in one combination.'),
    max_features: optionalLimit(null).describe(
      'Keeps only this many combinations: those whose cross-fitted encoding is nearest the target.',
    ),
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
    return { state, output: { rows, columns: nameAll(state, columns, made) } };
  },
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

/** Rounded, so that combinations which group the rows alike are tied, and the first wins. */
function squaredError(encoded: readonly Float64Array[], target: Target): number {
  let total = 0;
  outcomesOf(target).forEach(({ mean, centred }, k) => {
    const values = encoded[k];
    for (let row = 0; row < centred.length; row++) total += (values[row] - mean - centred[row]) ** 2;
  });
  return Math.fround(total);
}
