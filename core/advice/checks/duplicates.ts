import { countOf, formatCount } from '../../base/text';
import { takeColumn, takeRows, type Column } from '../../data/table';
import type { Part } from '../../dataset/dataset';
import { hashRows } from '../../dataset/duplicates';
import { RandomState } from '../../numeric/random';
import { percent, type Check } from '../check';

const LEAST_SHARE = 0.02;
const LEAST_ROWS = 3;
/** Rows made of a few coarse columns coincide by chance, so copies must be this many times as common. */
const TIMES_CHANCE = 3;
/** A first look at so few columns and test rows clears most tables at a fraction of the cost. */
const FIRST_LOOK = { columns: 3, testRows: 2000 };

export const duplicates: Check = {
  code: 'duplicates',
  explanation:
    'If these are one record entered twice, the model is being tested on rows it has seen and its scores are too good. If they are different cases that merely look alike, all is well.',
  inspect({ pipeline, dataset: { train, test } }) {
    if (pipeline.data.drop_duplicates && pipeline.split.path === undefined) return [];
    const width = train.features.columns.length;
    const head = {
      ...test,
      rows: test.rows.subarray(0, FIRST_LOOK.testRows),
      y: test.y.subarray(0, FIRST_LOOK.testRows),
    };
    if (
      width === 0 ||
      countShared(columnsOf(train, FIRST_LOOK.columns), columnsOf(head, FIRST_LOOK.columns)) <
        (LEAST_SHARE / 2) * head.rows.length
    )
      return [];

    const [trainColumns, testColumns] = [columnsOf(train, width), columnsOf(test, width)];
    const shared = countShared(trainColumns, testColumns);
    if (shared < Math.max(LEAST_ROWS, LEAST_SHARE * test.rows.length)) return [];
    const random = new RandomState(0);
    const scrambled = testColumns.map((column) => takeColumn(column, random.permutation(test.rows.length)));
    if (shared < TIMES_CHANCE * countShared(trainColumns, scrambled)) return [];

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

/** The target, then the first features. */
function columnsOf({ features, rows, y }: Part, count: number): Column[] {
  return [
    { name: '', type: 'numeric', values: y },
    ...takeRows({ ...features, columns: features.columns.slice(0, count) }, rows).columns,
  ];
}

function countShared(train: readonly Column[], test: readonly Column[]): number {
  const unmatched = new Map<number, number>();
  for (const hash of hashRows(test)) unmatched.set(hash, (unmatched.get(hash) ?? 0) + 1);
  let shared = 0;
  for (const hash of hashRows(train)) {
    const count = unmatched.get(hash);
    if (count === undefined) continue;
    shared += count;
    unmatched.delete(hash);
  }
  return shared;
}
