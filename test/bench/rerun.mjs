import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mlpipe } from './commands.mjs';
import { allHold, seconds, verdict } from './format.mjs';
import { alternate, timeRatio } from './measure.mjs';
import { pipelineFile, standInNotes } from './pipelines.mjs';
import { generatedTable } from './tables.mjs';

const MOST_PERCENT = 10;
const WORKLOADS = ['forest-grid', 'svc-grid', 'boosting'];
const GUIDED_ROWS = 20_000;

/** It lists no models, so each run also surveys the table. */
function guidedFile(bench) {
  const path = join(bench.scratch, 'guided.mlpipe.json');
  writeFileSync(
    path,
    JSON.stringify({ data: { path: generatedTable(bench, 'grades', GUIDED_ROWS), target: 'target' } }),
  );
  return path;
}

export default {
  name: 'rerun',
  async run(bench) {
    const rows = [];
    const store = join(bench.scratch, 'rerun');
    const files = [
      ...WORKLOADS.map((name) => [`\`${name}\``, pipelineFile(bench, name)]),
      ['Guided defaults', guidedFile(bench)],
    ];
    for (const [name, file] of files) {
      const command = mlpipe(bench, 'run', file, '--store', store);
      const [first, again] = await alternate(bench.repeats, [[...command, '--fresh'], command]);
      rmSync(store, { recursive: true });
      const { fits = 0, of } = JSON.parse(again.stdout).reused ?? {};
      const percent = 100 * timeRatio(again, first);
      const timings = [seconds(first.seconds), seconds(again.seconds), `${percent.toFixed(0)}%`];
      rows.push([
        name,
        ...timings,
        `under ${MOST_PERCENT}%`,
        verdict({ time: percent < MOST_PERCENT, reuse: fits === of }),
      ]);
    }
    const columns = ['Workload', 'First run', 'Unchanged rerun', 'Share', 'Target', 'Holds'];
    return { columns, rows, holds: allHold(rows), notes: standInNotes(bench, WORKLOADS) };
  },
};
