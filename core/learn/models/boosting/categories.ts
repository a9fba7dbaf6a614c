// Native categories: each becomes a bin of its own, and a split sends any set of them left.
import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { countOf, formatCount, quote, suggest } from '../../../foundation/base/text';
import type { KnownCategories, Matrix } from '../model';

export const categoricalFeatures = () =>
  z
    .union([z.literal('from_dtype'), z.array(z.string()), z.array(z.int().min(0)), z.array(z.boolean())])
    .nullable()
    .default('from_dtype')
    .describe(
      'The columns to split as categories, with no encoding: "from_dtype" means the categorical ones, or list names, positions or a flag for each column. An unseen category counts as missing.',
    );

type CategoricalFeatures = z.output<ReturnType<typeof categoricalFeatures>>;

function chosenColumns(choice: CategoricalFeatures, { names, labels }: Matrix): Set<number> {
  if (choice === 'from_dtype') return new Set([...names.keys()].filter((column) => labels?.[column]));
  const items: readonly (string | number | boolean)[] = choice ?? [];
  const refuse = (reason: string): never => {
    throw new InputError(`categorical_features ${reason}`);
  };
  const width = countOf(names.length, 'column');
  return new Set(
    items.flatMap((item, position) => {
      if (typeof item === 'boolean') {
        if (items.length !== names.length) refuse(`needs a flag for each of the ${width}; list names instead.`);
        return item ? position : [];
      }
      if (typeof item === 'number') {
        if (item >= names.length) refuse(`has the position ${item}, but there are only ${width}; count from 0.`);
        return item;
      }
      if (!names.includes(item)) refuse(`names ${quote(item)}, which the steps do not give; ${suggest(item, names)}`);
      return names.indexOf(item);
    }),
  );
}

/** In rising order. Values that index so many labels need no set. */
function presentValues(values: Float64Array, labels?: number): Float64Array {
  const isPresent = (value: number) => !Number.isNaN(value);
  if (labels === undefined) return Float64Array.from(new Set(values)).filter(isPresent).sort();
  const seen = new Float64Array(labels).fill(NaN);
  for (let row = 0; row < values.length; row++) if (values[row] >= 0) seen[values[row] | 0] = values[row];
  return seen.filter(isPresent);
}

/** Undefined when no column is a category. */
export function learnCategories(choice: CategoricalFeatures, x: Matrix, maxBins: number): KnownCategories | undefined {
  const chosen = chosenColumns(choice, x);
  const known = x.columns.map((values, column) => {
    const labels = x.labels?.[column];
    if (!chosen.has(column)) {
      if (!labels) return null;
      throw new InputError(
        `Column ${quote(x.names[column])} holds categories; list it in categorical_features, or add an encoder step.`,
      );
    }
    const present = presentValues(values, labels?.length);
    if (present.length > maxBins) {
      throw new InputError(
        `Column ${quote(x.names[column])} has ${formatCount(present.length)} categories, and max_bins allows ${maxBins}; lump the rare ones with an OrdinalEncoder's max_categories, or drop it.`,
      );
    }
    return labels ? Array.from(present, (code) => labels[code]) : present;
  });
  return chosen.size > 0 ? known : undefined;
}
