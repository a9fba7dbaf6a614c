import { countOf, formatCount } from '../../../foundation/base/text';
import { takeColumn, takeIntegers } from '../../../table/table';
import type { Part } from '../../dataset/part';
import { countShared, type SomeRows } from '../../dataset/duplicates';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { percent, type Check, type DataEvidence } from '../check';

const LEAST_SHARE = 0.02;
const LEAST_ROWS = 3;
/** Rows made of a few coarse columns coincide by chance, so copies must be this many times as common. */
const TIMES_CHANCE = 3;

export const duplicates: Check<DataEvidence> = {
  code: 'duplicates',
  explanation:
    'If these are one record entered twice, the model is being tested on rows it has seen and its scores are too good. If they are different cases that merely look alike, all is well.',
  inspect({ pipeline, dataset: { train, test } }) {
    if (pipeline.data.drop_duplicates && pipeline.split.path === undefined) return [];
    if (train.features.columns.length === 0) return [];
    const [known, probe] = [withTarget(train), withTarget(test)];
    const least = Math.max(LEAST_ROWS, LEAST_SHARE * test.rows.length);
    const shared = countShared(known, probe, least);
    if (shared < least || shared < TIMES_CHANCE * countShared(known, scrambled(probe))) return [];

    const fix = {
      title: 'Keep one of each repeated row',
      edits: [{ op: 'set', path: ['data', 'drop_duplicates'], value: true }],
    } as const;
    return [
      {
        title: 'Some test rows are also training rows',
        message: `${formatCount(shared)} of the ${countOf(test.rows.length, 'test row')} (${percent(shared / test.rows.length)}) match a training row in every feature and the target.`,
        setting: pipeline.split.path === undefined ? ['data', 'path'] : ['split', 'path'],
        fixes: pipeline.split.path === undefined ? [fix] : [],
      },
    ];
  },
};

function withTarget({ features, rows, y }: Part): SomeRows {
  const values = new Float64Array(features.rows);
  for (let i = 0; i < rows.length; i++) values[rows[i]] = y[i];
  return { rows, columns: [...features.columns, { name: '', type: 'numeric', values }] };
}

/** Rows of the same values that are copies of nothing, because each column is shuffled apart. */
function scrambled({ columns, rows }: SomeRows): SomeRows {
  const random = new RandomState(0);
  return {
    rows: indexRange(rows.length),
    columns: columns.map((column) => takeColumn(column, takeIntegers(rows, random.permutation(rows.length)))),
  };
}
