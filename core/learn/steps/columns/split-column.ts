import * as z from 'zod';
import { quote, quoteList, suggest } from '../../../foundation/base/text';
import { defineColumnStep } from '../define';
import type { SplitState } from './fitted-parts';

export const splitColumn = defineColumnStep({
  type: 'SplitColumn',
  summary:
    'Cuts one column into several at a separator, so that "B/12/P" becomes a deck, a room and a side. Use it for codes that hold more than one fact.',
  accepts: ['categorical', 'text'],
  traits: { consumesColumns: true, wantsNamedColumns: true },
  userNamesOutputs: true,
  params: () => ({
    separator: z.string().min(1).describe('The text between the pieces, taken literally.'),
    into: z
      .array(z.string().min(1))
      .min(1)
      .describe('Names for the pieces. The last takes all that remains; an absent or empty piece is missing.'),
    numeric: z.array(z.string()).default([]).describe('Which of the new columns are numbers. The rest are categories.'),
  }),
  check({ into, numeric }) {
    const repeated = into.find((name, position) => into.indexOf(name) < position);
    if (repeated !== undefined) return { param: 'into', message: `into names ${quote(repeated)} twice; rename one.` };
    const unknown = numeric.find((name) => !into.includes(name));
    if (unknown === undefined) return undefined;
    return {
      param: 'numeric',
      message: `${quote(unknown)} is not one of the names in into; ${suggest(unknown, into)}`,
    };
  },
  checkColumns: (_params, names) =>
    names.length === 1
      ? undefined
      : { param: 'into', message: `It splits one column, but was given ${quoteList(names)}; name one in "columns".` },
  fit: ({ separator, into, numeric }): SplitState => ({ separator, into, numeric }),
});
