import { profileColumn } from '../../table/profile';
import { isCoded, type Column, type NumberColumn } from '../../table/table';
import type { StepJson } from '../pipeline/schema';

const DAY_MS = 86_400_000;
/** One-hot columns for a whole table, shared out among its categorical columns. */
const ONE_HOT_COLUMNS = 600;
const LEAST_CATEGORIES = 10;
const MOST_CATEGORIES = 100;

/**
 * The steps for each kind of model. Imputers are there even when the table has no gaps, because new data may.
 * `leading` come first; when they are the user's own, the columns that they leave are unknown, so every kind is provided for.
 */
export function defaultSteps(
  features: readonly Column[],
  leading: readonly StepJson[],
  areUsersOwn: boolean,
): Record<'scaled' | 'trees', StepJson[]> {
  const dates = features.filter((column): column is NumberColumn => column.type === 'date');
  const coded = features.filter(isCoded);
  const start = [...leading, ...(dates.length ? [{ type: 'DateParts', params: { parts: datePartsOf(dates) } }] : [])];
  const hasCategories = coded.length > 0 || areUsersOwn;
  const hasNumbers = features.length > coded.length || leading.length > 0;
  const hasGaps = features.some((column) => !isCoded(column) && column.values.includes(NaN));

  const isSplit = ({ name }: Column): boolean =>
    leading.some(({ type, columns }) => type === 'SplitColumn' && [columns].flat().includes(name));
  const most = Math.max(LEAST_CATEGORIES, Math.min(MOST_CATEGORIES, Math.floor(ONE_HOT_COLUMNS / coded.length)));
  const isWide = coded.some((column) => !isSplit(column) && profileColumn(column).distinct > most);
  const numbers: StepJson[] = [
    {
      type: 'SimpleImputer',
      columns: 'numeric',
      params: { strategy: 'median', ...(hasGaps && { add_indicator: true }) },
    },
    { type: 'StandardScaler' },
  ];
  const oneHot = { type: 'OneHotEncoder', ...(isWide && { params: { max_categories: most } }) };
  return {
    scaled: [...start, ...(hasNumbers ? numbers : []), ...(hasCategories ? [oneHot] : [])],
    trees: [...start, ...(hasCategories ? [{ type: 'OrdinalEncoder' }] : [])],
  };
}

function datePartsOf(dates: readonly NumberColumn[]): string[] {
  const hasTimes = dates.some(({ values }) => values.some((time) => time % DAY_MS > 0));
  return ['year', 'month', 'day', 'weekday', ...(hasTimes ? ['hour'] : [])];
}
