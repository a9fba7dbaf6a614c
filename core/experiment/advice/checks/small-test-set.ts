import type { Fix } from '../../../foundation/base/json-edits';
import { countOf, quote } from '../../../foundation/base/text';
import { DEFAULT_TEST_SHARE } from '../../../learn/evaluation/splits';
import { shareInterval } from '../../../learn/evaluation/uncertainty';
import { percent, type Check, type Evidence } from '../check';

/** On 100 rows, an accuracy near a half is known to about ten points either way. */
const ENOUGH_ROWS = 100;
/** Of the rarer of two classes. With fewer, one row moves its recall by seven points or more. */
const ENOUGH_CLASS_ROWS = 15;
/** Holding out more would cost the model more than the surer score is worth. */
const LARGEST_TEST_SHARE = 0.4;

/**
 * Fires when a file holds out less than the usual share, too few rows to judge by, and the table can spare more. A
 * table that is simply small is no mistake: the range in the headline says what that costs.
 */
export const smallTestSet: Check = {
  code: 'small-test-set',
  explanation:
    'Test scores on so few rows move a lot from one split to the next. Cross-validation uses more rows, so lean on it.',
  inspect(evidence) {
    const { record, leader, contenders } = evidence;
    const { test } = record.rows;
    // Telling someone to lean on cross-validation is no help where the two disagree.
    if (test === 0 || evidence.open('test-mismatch').length) return [];
    const counts = record.classes.length === 2 ? record.class_counts!.test : [Infinity];
    const fewest = Math.min(...counts);
    const growth = Math.max(ENOUGH_ROWS / test, ENOUGH_CLASS_ROWS / fewest);
    const total = record.rows.train + test + record.data.left_out_rows.undersampled;
    const fixes =
      growth > 1 && test < Math.floor(DEFAULT_TEST_SHARE * total) ? enlarge(evidence, (growth * test) / total) : [];
    if (fixes.length === 0) return [];

    const accuracy = (leader ?? contenders.at(0))?.result.test.accuracy;
    let message = `There ${test === 1 ? 'is' : 'are'} only ${countOf(test, 'test row')}.`;
    if (test >= ENOUGH_ROWS) {
      const rare = quote(record.classes[counts.indexOf(fewest)]);
      message = `Of the ${countOf(test, 'test row')}, ${fewest === 1 ? '1 is' : `${fewest} are`} ${rare}, so each moves its recall by ${percent(1 / fewest)}.`;
    } else if (accuracy !== undefined) {
      const [low, high] = shareInterval(accuracy, test);
      message += ` An accuracy of ${percent(accuracy)} on them could really be anything from ${percent(low)} to ${percent(high)}.`;
    }
    return [
      {
        severity: 'info',
        title: 'The test set is small',
        message,
        setting: ['split'],
        fixes,
      },
    ];
  },
};

/** Only where a plain split has rows to spare. */
function enlarge({ pipeline: { split } }: Evidence, needed: number): Fix[] {
  // With 5% to spare, rounded up to a twentieth.
  const share = Math.ceil(20 * 1.05 * needed) / 20;
  const isPlain = split.path === undefined && split.group === undefined && split.order === undefined;
  if (!isPlain || !(share <= LARGEST_TEST_SHARE)) return [];
  return [
    {
      title: `Hold out ${percent(share)} of the rows`,
      edits: [
        { op: 'set', path: ['split', 'test_size'], value: share },
        { op: 'remove', path: ['split', 'train_size'] },
      ],
    },
  ];
}
