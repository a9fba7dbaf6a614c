import { availableParallelism } from 'node:os';
import { runUnsaved } from './commands.mjs';
import { allHold, seconds, times, verdict } from './format.mjs';
import { alternate, measure, median, timeRatio } from './measure.mjs';
import { pipelineFile, standInNotes } from './pipelines.mjs';

const TARGET = 1.7;

/** Virtual cores often share a physical one, which bounds what any threading can gain. */
async function secondCoreWorth(rounds, [command, ...args]) {
  const gains = [];
  for (let round = 0; round < rounds; round++) {
    const alone = await measure(command, args);
    const [first, second] = await Promise.all([measure(command, args), measure(command, args)]);
    gains.push(alone.seconds / first.seconds + alone.seconds / second.seconds);
  }
  return median(gains);
}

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
    const worth = await secondCoreWorth(bench.repeats, commands[0]);
    const ceiling = `Two separate one-thread runs at once do ${times(worth)} the work of one on this machine.`;
    return {
      columns,
      rows,
      unpublished: columns.slice(1, 3),
      holds: allHold(rows),
      notes: [ceiling, ...standInNotes(bench, ['forest'])],
    };
  },
};
