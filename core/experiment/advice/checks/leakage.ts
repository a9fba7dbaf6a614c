import { quote } from '../../../foundation/base/text';
import { roleOf } from '../../guide/column-roles';
import { describeGiveaway, findGiveaways } from '../../guide/giveaways';
import { droppedColumns } from '../../guide/left-out';
import type { Check, DataEvidence } from '../check';
import { dropColumnFix } from '../edits';

export const leakage: Check<DataEvidence> = {
  code: 'leakage',
  explanation:
    'A column this good is usually the answer in another form, or something recorded after the fact. Keep it only if you will really know it before you need the prediction.',
  inspect({ pipeline, dataset }) {
    const active = findGiveaways(dataset, dataset.train.features.columns).map((giveaway) => {
      const { name } = giveaway.column;
      return {
        title: `${quote(name)} may be leaking the answer`,
        message: `${quote(name)} ${describeGiveaway(giveaway)}.`,
        columns: [name],
        setting: ['data', 'target'],
        fixes: [dropColumnFix(pipeline, name)],
      };
    });
    const dropped = findGiveaways(
      dataset,
      droppedColumns(pipeline, dataset).filter((column) => !roleOf(column)),
    ).map((giveaway) => {
      const { name } = giveaway.column;
      return {
        title: `${quote(name)} would leak the answer`,
        message: `${quote(name)} ${describeGiveaway(giveaway)}, so it is already left out.`,
        columns: [name],
        handled: true,
      };
    });
    return [...active, ...dropped];
  },
};
