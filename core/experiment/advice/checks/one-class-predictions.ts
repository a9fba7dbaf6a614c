import { countOf, quote } from '../../../foundation/base/text';
import type { Check } from '../check';
import { rareClassFixes } from '../edits';

export const oneClassPredictions: Check = {
  code: 'one-class-predictions',
  explanation: 'A model that always gives the same answer is of no use, however good its accuracy looks.',
  inspect(evidence) {
    const { record, contenders } = evidence;
    if ((record.class_counts?.test.filter((count) => count > 0).length ?? 0) < 2) return [];
    return contenders.flatMap((contender) => {
      const { spec, result } = contender;
      const given = record.classes.filter((_, k) => result.confusion!.some((row) => row[k] > 0));
      if (given.length > 1) return [];
      return {
        title: `${spec.name} only ever predicts one class`,
        message: `${spec.name} predicts ${quote(given[0])} for all ${countOf(record.rows.test, 'test row')}.`,
        models: [spec.name],
        setting: [...spec.setting, 'type'],
        fixes:
          spec.threshold === 'tune' && record.metrics[0] !== 'accuracy' ? [] : rareClassFixes(evidence, [contender]),
      };
    });
  },
};
