import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { defineColumnStep, numbers } from '../step';

const PARTS = ['year', 'month', 'day', 'weekday', 'hour'] as const;
type Part = (typeof PARTS)[number];

const READERS: Record<Part, (date: Date) => number> = {
  year: (date) => date.getUTCFullYear(),
  month: (date) => date.getUTCMonth() + 1,
  day: (date) => date.getUTCDate(),
  weekday: (date) => (date.getUTCDay() + 6) % 7,
  hour: (date) => date.getUTCHours(),
};

export interface DatePartsState {
  readonly parts: readonly Part[];
}

export const dateParts = defineColumnStep({
  type: 'DateParts',
  summary:
    'Turns a date into numbers such as its year and weekday, named NAME_PART. Use it on any date that a model should see.',
  accepts: ['date'],
  params: () => ({
    parts: z
      .array(z.enum(PARTS))
      .min(1)
      .default([...PARTS])
      .describe('The parts to take, in UTC. Months and days count from 1; weekdays from 0 for Monday.'),
  }),
  fit: ({ parts }, _column: NumberColumn): DatePartsState => ({ parts: [...new Set(parts)] }),
  outputs: ({ parts }, name) => parts.map((part) => `${name}_${part}`),
  apply({ parts }, { values }) {
    const readers = parts.map((part) => READERS[part]);
    const outputs = parts.map(() => new Float64Array(values.length));
    const date = new Date(0);
    for (let row = 0; row < values.length; row++) {
      date.setTime(values[row]);
      for (let k = 0; k < readers.length; k++) outputs[k][row] = readers[k](date);
    }
    return outputs.map(numbers);
  },
});
