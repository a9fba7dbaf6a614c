/** A time of day or a length of time. Which, only its column can tell. */
export interface WrittenTime {
  /** As a duration, in which `3:45` is minutes and seconds. NaN for `3:45 pm`. */
  readonly seconds: number;
  /** As a time of day, since midnight. NaN for `37:20` and `2h 5m`. */
  readonly hours: number;
  /** `two` and `three` count the parts between colons. A lone `5m` is `doubtful`, since it may be metres or months. */
  readonly form: 'two' | 'three' | 'worded' | 'doubtful';
}

const LONGEST_TIME = 48;
const WITH_COLONS = /^(-?)(?:(\d+) days?,? \+?)?(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?$/;
const WITH_HALF = /^(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)? ?([ap])\.?m\.?$/i;
const PART = (names: string) => String.raw`(?:(\d+(?:\.\d+)?) ?(?:${names})(?![a-z]),? ?)?`;
const WORDED = new RegExp(
  `^P?${PART('d|days?')}T?${PART('h|hrs?|hours?')}${PART('m|mins?|minutes?')}${PART('s|secs?|seconds?')}$`,
  'i',
);
const PART_SECONDS = [86_400, 3600, 60, 1];

/** Reads `06:14`, `6:14 pm`, `0:37:20`, `1:23.4`, `2h 5m`, `PT2H5M` and `1 days 02:00:00`. */
export function parseTime(word: string): WrittenTime | undefined {
  if (word.length > LONGEST_TIME) return undefined;
  let match = WITH_COLONS.exec(word);
  if (match) {
    const [, minus, days, first, second, third, fraction = ''] = match;
    const isThree = third !== undefined;
    const last = Number((third ?? second) + fraction.replace(',', '.'));
    const within = isThree ? +first * 3600 + +second * 60 + last : +first * 60 + last;
    // Python writes a negative duration as whole days back and a time forward.
    const sign = minus ? -1 : 1;
    const seconds = days ? sign * +days * 86_400 + within : sign * within;
    const hours = within / (isThree ? 3600 : 60);
    const isClock = !minus && !days && hours <= 24 && (isThree || !fraction);
    return { seconds, hours: isClock ? hours : NaN, form: isThree ? 'three' : 'two' };
  }
  if ((match = WITH_HALF.exec(word))) {
    const [, hour, minutes = 0, seconds = 0, half] = match;
    const within = ((+hour % 12) + (/p/i.test(half) ? 12 : 0)) * 3600 + +minutes * 60 + +seconds;
    return +hour > 12 ? undefined : { seconds: NaN, hours: within / 3600, form: 'worded' };
  }
  const parts = WORDED.exec(word.replace(/^(P\d+D)T/, '$1 '))?.slice(1);
  if (!parts?.some(Boolean)) return undefined;
  const seconds = parts.reduce((sum, part, at) => sum + (part ? +part * PART_SECONDS[at] : 0), 0);
  return { seconds, hours: NaN, form: /^[\d.]+ ?[dms]$/i.test(word) ? 'doubtful' : 'worded' };
}

/** A time of day or a duration, as `06:14:00`. */
export function formatClock(milliseconds: number): string {
  const size = Math.round(Math.abs(milliseconds));
  const parts = [size / 3_600_000, (size / 60_000) % 60, (size / 1000) % 60];
  const fraction = size % 1000 === 0 ? '' : `.${String(size % 1000).padStart(3, '0')}`;
  return `${milliseconds < 0 ? '-' : ''}${parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':')}${fraction}`;
}
