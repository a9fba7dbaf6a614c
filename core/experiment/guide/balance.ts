import type { Column } from '../../table/table';
import { classCounts, type Dataset } from '../dataset/dataset';
import { soloSkills } from './measures/solo-skill';

/** Classes are imbalanced when the commonest has this many times the rows of the rarest: 80% against 20%, for two. */
const IMBALANCE_RATIO = 4;

/** Nearer to even than 60% against 40%, any model that has learned something names both classes. */
const UNEVEN_RATIO = 1.5;

export interface Balance {
  /** Indexes of classes. */
  readonly rarest: number;
  readonly commonest: number;
  readonly isImbalanced: boolean;
}

/** Of equally rare classes the last is taken, which is also the default positive class. */
export function balanceOf(counts: readonly number[]): Balance {
  const fewest = Math.min(...counts.filter((count) => count > 0));
  const most = Math.max(...counts);
  return {
    rarest: counts.lastIndexOf(fewest),
    commonest: counts.indexOf(most),
    isImbalanced: most >= IMBALANCE_RATIO * fewest,
  };
}

/**
 * Whether a model that is left alone may only ever name the commonest class. A model names another only on evidence
 * that outweighs the odds against it. A column that is right on 65% of each of two classes multiplies the odds by
 * 65 / 35, which does not overturn 78 to 22.
 */
export function isOutweighed(dataset: Dataset, features: readonly Column[]): boolean {
  const [most, next] = classCounts(dataset).sort((a, b) => b - a);
  if (!(most >= UNEVEN_RATIO * next)) return false;
  const skillOf = soloSkills(dataset);
  const strengthOf = (skill: number): number => (1 + (dataset.classes.length - 1) * skill) / (1 - skill);
  return features.every((column) => strengthOf(skillOf(column)) < most / next);
}

const AFFIRMATIVE = /^(true|t|yes|y|1)$/i;
/** Up to twice the other's rows. Past that, the rarer class is the one worth finding, whatever it is called. */
const NEARLY_BALANCED = 2;

/** The class that the guide makes positive: "yes" or the like unless it is much the commoner, and else the rarer. */
export function likelyPositive(dataset: Dataset): string | undefined {
  const { classes } = dataset;
  if (classes.length !== 2) return undefined;
  const counts = classCounts(dataset);
  const { rarest, commonest } = balanceOf(counts);
  const isYesNearlyEven = AFFIRMATIVE.test(classes[commonest]) && counts[commonest] <= NEARLY_BALANCED * counts[rarest];
  return classes[isYesNearlyEven && !AFFIRMATIVE.test(classes[rarest]) ? commonest : rarest];
}
