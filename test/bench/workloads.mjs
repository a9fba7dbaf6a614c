import { inNode24, ourScore, peer, peerScore, runUnsaved } from './commands.mjs';
import { COMPARISON_COLUMNS, comparisonRow } from './comparison.mjs';
import { allHold } from './format.mjs';
import { alternate } from './measure.mjs';
import { pipelineFile, standInNotes } from './pipelines.mjs';

/** How many times faster than scikit-learn each must be. */
const TARGETS = { 'knn-grid': 50, 'forest-grid': 10, 'svc-grid': 8, forest: 2.5, boosting: 1.5 };

export default {
  name: 'workloads',
  parts: Object.keys(TARGETS),
  async run(bench, parts) {
    const rows = [];
    for (const name of parts) {
      bench.log(name);
      const file = pipelineFile(bench, name);
      const libraries = name === 'boosting' ? ['sklearn', 'lightgbm'] : ['sklearn'];
      const command = runUnsaved(bench, file);
      const peers = libraries.map((library) => peer(bench, library, file));
      const [ours, ...others] = await alternate(bench.repeats, [command, ...peers, ...inNode24(command)]);
      const [[sklearn, lightgbm], newer] = [others.slice(0, peers.length), others[peers.length]];
      const row = (title, theirs, target) =>
        comparisonRow(title, ours, theirs, { target, newer, scores: [ourScore(ours), peerScore(theirs)] });
      rows.push(row(`\`${name}\``, sklearn, TARGETS[name]));
      if (lightgbm) rows.push(row(`\`${name}\`, against LightGBM`, lightgbm));
    }
    return { columns: COMPARISON_COLUMNS, rows, holds: allHold(rows), notes: standInNotes(bench, parts) };
  },
};
