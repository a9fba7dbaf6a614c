// `07:30` is hours and minutes or minutes and seconds, and a spreadsheet that takes it for the first writes `07:30:00`.
// New data is read in whichever way agrees with the training rows.
import type { WrittenTime } from '../cells/times';
import type { ColumnFormat, TrainedColumn } from '../source';
import { compareReadings } from './trained-range';

/** What the seconds of a time are multiplied by: for one of two parts, and for any other. */
export type TimeFactors = NonNullable<ColumnFormat['time_factors']>;

/** A reading gives way only to one that is this many times nearer to the training range, as a logarithm. */
const CLEAR_GAIN = Math.log(4);
const HOUR = 3600;

const secondsOf = ({ seconds, hours }: WrittenTime): number => (Number.isNaN(seconds) ? hours * HOUR : seconds);

/** In hours for a `clock` and in seconds for a `duration`. A clock runs on past 24:00, as race times and timetables do. */
export function valueOfTime(time: WrittenTime, notation: 'clock' | 'duration', factors: TimeFactors = [1, 1]): number {
  const isTwo = time.form === 'two';
  const factor = Number.isNaN(time.seconds) ? 1 : factors[isTwo ? 0 : 1];
  if (notation === 'duration') return factor < 1 ? secondsOf(time) / Math.round(1 / factor) : secondsOf(time) * factor;
  return factor === 1 && !Number.isNaN(time.hours) ? time.hours : (secondsOf(time) * factor) / (isTwo ? 60 : HOUR);
}

/** `settled` are the factors of earlier rows of the file, which hold for the rest. */
export function timeFactorsOf(
  times: readonly WrittenTime[],
  { notation, time_parts }: ColumnFormat,
  trained: TrainedColumn | undefined,
  settled: TimeFactors = [1, 1],
): TimeFactors {
  const unit = notation === 'clock' ? 'clock' : 'duration';
  const twos = times.filter(({ form }) => form === 'two');
  const others = times.filter(({ form, seconds }) => form !== 'two' && !Number.isNaN(seconds));
  const compare = (some: readonly WrittenTime[], factors: TimeFactors) =>
    compareReadings(
      some.map((time) => valueOfTime(time, unit)),
      some.map((time) => valueOfTime(time, unit, factors)),
      trained,
    );
  if (settled[0] !== 1 || settled[1] !== 1) return settled;

  if (unit === 'clock') {
    // Training's 22:30 was minutes and seconds, and is 00:22:30 here. A lone 00:15:00 is just after midnight.
    const haveSeconds = others.some(({ seconds }) => seconds % 60 !== 0);
    const areLengths = haveSeconds || others.length > 1 || others.some(({ form }) => form !== 'three');
    const areShort = others.every(({ seconds }) => seconds < (haveSeconds ? 2 : 1) * HOUR);
    const areMinutes = time_parts !== 3 && areLengths && areShort && compare(others, [1, 60]).gain > CLEAR_GAIN;
    return [1, areMinutes ? 60 : 1];
  }
  const { gain, isSecondTypical } = compare(twos, [60, 1]);
  const areHours =
    time_parts === 3 ? gain > 0 || (gain === 0 && isSecondTypical) : time_parts !== 2 && gain > CLEAR_GAIN;
  const arePadded =
    time_parts !== 3 &&
    others.every(({ form, seconds }) => form === 'three' && seconds % 60 === 0) &&
    compare(others, [1, 1 / 60]).gain > CLEAR_GAIN;
  return [areHours ? 60 : 1, arePadded ? 1 / 60 : 1];
}
