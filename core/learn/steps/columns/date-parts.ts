import * as z from 'zod';
import { defineColumnStep } from '../define';
import { type DatePartsState, PARTS, USUAL_PARTS } from './fitted-parts';

export const dateParts = defineColumnStep({
  type: 'DateParts',
  summary:
    'Turns a date into numbers such as its year and weekday, named NAME_PART. Use it on any date that a model should see.',
  accepts: ['date'],
  traits: { expandsDates: true },
  params: () => ({
    parts: z
      .array(z.enum(PARTS))
      .min(1)
      .default([...USUAL_PARTS])
      .describe(
        'The parts to take, in UTC. Months and days count from 1; weekdays from 0 for Monday. "week" is the ISO week, and "epoch", the seconds since 1970, carries a trend.',
      ),
  }),
  fit: ({ parts }): DatePartsState => ({ parts: [...new Set(parts)] }),
});
