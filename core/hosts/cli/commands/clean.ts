import { describeCleanUp, isWorthCleaning } from '../../../experiment/record/clean-up';
import { cleanUp, planCleanUp } from '../../../experiment/store/clean-up';
import { storesFor } from '../../../experiment/store/find';
import { InputError } from '../../../foundation/base/errors';
import { formatBytes, quote } from '../../../foundation/base/text';
import { EXIT, type Command } from '../command';
import { formatTable, print, printJson } from '../output';

export const cleanCommand: Command = {
  name: 'clean',
  operands: '',
  summary: 'Show the room that older runs take, and free it with --yes',
  flags: ['keep', 'yes'],
  async run(_operands, flags) {
    const { keep = '1', yes = false } = flags;
    if (!/^\d+$/.test(keep) || Number(keep) < 1)
      throw new InputError(`--keep takes a whole number from 1, not ${quote(keep)}.`);
    const plan = await planCleanUp(await storesFor(flags), Number(keep));
    const freed = yes ? await cleanUp(plan) : 0;

    if (flags.json) {
      const runs = plan.runs.map(({ ref, ...run }) => ({ ...ref, ...run }));
      const spared = plan.spared.map(({ ref, reason }) => ({ ...ref, reason }));
      printJson({ deleted: yes, runs, spared, bytes: plan.bytes, freed });
    } else if (!isWorthCleaning(plan)) print(...describeCleanUp(plan), 'There is nothing to clean up.');
    else {
      if (plan.runs.length)
        print(
          ...formatTable([['Older run', 'Pipeline'], ...plan.runs.map(({ ref, pipeline }) => [ref.id, pipeline])]),
          '',
        );
      const outcome = yes
        ? `Freed ${formatBytes(freed)}.`
        : `Nothing has been deleted. Add --yes to free ${formatBytes(plan.bytes.total)}; it cannot be undone.`;
      print('The clean-up:', ...describeCleanUp(plan).map((line) => `  ${line}`), '', outcome);
    }
    return EXIT.done;
  },
};
