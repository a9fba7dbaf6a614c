import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { defineColumnStep, numbers } from '../step';

const USUAL_PARTS = ['year', 'month', 'day', 'weekday', 'hour'] as const;
const PARTS = [...USUAL_PARTS, 'minute', 'second', 'quarter', 'week', 'day_of_year', 'weekend', 'epoch'] as const;
export type DatePart = (typeof PARTS)[number];

const DAY = 86_400_000;
const weekdayOf = (date: Date) => (date.getUTCDay() + 6) % 7;
const dayOfYear = (time: number) => (time - new Date(time).setUTCMonth(0, 1)) / DAY + 1;

const READERS: Record<DatePart, (date: Date) => number> = {
  year: (date) => date.getUTCFullYear(),
  month: (date) => date.getUTCMonth() + 1,
  day: (date) => date.getUTCDate(),
  weekday: weekdayOf,
  hour: (date) => date.getUTCHours(),
  minute: (date) => date.getUTCMinutes(),
  second: (date) => date.getUTCSeconds(),
  quarter: (date) => Math.floor(date.getUTCMonth() / 3) + 1,
  // An ISO week belongs to the year of its Thursday.
  week: (date) => Math.ceil(dayOfYear(date.getTime() + (3 - weekdayOf(date)) * DAY) / 7),
  day_of_year: (date) => dayOfYear(date.getTime()),
  weekend: (date) => Math.floor(weekdayOf(date) / 5),
  epoch: (date) => date.getTime() / 1000,
};

export interface DatePartsState {
  readonly parts: readonly DatePart[];
}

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
