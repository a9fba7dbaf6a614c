import { copyFileSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mlpipe } from './commands.mjs';
import { allHold, verdict } from './format.mjs';
import { measure } from './measure.mjs';

const COUNTER = fileURLToPath(new URL('count-asked.cjs', import.meta.url));
const TARGET_BYTES = 1e9;
const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

export default {
  name: 'asked',
  async run(bench) {
    const rows = [];
    for (const threads of ['2', '32']) {
      const folder = mkdtempSync(join(bench.scratch, 'asked-'));
      const [table, log] = ['customers.csv', 'asked.txt'].map((name) => join(folder, name));
      copyFileSync(join(bench.root, 'samples', 'customers.csv'), table);
      const [node, ...args] = mlpipe(bench, 'train', table, '--target', 'churned', '--no-save', '--threads', threads);
      const { peakBytes } = await measure(node, args, {
        MLPIPE_ASKED: log,
        NODE_OPTIONS: `-r ${JSON.stringify(COUNTER)}`,
      });
      const requests = readFileSync(log, 'utf8')
        .trim()
        .split('\n')
        .map((line) => line.split(' '));
      const asked = requests.reduce((total, [, bytes]) => total + Number(bytes), 0);
      const memories = requests.filter(([kind]) => kind === 'memory').length;
      const holds = verdict({ memory: asked + peakBytes < TARGET_BYTES });
      rows.push([threads, String(memories), megabytes(asked), megabytes(peakBytes), holds]);
    }
    const columns = ['`--threads`', 'WebAssembly memories', 'Asked for', 'Peak resident', 'Together under 1 GB'];
    return { columns, rows, unpublished: columns.slice(-1), holds: allHold(rows), repeats: 1 };
  },
};
