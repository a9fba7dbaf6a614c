// pandas stores a period as a count of months, weeks or the like since 1970.
import { DAY } from '../table';

const MONTHS = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];
const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
/** The Monday of the week in which 1970 began, as days from its start. */
const FIRST_MONDAY = -3;

/** The names that pandas used before 2.2. */
const OLD_UNITS: Readonly<Record<string, string>> = { A: 'Y', H: 'h', T: 'min', S: 's', L: 'ms', U: 'us', N: 'ns' };
const MONTHS_IN: Readonly<Record<string, number>> = { Y: 12, Q: 3, M: 1 };
const MILLISECONDS_IN: Readonly<Record<string, number>> = { D: DAY, h: 3_600_000, min: 60_000, s: 1000, ms: 1 };
const PER_MILLISECOND: Readonly<Record<string, bigint>> = { us: 1000n, ns: 1_000_000n };

export interface Period {
  /** As today's pandas names it, without a multiple, which does not change where a period starts. */
  readonly frequency: string;
  /** In milliseconds since 1970. */
  startOf(count: bigint): number;
}

/** Takes a frequency such as `M`, `3D`, `W-WED` or `Q-MAR`. After the dash is the day or month that ends a week or year. */
export function periodOf(written: string): Period | undefined {
  const [, name, end] = /^\d*([a-z]+)(?:-([A-Z]{3}))?$/i.exec(written) ?? [];
  const unit = Object.hasOwn(OLD_UNITS, name) ? OLD_UNITS[name] : name;
  const startOf = starter(unit, end);
  return startOf && { frequency: end ? `${unit}-${end}` : unit, startOf };
}

function starter(unit: string, end: string | undefined): Period['startOf'] | undefined {
  if (Object.hasOwn(MILLISECONDS_IN, unit)) return (count) => Number(count) * MILLISECONDS_IN[unit];
  if (Object.hasOwn(PER_MILLISECOND, unit)) return (count) => Number(divideDown(count, PER_MILLISECOND[unit]));
  if (Object.hasOwn(MONTHS_IN, unit)) {
    // A financial year is named for the calendar year in which it ends.
    const early = 11 - MONTHS.indexOf(end ?? 'DEC');
    return (count) => Date.UTC(1970, Number(count) * MONTHS_IN[unit] - early);
  }
  if (unit === 'W') return (count) => (FIRST_MONDAY + 7 * (Number(count) - 1) + WEEKDAYS.indexOf(end ?? 'SUN')) * DAY;
  if (unit !== 'B') return undefined;
  return (count) => {
    const workdays = Number(count) - FIRST_MONDAY;
    return (FIRST_MONDAY + workdays + 2 * Math.floor(workdays / 5)) * DAY;
  };
}

const divideDown = (value: bigint, by: bigint): bigint => value / by - (value % by < 0n ? 1n : 0n);
