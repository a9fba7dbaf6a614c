import { mean, sum } from '../../../foundation/numeric/summary';
import type { ClassScores } from '../confusion';
import type { Metric } from './metric';

export const precision: Metric = {
  label: 'Precision',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'f1',
  sklearn: { function: 'precision_score' },
  summary:
    'Of the rows predicted positive, the share that are positive (averaged over classes when there are more than two). High precision means few false alarms.',
  ofPositiveClass: true,
  score: (rows) => mean(rows.judgedClasses.map(({ precision }) => precision)),
};

export const recall: Metric = {
  label: 'Recall',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'f1',
  sklearn: { function: 'recall_score' },
  summary:
    'Of the positive rows, the share that the model finds (averaged over classes when there are more than two). High recall means few misses.',
  ofPositiveClass: true,
  score: (rows) => mean(rows.judgedClasses.map(({ recall }) => recall)),
};

export const f1: Metric = {
  label: 'F1',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'f1',
  sklearn: { function: 'f1_score' },
  summary:
    'The harmonic mean of precision and recall (averaged over classes when there are more than two). It runs from 0 to 1 and is high only when both are.',
  ofPositiveClass: true,
  score: (rows) => mean(rows.judgedClasses.map(({ f1 }) => f1)),
};

/** A score of one class, from its right answers, its rows and the rows that were given it. */
type OfClass = (hits: number, support: number, predicted: number) => number;

const OF_CLASS = {
  precision: (hits, _, predicted) => hits / predicted,
  recall: (hits, support) => hits / support,
  f1: (hits, support, predicted) => (2 * hits) / (support + predicted),
  jaccard: (hits, support, predicted) => hits / (support + predicted - hits),
} satisfies Record<string, OfClass>;

const WORDS = { precision: 'precision', recall: 'recall', f1: 'F1', jaccard: 'Jaccard index' };

/** A class with no right answer scores 0, also where there is nothing to divide by. */
function scoreClass(ofClass: OfClass, { recall, support, predicted }: ClassScores): number {
  return recall && ofClass(recall * support, support, predicted);
}

type Averages<Name extends string> = Record<`${Name}_${'macro' | 'micro' | 'weighted'}`, Metric>;

/** The macro, micro and weighted averages. They cover every class, even when there are two and one is the positive. */
export function averagesOf<Name extends keyof typeof OF_CLASS>(name: Name): Averages<Name> {
  const [ofClass, word] = [OF_CLASS[name], WORDS[name]];
  const common = { task: 'classification', needs: 'predictions', sklearn: { function: `${name}_score` } } as const;
  const macro: Metric = {
    ...common,
    label: `Macro ${word}`,
    // Macro recall is balanced accuracy, and weighted recall is accuracy.
    thresholdGoal: name === 'recall' ? 'balanced_accuracy' : 'f1_macro',
    summary: `The ${word} of each class, averaged so that a rare class counts as much as a common one. 1 is perfect.`,
    score: (rows) => mean(rows.seenClasses.map((scores) => scoreClass(ofClass, scores))),
  };
  const micro: Metric = {
    ...common,
    label: `Micro ${word}`,
    thresholdGoal: 'accuracy',
    summary: `The ${word} of all the classes’ rows pooled. It ${name === 'jaccard' ? 'ranks models as accuracy does' : 'equals accuracy'}.`,
    score({ confusion, perClass }) {
      const total = sum(perClass.map(({ support }) => support));
      return ofClass(sum(confusion.map((row, k) => row[k])), total, total);
    },
  };
  const weighted: Metric = {
    ...common,
    label: `Weighted ${word}`,
    thresholdGoal: name === 'recall' ? 'accuracy' : 'f1_weighted',
    summary: `The ${word} of each class, averaged by its number of rows, so that common classes count most. 1 is perfect.`,
    score: ({ perClass }) =>
      mean(
        perClass.map((scores) => scoreClass(ofClass, scores)),
        perClass.map(({ support }) => support),
      ),
  };
  return { [`${name}_macro`]: macro, [`${name}_micro`]: micro, [`${name}_weighted`]: weighted } as Averages<Name>;
}

export const jaccard: Metric = {
  label: 'Jaccard index',
  task: 'classification',
  needs: 'predictions',
  thresholdGoal: 'f1',
  sklearn: { function: 'jaccard_score' },
  summary:
    'Of the rows that are positive or were predicted so, the share that are both (averaged over classes when there are more than two). 1 is perfect.',
  ofPositiveClass: true,
  score: (rows) => mean(rows.judgedClasses.map((scores) => scoreClass(OF_CLASS.jaccard, scores))),
};
