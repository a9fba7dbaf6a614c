import { allHold, megabytes, seconds, times, verdict } from './format.mjs';
import { LARGE_JOBS, largeJob } from './large.mjs';
import { alternate, timeRatio } from './measure.mjs';

/** "About ten times", for ten times the rows. */
const MOST_GROWTH = 12;

export default {
  name: 'growth',
  async run(bench) {
    const rows = [];
    for (const [name, title] of Object.entries(LARGE_JOBS)) {
      const commands = [100_000, 1_000_000].map((count) => largeJob(bench, name, count));
      const [small, large] = await alternate(bench.repeats, commands);
      const [time, memory] = [timeRatio(large, small), large.peakBytes / small.peakBytes];
      rows.push([
        title,
        ...[small, large].map((side) => `${seconds(side.seconds)}, ${megabytes(side.peakBytes)}`),
        times(time),
        times(memory),
        `under ${MOST_GROWTH}×`,
        verdict({ time: time < MOST_GROWTH, memory: !(memory >= MOST_GROWTH) }),
      ]);
    }
    const columns = ['Job', '100,000 rows', '1,000,000 rows', 'Time', 'Memory', 'Target', 'Holds'];
    return { columns, rows, unpublished: columns.slice(1, 3), holds: allHold(rows) };
  },
};
