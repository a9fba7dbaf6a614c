import { join } from 'node:path';
import { mlpipe } from './commands.mjs';
import { allHold, seconds, verdict } from './format.mjs';
import { alternate, timeRatio } from './measure.mjs';
import { pipelineFile, standInNotes } from './pipelines.mjs';

const MOST_SHARE = 0.5;

export default {
  name: 'start-up',
  async run(bench) {
    const file = pipelineFile(bench, 'knn');
    const [saved, imports] = await alternate(bench.repeats, [
      mlpipe(bench, 'run', file, '--fresh', '--store', join(bench.scratch, 'start-up')),
      [bench.python, '-c', 'import sklearn, pandas'],
    ]);
    const row = (title, ours) => {
      const share = timeRatio(ours, imports);
      const timings = [seconds(ours.seconds), seconds(imports.seconds), share.toFixed(2), `under ${MOST_SHARE}`];
      return [title, ...timings, verdict({ time: share < MOST_SHARE })];
    };
    const rows = [row('Saved', saved)];
    const columns = ['Run', 'mlpipe', '`import sklearn, pandas`', 'Share', 'Target', 'Holds'];
    return { columns, rows, holds: allHold(rows), notes: standInNotes(bench, ['knn']) };
  },
};
