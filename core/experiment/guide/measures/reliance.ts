// How much of a score rests on a few columns.
import type { Fold } from '../../../learn/evaluation/folds';
import { takeIntegers, type Column } from '../../../table/table';
import type { Dataset, Remember } from '../../dataset/dataset';
import type { SplitSpec } from '../../pipeline/pipeline';
import { SmallForest, FOREST_ROWS, formatForestScore, type ForestMetric } from './small-forest';
import { measureOnce, namesOfColumns } from './remember';
import { samplePositions } from './samples';

/** The forest's scores with and without some columns. Plain data. */
export interface Reliance {
  readonly columns: readonly string[];
  readonly metric: ForestMetric;
  readonly with: number;
  readonly without: number;
}

export interface Setting {
  readonly dataset: Dataset;
  readonly split: SplitSpec;
  readonly remember?: Remember;
}

/** A user can check three columns. A score that needs more is unlikely to be one leak. */
const MOST_CARRIERS = 3;
/** A few columns are as good as all if they come this near in skill, which allows for a small forest's noise. */
const SLACK = 0.03;
/** A forest that falls short of this has not found what the run found, and can say nothing of it. */
const LEAST_SKILL = 0.85;

/** `others` are the features that stay either way. Undefined where the sample leaves a score undefined. */
export async function relianceOn(
  setting: Setting,
  columns: readonly Column[],
  others: readonly Column[],
): Promise<Reliance | undefined> {
  const measure = async (): Promise<Reliance | null> => {
    const { forest, folds } = forestFor(setting.dataset);
    const [whole, rest] = [await forest.validate([...columns, ...others], folds), await forest.validate(others, folds)];
    if (Number.isNaN(whole.score + rest.score)) return null;
    return { columns: namesOfColumns(columns), metric: forest.metric, with: whole.score, without: rest.score };
  };
  return (await once(setting, ['reliance', namesOfColumns(columns), namesOfColumns(others)], measure)) ?? undefined;
}

/** The names of the fewest features, three at most, that score as well as all of them. Empty where there are none such. */
export function findCarriers(setting: Setting): Promise<string[]> {
  const features = setting.dataset.train.features.columns;
  return once(setting, ['carriers', namesOfColumns(features)], async () => {
    const { forest, folds } = forestFor(setting.dataset);
    const ranked = await forest.byImportance(features, folds.at(-1)!);
    const whole = await forest.validate(features, folds);
    const skills: number[] = [];
    for (let count = 1; count <= Math.min(MOST_CARRIERS, ranked.length); count++)
      skills.push((await forest.validate(ranked.slice(0, count), folds)).skill);
    const needed = Math.max(LEAST_SKILL, Math.max(whole.skill, ...skills) - SLACK);
    return namesOfColumns(ranked.slice(0, skills.findIndex((skill) => skill >= needed) + 1));
  });
}

export function describeReliance({ columns, metric, ...scores }: Reliance): string {
  const them = columns.length > 1 ? 'them' : 'it';
  return `A small forest scores ${formatForestScore(scores.with, metric)} with ${them}, and ${formatForestScore(scores.without)} without.`;
}

function once<T>({ dataset, split, remember }: Setting, details: unknown[], measure: () => Promise<T>): Promise<T> {
  return measureOnce(dataset, [...details, split.group, split.order], measure, remember);
}

/** Validated as the run is. Under `split.order` the training rows are already in time order. */
function forestFor(dataset: Dataset): { forest: SmallForest; folds: Fold[] } {
  const { times, groups } = dataset.train;
  const positions = samplePositions(dataset, FOREST_ROWS);
  const forest = new SmallForest(dataset, positions);
  if (times) return { forest, folds: forest.forwardFolds() };
  const grouped = groups ? forest.groupedFolds(takeIntegers(groups, positions)) : [];
  return { forest, folds: grouped.length ? grouped : forest.shuffledFolds() };
}
