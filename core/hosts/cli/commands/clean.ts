import { describeCleanUp, isWorthCleaning } from '../../../experiment/record/clean-up';
import { cleanUp, planCleanUp } from '../../../experiment/store/clean-up';
import { storesFor } from '../../../experiment/store/find';
import { formatBytes } from '../../../foundation/base/text';
import { countFlag } from '../arguments';
import type { Command } from '../command';
import { formatTable, print, printJson } from '../output';

export const cleanCommand: Command = {
  name: 'clean',
  operands: '',
  summary: 'Show the room that older runs take, and free it with --yes',
  flags: ['keep', 'yes'],
  async run(_operands, flags) {
    const { yes = false } = flags;
    const keep = countFlag(flags, 'keep', 1);
    const plan = await planCleanUp(await storesFor(flags), keep);
    const freed = yes ? await cleanUp(plan) : 0;

    if (flags.json) {
      const runs = plan.runs.map(({ ref, ...run }) => ({ ...ref, ...run }));
      const spared = plan.spared.map(({ ref, reason }) => ({ ...ref, reason }));
      printJson({ deleted: yes, runs, spared, bytes: plan.bytes, freed });
    } else if (!isWorthCleaning(plan)) print(...describeCleanUp(plan), 'There is nothing to clean up.');
    else {
      const rows = plan.runs.map(({ ref, pipeline }) => [ref.id, pipeline]);
      if (rows.length) print(...formatTable([['Older run', 'Pipeline'], ...rows]), '');
      const outcome = yes
        ? `Freed ${formatBytes(freed)}.`
        : `Nothing has been deleted. Add --yes to free ${formatBytes(plan.bytes.total)}; it cannot be undone.`;
      print('The clean-up:', ...describeCleanUp(plan).map((line) => `  ${line}`), '', outcome);
    }
  },
};
