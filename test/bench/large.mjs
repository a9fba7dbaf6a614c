import { statSync } from 'node:fs';
import { inNode24, mlpipe, ourScore, peer, peerScore, runUnsaved } from './commands.mjs';
import { COMPARISON_COLUMNS, comparisonRow } from './comparison.mjs';
import { allHold, megabytes, seconds } from './format.mjs';
import { alternate, median } from './measure.mjs';
import { pipelineFile } from './pipelines.mjs';
import { generatedTable } from './tables.mjs';

export const LARGE_JOBS = {
  'large-read': 'Reading and typing',
  'large-logistic': 'Logistic regression',
  'large-boosting': 'Histogram boosting',
};

const MAX_BYTES = { 'large-read': 1e9, 'large-logistic': 700e6 };

export function largeJob(bench, name, rows) {
  if (name === 'large-read') return mlpipe(bench, 'inspect', generatedTable(bench, 'large', rows));
  return runUnsaved(bench, pipelineFile(bench, name, rows));
}

export default {
  name: 'large',
  parts: Object.keys(LARGE_JOBS),
  async run(bench, parts) {
    const table = generatedTable(bench, 'large');
    const rows = [];
    const notes = [`The file is ${megabytes(statSync(table).size)}.`];
    for (const name of parts) {
      bench.log(name);
      const isRead = name === 'large-read';
      const other = isRead ? peer(bench, 'read', table) : peer(bench, 'sklearn', pipelineFile(bench, name));
      const command = largeJob(bench, name);
      const [ours, theirs, newer] = await alternate(bench.repeats, [command, other, ...inNode24(command)]);
      const goal = isRead ? { target: 1 / 1.5 } : { target: 1, scores: [ourScore(ours), peerScore(theirs)] };
      rows.push(comparisonRow(LARGE_JOBS[name], ours, theirs, { ...goal, newer, maxBytes: MAX_BYTES[name] }));
      if (isRead) {
        const call = median(theirs.runs.map((run) => JSON.parse(run.stdout).seconds));
        notes.push(`The call to \`read_csv\` takes ${seconds(call)} of its process's time.`);
      }
    }
    return { columns: COMPARISON_COLUMNS, rows, holds: allHold(rows), notes };
  },
};
