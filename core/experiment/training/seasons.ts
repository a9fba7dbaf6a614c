// The seasons that rows in time order may have. Only their times are read, never their target.
import { countBelow } from '../../foundation/numeric/ordering';

export interface Season {
  /** Such as "a year". */
  readonly length: string;
  /** Equal for times that lie a whole number of seasons apart. A whole number below `MOST_PHASES`. */
  phaseOf(time: number): number;
}

export const MOST_PHASES = 400;

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
/** Quarters, working days, days, months, hours and weeks. */
const USUAL_LENGTHS = [4, 5, 7, 12, 24, 52];
/** Whole numbers in this range are years, which have no seasons. */
const YEARS = { from: 1500, to: 2200 };

/** `times` are sorted. A season must fit into them twice, so that one can be held against another. */
export function seasonsOf(times: Float64Array, areDates: boolean): Season[] {
  const moments = times.filter((time, at) => time !== times[at - 1]);
  if (areDates) return calendarSeasons(moments);
  if (moments.every((time) => Number.isInteger(time) && time >= YEARS.from && time <= YEARS.to)) return [];
  return USUAL_LENGTHS.filter((periods) => moments.length > 2 * periods).map((periods) => ({
    length: `${periods} periods`,
    phaseOf: (time) => countBelow(moments, time) % periods,
  }));
}

function calendarSeasons(moments: Float64Array): Season[] {
  const steps = moments.subarray(1).map((time, at) => time - moments[at]);
  const step = steps.sort()[steps.length >> 1];
  const span = moments.at(-1)! - moments[0];
  const hourOf = (time: number, hours: number): number => ((Math.floor(time / HOUR) % hours) + hours) % hours;
  const placeInYear = (time: number): number => {
    const date = new Date(time);
    if (step >= 28 * DAY) return date.getUTCMonth();
    if (step < 7 * DAY) return 31 * date.getUTCMonth() + date.getUTCDate();
    return Math.floor((time - Date.UTC(date.getUTCFullYear(), 0)) / (7 * DAY));
  };
  const seasons = [
    { length: 'a day', days: 1, phaseOf: (time: number) => hourOf(time, 24) },
    { length: 'a week', days: 7, phaseOf: (time: number) => hourOf(time, 7 * 24) },
    { length: 'a year', days: 365, phaseOf: placeInYear },
  ];
  return seasons.filter(({ days }) => step < days * DAY && span + step >= 2 * days * DAY);
}
