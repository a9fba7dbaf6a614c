import { profileColumn } from '../../table/profile';
import { isCoded, type Column, type CodedColumn, type NumberColumn } from '../../table/table';
import { holdsWords, wordsPerLevel } from './column-roles';

/** A table's features by what must be done to learn from them. A column of labels may be in several lists. */
export interface FeatureKinds {
  readonly numbers: readonly NumberColumn[];
  readonly dates: readonly NumberColumn[];
  /** Labels that repeat, with how many each has. */
  readonly categories: readonly {
    readonly name: string;
    readonly levels: number;
    readonly isMany: boolean;
    /** Whether most of them occur only once, as links do. */
    readonly isText: boolean;
  }[];
  /** Words that seldom repeat whole: messages, descriptions, people's names. */
  readonly prose: readonly CodedColumn[];
  /** Categories whose many labels share words, as job titles do. They are read both ways. */
  readonly titles: readonly CodedColumn[];
}

/** With more labels than this, most have too few rows for a tree to split them off one by one. */
const MANY_LEVELS = 60;
/** Words in the average label. Near two, most labels have several, which they can share with other labels. */
const WORDS_OF_A_TITLE = 1.8;
/** Each costs a decomposition in every fold. */
const MOST_TITLES = 3;

export function kindsOf(features: readonly Column[]): FeatureKinds {
  const coded = features.filter(isCoded);
  const prose = coded.filter((column) => column.type === 'text' && holdsWords(column));
  const labelled = coded.filter((column) => !prose.includes(column));
  const categories = labelled.map((column) => {
    const levels = profileColumn(column).distinct;
    const isText = column.type === 'text';
    return { name: column.name, levels, isMany: levels > MANY_LEVELS || isText, isText };
  });
  const titles = labelled
    .filter((column, at) => categories[at].isMany && holdsWords(column) && wordsPerLevel(column) >= WORDS_OF_A_TITLE)
    .toSorted((a, b) => b.levels.length - a.levels.length)
    .slice(0, MOST_TITLES);
  const ofType = (type: NumberColumn['type']) =>
    features.filter((column): column is NumberColumn => column.type === type);
  return { numbers: ofType('numeric'), dates: ofType('date'), categories, prose, titles };
}
