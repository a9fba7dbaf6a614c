import { availableParallelism } from 'node:os';
import { runUnsaved } from './commands.mjs';
import { allHold, seconds, times, verdict } from './format.mjs';
import { alternate, timeRatio } from './measure.mjs';
import { pipelineFile, standInNotes } from './pipelines.mjs';

const TARGET = 1.7;

export default {
  name: 'threads',
  async run(bench) {
    if (availableParallelism() < 2) return { skipped: 'This machine has one core.' };
    const commands = ['1', '2'].map((count) => runUnsaved(bench, pipelineFile(bench, 'forest'), '--threads', count));
    const [one, two] = await alternate(bench.repeats, commands);
    const ratio = timeRatio(one, two);
    const timings = [seconds(one.seconds), seconds(two.seconds), times(ratio), `${TARGET}×`];
    const rows = [['`forest`', ...timings, verdict({ speed: ratio >= TARGET })]];
    const columns = ['Workload', 'One thread', 'Two threads', 'Times faster', 'Target', 'Holds'];
    return { columns, rows, holds: allHold(rows), notes: standInNotes(bench, ['forest']) };
  },
};
