import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { mlpipe, runUnsaved } from './commands.mjs';
import { allHold, seconds, verdict } from './format.mjs';
import { alternate, timeRatio } from './measure.mjs';
import { pipelineFile, standInNotes } from './pipelines.mjs';
import workloads from './workloads.mjs';

const MOST_PERCENT = 20;

export default {
  name: 'saving',
  async run(bench) {
    const rows = [];
    const store = join(bench.scratch, 'saving');
    for (const name of workloads.parts) {
      const file = pipelineFile(bench, name);
      const commands = [runUnsaved(bench, file), mlpipe(bench, 'run', file, '--store', store, '--fresh')];
      const [unsaved, saved] = await alternate(bench.repeats, commands);
      rmSync(store, { recursive: true });
      const added = 100 * (timeRatio(saved, unsaved) - 1);
      const timings = [seconds(unsaved.seconds), seconds(saved.seconds), `${Math.round(added) || 0}%`];
      rows.push([`\`${name}\``, ...timings, `under ${MOST_PERCENT}%`, verdict({ time: added < MOST_PERCENT })]);
    }
    const columns = ['Workload', 'With `--no-save`', 'Saved', 'Added', 'Target', 'Holds'];
    return {
      columns,
      rows,
      unpublished: columns.slice(1, 3),
      holds: allHold(rows),
      notes: standInNotes(bench, workloads.parts),
    };
  },
};
