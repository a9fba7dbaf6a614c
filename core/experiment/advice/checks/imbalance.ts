import { quote, quoteList } from '../../../foundation/base/text';
import { balanceOf } from '../../guide/balance';
import { sum } from '../../../foundation/numeric/summary';
import { namesOf, percent, type Check, type Contender } from '../check';
import { isSampler, rareClassFixes } from '../edits';

export const imbalance: Check = {
  code: 'imbalance',
  explanation:
    'Left alone, a model can score a high accuracy while hardly ever finding the rare class. Judge it by recall, precision or ROC AUC, and make it attend to that class.',
  inspect(evidence) {
    const { pipeline, record, contenders, leader } = evidence;
    const counts = record.class_counts?.all;
    if (!counts) return [];
    const { rarest, commonest, isImbalanced } = balanceOf(counts);
    if (!isImbalanced) return [];

    const share = (k: number): string => percent(counts[k] / sum(counts));
    const title = `${quote(record.classes[rarest])} is a rare class`;
    const facts = `Only ${share(rarest)} of the rows are ${quote(record.classes[rarest])}, so always guessing ${quote(record.classes[commonest])} would score ${share(commonest)} accuracy.`;
    if (pipeline.split.undersample)
      return [
        { title, message: `${facts} This is already handled: the training rows are undersampled.`, handled: true },
      ];

    const neglecting = contenders.filter((contender) => !remedyOf(contender));
    const attentive = leader ?? (neglecting.length ? undefined : contenders[0]);
    const remedy = attentive && remedyOf(attentive);
    if (remedy)
      return [{ title, message: `${facts} This is already handled: ${attentive.spec.name} ${remedy}.`, handled: true }];
    if (neglecting.length === 0) return [];
    return [
      {
        title,
        message: `${facts} Nothing makes up for that in ${quoteList(namesOf(neglecting), 3)}.`,
        models: namesOf(neglecting),
        setting: ['data', 'target'],
        fixes: rareClassFixes(evidence, neglecting),
      },
    ];
  },
};

function remedyOf({ spec, result }: Contender): string | undefined {
  const { class_weight, priors } = { ...spec.params, ...result.best_params };
  if (spec.threshold === 'tune') return 'uses a tuned threshold';
  if (spec.threshold !== undefined && spec.threshold !== 0.5) return `uses a threshold of ${spec.threshold}`;
  if (class_weight != null || priors != null) return 'weighs the classes';
  return spec.steps.some(isSampler) ? 'is fitted on resampled rows' : undefined;
}
