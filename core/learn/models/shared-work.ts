// What the families share in fitting a group of candidates at once.
import type { Threads } from '../../foundation/threads/job';
import type { Prediction } from '../evaluation/prediction';
import type { FitContext, GroupContext, Matrix, SharedWork, TrainingSet } from './model';

/** A key that is the same for candidates that differ only in the parameters named. */
export function keyWithout(params: object, ...names: string[]): string {
  const left = new Set([...names, 'n_jobs', 'verbose']);
  return JSON.stringify(Object.entries(params).filter(([name]) => !left.has(name)));
}

export function risingDistinct(numbers: readonly number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}

/** The indexes of the items, grouped by key in order of first appearance. */
export function groupIndexes<T>(items: readonly T[], keyOf: (item: T) => string): number[][] {
  const groups = new Map<string, number[]>();
  items.forEach((item, index) => {
    const key = keyOf(item);
    if (!groups.get(key)?.push(index)) groups.set(key, [index]);
  });
  return [...groups.values()];
}

/** Reports each candidate's prediction, and the warnings of its fit under its own number. */
export function reportEach<Candidate>(
  candidates: readonly Candidate[],
  context: GroupContext,
  predict: (candidate: Candidate, warn: FitContext['warn']) => Prediction,
): void {
  candidates.forEach((candidate, index) => {
    const prediction = predict(candidate, (message) => context.warn(index, message));
    context.done(index, prediction);
  });
}

/**
 * For boosting, where a longer run begins with every shorter one, so that a search over the parameter `length` fits once.
 * `predictAfter` fits the longest candidate, and predicts after each of a rising list of rounds.
 */
export function sharingRounds<Length extends string, P extends Readonly<Record<Length, number>>>(
  length: Length,
  predictAfter: (longest: P, rounds: number[], training: TrainingSet, held: Matrix, threads: Threads) => Prediction[],
): SharedWork<P> {
  return {
    isExact: true,
    groupKey: (params) => keyWithout(params, length),
    predictGroup(candidates, training, held, context) {
      const rounds = risingDistinct(candidates.map((params) => params[length]));
      const longest = candidates.find((params) => params[length] === rounds.at(-1))!;
      const predictions = predictAfter(longest, rounds, training, held, context.threads);
      reportEach(candidates, context, (params) => predictions[rounds.indexOf(params[length])]);
    },
  };
}
