import { fileURLToPath } from 'node:url';
import { mlpipe } from './commands.mjs';
import { allHold, megabytes, seconds, times, verdict } from './format.mjs';
import { alternate, measure, timeRatio } from './measure.mjs';
import { generatedTable } from './tables.mjs';

const PEER = fileURLToPath(new URL('formats_peer.py', import.meta.url));
const MAX_BYTES = 1e9;

const JOBS = {
  parquet: {
    label: 'Parquet, 1,000,000 × 30',
    rows: 1_000_000,
    rival: 'mlpipe, from CSV',
    command: (bench, csv) => mlpipe(bench, 'inspect', csv),
  },
  xlsx: {
    label: 'Workbook, 100,000 × 30',
    rows: 100_000,
    rival: "pandas' `read_excel`",
    command: (bench, _, file) => [bench.python, PEER, 'read', file],
  },
};

export default {
  name: 'formats',
  parts: Object.keys(JOBS),
  async run(bench, parts) {
    const rows = [];
    for (const ending of parts) {
      bench.log(ending);
      const job = JOBS[ending];
      const csv = generatedTable(bench, 'large', job.rows);
      const file = csv.replace(/csv$/, ending);
      await measure(bench.python, [PEER, 'convert', csv, file]);
      const commands = [mlpipe(bench, 'inspect', file), job.command(bench, csv, file)];
      const [ours, theirs] = await alternate(bench.repeats, commands);
      const ratio = timeRatio(theirs, ours);
      const checks = {
        rows: JSON.parse(ours.stdout).rows === job.rows,
        speed: ratio > 1,
        memory: !(ours.peakBytes > MAX_BYTES),
      };
      rows.push([
        job.label,
        seconds(ours.seconds),
        megabytes(ours.peakBytes),
        job.rival,
        seconds(theirs.seconds),
        times(ratio),
        verdict(checks),
      ]);
    }
    return {
      columns: ['File', 'Time', 'Peak memory', 'Against', 'Its time', 'Speed-up', 'Holds'],
      rows,
      holds: allHold(rows),
    };
  },
};
