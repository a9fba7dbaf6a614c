import type { Fix } from '../../../foundation/base/json-edits';
import { countOf, quote } from '../../../foundation/base/text';
import { asCoded, findColumn, isCoded, takeNumbers, type NumberColumn } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { roleOf, wordsOf } from '../../guide/column-roles';
import { mean, variance } from '../../../foundation/numeric/summary';
import type { Pipeline } from '../../pipeline/pipeline';
import { rowsByCode } from '../../../learn/evaluation/strata';
import { shareBetween } from '../../guide/measures/association';
import { outOfFoldOf, standIn, type Evidence, type Observation, type TableCheck } from '../check';
import { admitColumns, forgetColumns, stepsNaming } from '../edits';
import { traitsOfStep } from '../../../learn/steps/registry';

/** A code has few values, and these rows show them all. */
const SAMPLE_ROWS = 5000;
/** Without a telling name, a code has at most this many values, each with enough rows to have a mean target. */
const FEW_VALUES = 30;
const ROWS_PER_VALUE = 10;
/** With many classes, one of them would zigzag in some column by chance alone. */
const MOST_CLASSES = 5;

/** Last words of a name that say "label" and not "amount". */
const CODE_WORDS = new Set(
  'id code cd zip zipcode postcode postal type category cat kind region district state country city store shop branch department dept subclass colour color'.split(
    ' ',
  ),
);

const AMOUNT_WORDS = new Set('age days years hours minutes duration dose price amount count'.split(' '));

/** The share of what the leader leaves unexplained that the column's values, taken as labels, must account for. */
const LEAST_UNEXPLAINED = 0.01;

/** Fires for whole numbers that look like labels, such as `region` 1 to 9, if a category would score better. */
export const numericCategory: TableCheck = {
  code: 'numeric-category',
  explanation:
    'Read as a number, code 4 is twice code 2 and lies between 3 and 5. If the values are only labels, a model does better with each as a category of its own.',
  scan({ pipeline, dataset }) {
    const declared = new Set(pipeline.data.types.map(([name]) => name));
    return dataset.train.features.columns.flatMap((column) => {
      const { name } = column;
      if (isCoded(column) || column.type === 'date' || declared.has(name)) return [];
      const clue = clueThatItIsACode(column, dataset);
      const traits = stepsNaming(pipeline, name).map(traitsOfStep);
      const isDealtWith = traits.some((step) => step.encodesCategories || step.consumesColumns);
      if (!clue || roleOf(column) || isDealtWith) return [];
      return {
        severity: 'info',
        title: `${quote(name)} may be a category`,
        message: `${quote(name)} ${clue}.`,
        columns: [name],
        setting: ['data'],
        fixes: [treatAsCategory(pipeline, name)],
      };
    });
  },
  async review(seen, evidence) {
    const model = standIn(evidence);
    const broken = evidence.open('outlier').flatMap(({ columns }) => columns);
    const worthwhile: Observation[] = [];
    for (const observation of seen) {
      const [name] = observation.columns!;
      if (broken.includes(name) || !errsByValue(evidence, name)) continue;
      worthwhile.push(...(model ? await evidence.fixTrials.weigh(observation, model) : [observation]));
    }
    return worthwhile;
  },
};

/** If the leader's out-of-fold errors are alike for every value, a category has nothing to add. True where they are unknown. */
function errsByValue(evidence: Evidence, name: string): boolean {
  const { train, classes } = evidence.dataset;
  const predicted = outOfFoldOf(evidence, evidence.leader);
  if (!predicted) return true;
  const { rows, values, probabilities } = predicted;
  const { codes } = asCoded(findColumn(train.features, name)!);
  const groups = rowsByCode(rows.map((position) => codes[train.rows[position]] + 1));
  const errorsOf = (k: number): Float64Array =>
    values.map(
      (value, i) => Number(train.y[rows[i]] === k) - (probabilities?.[i * classes.length + k] ?? Number(value === k)),
    );
  const errors = classes.length
    ? [...classes.keys()].slice(0, MOST_CLASSES).map(errorsOf)
    : [values.map((value, i) => train.y[rows[i]] - value)];
  return errors.some((own) => shareBetween(groups, own) >= LEAST_UNEXPLAINED);
}

interface Level {
  readonly value: number;
  readonly targets: number[];
}

function clueThatItIsACode({ name, values }: NumberColumn, { train, classes }: Dataset): string | undefined {
  const sample = takeNumbers(values, train.rows.subarray(0, SAMPLE_ROWS));
  const byValue = new Map<number, number[]>();
  for (const [row, value] of sample.entries()) {
    if (Number.isNaN(value)) continue;
    if (!Number.isInteger(value)) return undefined;
    if (!byValue.has(value)) byValue.set(value, []);
    byValue.get(value)!.push(train.y[row]);
  }
  const levels = [...byValue].map(([value, targets]) => ({ value, targets })).sort((a, b) => a.value - b.value);
  if (levels.length < 3 || levels.length > sample.length / 3) return undefined;

  const holds = `holds ${countOf(levels.length, 'different whole number')} from ${levels[0].value} to ${levels.at(-1)!.value}`;
  if (CODE_WORDS.has(wordsOf(name).at(-1) ?? '')) return `${holds}, and its name suggests a code`;
  const isAmount = wordsOf(name).some((word) => AMOUNT_WORDS.has(word));
  if (isAmount || levels.length > Math.min(FEW_VALUES, sample.length / ROWS_PER_VALUE)) return undefined;
  if (areScattered(levels)) return `${holds}, with wide and uneven gaps between them`;
  if (classes.length > MOST_CLASSES) return undefined;
  const outcomes = classes.length ? classes.map((_, k) => (y: number) => Number(y === k)) : [Number];
  return outcomes.some((outcome) => zigzags(levels, outcome))
    ? `${holds}, and the target jumps up and down from one to the next`
    : undefined;
}

/** As 101, 102 and 530 are, with all of them common. A rating fills its range, and an amount has rare values. */
function areScattered(levels: readonly Level[]): boolean {
  const gaps = levels.slice(1).map(({ value }, index) => value - levels[index].value);
  const areCommon = levels.every(({ targets }) => targets.length >= ROWS_PER_VALUE);
  return areCommon && mean(gaps) >= 20 && Math.max(...gaps) >= 10 * Math.min(...gaps);
}

/** Whether the target's mean makes large steps that change direction twice, which no trend or single bend does. */
function zigzags(levels: readonly Level[], outcome: (y: number) => number): boolean {
  const groups = levels
    .filter(({ targets }) => targets.length >= ROWS_PER_VALUE)
    .map(({ targets }) => targets.map(outcome));
  const spread = Math.sqrt(variance(groups.flat()));
  const directions = groups.slice(1).flatMap((group, index) => {
    const step = mean(group) - mean(groups[index]);
    const error = spread * Math.sqrt(1 / group.length + 1 / groups[index].length);
    return Math.abs(step) > Math.max(3 * error, 0.4 * spread) ? [Math.sign(step)] : [];
  });
  return directions.filter((direction, index) => index > 0 && direction !== directions[index - 1]).length >= 2;
}

function treatAsCategory(pipeline: Pipeline, name: string): Fix {
  return {
    title: `Treat ${quote(name)} as a category`,
    edits: [
      { op: 'set', path: ['data', 'types', name], value: 'categorical' },
      ...forgetColumns(pipeline, [name]),
      ...admitColumns(pipeline, { coded: [{ name }] }),
    ],
  };
}
