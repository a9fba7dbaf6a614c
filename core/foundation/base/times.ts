const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** When a run began, in the reader's time zone: `20 Dec 2026, 14:05:09`. Briefly, this year's is `20 Dec 14:05:09`. */
export function formatRunTime(iso: string, { briefly = false } = {}): string {
  const date = new Date(iso);
  const year = briefly && date.getFullYear() === new Date().getFullYear() ? '' : ` ${date.getFullYear()},`;
  return `${date.getDate()} ${MONTHS[date.getMonth()]}${year} ${date.toTimeString().slice(0, 8)}`;
}

/** A date from a table, in UTC as it was read. It shows its time, and its seconds, only if it has them. */
export function formatShortDate(milliseconds: number): string {
  const date = new Date(milliseconds);
  if (Number.isNaN(date.getTime())) return '–';
  return date.toISOString().slice(0, 19).replace('T00:00:00', '').replace('T', ' ').replace(/:00$/, '');
}
