import { countOf } from '../../../foundation/base/text';
import type { Check } from '../check';

/** The best of ten equal tries is about one and a half standard errors too good. */
const MANY_RUNS = 10;

export const testReuse: Check = {
  code: 'test-reuse',
  explanation:
    'Each change that you keep because the test score rose fits the experiment a little to those rows, until that score flatters it. Choose by cross-validation; a fresh split shows whether the result holds, and only new data is a wholly clean test.',
  inspect({ pipeline: { split }, record, earlierRuns }) {
    const runs = earlierRuns.filter((run) => run.test_rows_hash === record.test_rows_hash).length + 1;
    if (runs < MANY_RUNS || record.rows.test === 0) return [];
    const isRandom = split.path === undefined && split.order === undefined;
    const fix = {
      title: 'Draw fresh test rows',
      edits: [{ op: 'set', path: ['split', 'seed'], value: (split.seed + earlierRuns.length) % 2 ** 32 }],
    } as const;
    return [
      {
        severity: 'info',
        title: 'These test rows have been used many times',
        message: `${countOf(runs, 'run')} have now been judged on the same ${countOf(record.rows.test, 'test row')}.`,
        setting: ['split'],
        fixes: isRandom ? [fix] : [],
      },
    ];
  },
};
