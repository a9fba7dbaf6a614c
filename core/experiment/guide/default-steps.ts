import { sum } from '../../foundation/numeric/summary';
import { blursInSinglePrecision } from '../../learn/models/column-sizes';
import { traitsOfStep } from '../../learn/steps/registry';
import type { CodedColumn, Column, NumberColumn } from '../../table/table';
import type { Effort } from '../pipeline/pipeline';
import type { StepJson } from '../pipeline/schema';
import type { TableSize } from './budget';
import { type FeatureKinds, kindsOf } from './feature-kinds';
import { namesOfColumns } from './measures/remember';

/**
 * What a kind of model wants of the columns.
 * - `scaled`: complete, scaled and narrow, which suits any model. `smooth` adds splines, for a network.
 * - `sparse`: a column for every category and every piece of a word, for a linear model. `curved` adds splines.
 * - `encoded`: numbers, with their gaps, for trees. For boosting, `mixed` leaves the categories of a few labels as they
 *   are, and `native` those of a few dozen.
 */
export type InputKind = 'scaled' | 'smooth' | 'sparse' | 'curved' | 'encoded' | 'mixed' | 'native';

export interface Input {
  readonly steps: StepJson[];
  /** About how many numbers a row has after them, not counting a sparse column's zeros. */
  readonly width: number;
  /** Whether the table has nothing for which these steps differ from another kind's. */
  readonly isSpare?: boolean;
}

interface Scale extends Pick<TableSize, 'rows' | 'classes'> {
  readonly effort: Effort;
}

const DAY_MS = 86_400_000;
/** One-hot columns for a whole table, shared out among its categories. A sparse model pays only for the ones in a row. */
const ONE_HOT_COLUMNS = { scaled: 600, sparse: 20_000 };
/** However many columns share them, each keeps its commonest labels. */
const LEAST_CATEGORIES = 10;
/** A category with more labels is also target-encoded for trees, which would need many splits to sort its codes. */
const FEW_LEVELS = 10;
/** A target encoding gives a column for each class, so with more it would crowd out the other columns. */
const MOST_CLASSES_TO_ENCODE = 6;
/** In rows: how strongly a rare label's mean is drawn to the overall one. A class tells less than a number does. */
const SMOOTHING = { classification: 5, regression: 2 };
/** Pairs of labels repeat only in a long table, and nine columns already make 36 pairs. */
const COMBINED = { leastRows: 2000, mostColumns: 9 };
/** Characters of text in a table, past which whole words are read in place of their pieces, at a tenth of the cost. */
const MOST_CHARACTERS = 1_500_000;
/** Shared among the texts. It bounds the cost of their decomposition, and loses only the rarest terms. */
const MOST_TERMS = 20_000;
/** scikit-learn's default. Each number becomes seven more columns, so a table of many numbers gets no splines. */
const SPLINE_KNOTS = 5;
const MOST_SPLINED = 30;

/** The step, unless it has no columns. */
function on(columns: readonly Pick<Column, 'name'>[], type: string, more: Omit<StepJson, 'type'> = {}): StepJson[] {
  return columns.length ? [{ type, columns: namesOfColumns(columns), ...more }] : [];
}

/** Imputers are there even when the table has no gaps, because new data may. */
function numberSteps({ numbers, dates }: FeatureKinds): StepJson[] {
  const hasGaps = [...numbers, ...dates].some(({ values }) => values.includes(NaN));
  const params = { strategy: 'median', ...(hasGaps && { add_indicator: true }) };
  return [{ type: 'SimpleImputer', columns: 'numeric', params }, { type: 'StandardScaler' }];
}

function dateSteps(dates: readonly NumberColumn[]): StepJson[] {
  const hasTimes = dates.some(({ values }) => values.some((time) => time % DAY_MS > 0));
  // The day on which a month or a quarter starts says nothing.
  const hasDays = dates.some(({ values }) => values.some((time) => new Date(time).getUTCDate() > 1));
  const parts = ['epoch', 'month', ...(hasDays || hasTimes ? ['day', 'weekday'] : []), ...(hasTimes ? ['hour'] : [])];
  return dates.length ? [{ type: 'DateParts', params: { parts } }] : [];
}

function oneHotStep(categories: FeatureKinds['categories'], allowed: number): StepJson {
  const most = Math.max(LEAST_CATEGORIES, Math.floor(allowed / categories.length));
  const isWide = sum(categories.map(({ levels }) => levels)) > allowed;
  // A label that occurs once teaches nothing of other rows.
  const hasLoners = categories.some(({ isText }) => isText);
  const params = { ...(hasLoners && { min_frequency: 2 }), ...(isWide && { max_categories: most }) };
  return { type: 'OneHotEncoder', ...((hasLoners || isWide) && { params }) };
}

function charactersPerRow({ levels }: CodedColumn): number {
  const read = levels.slice(0, 500);
  return sum(read.map((level) => level.length)) / read.length;
}

/** Pieces of words survive misspellings and need no dictionary of any language. */
function vectoriser(texts: readonly CodedColumn[], rows: number): { params: StepJson['params']; terms: number } {
  const characters = sum(texts.map(charactersPerRow));
  const byWords = characters * rows > MOST_CHARACTERS;
  const reading = byWords ? {} : { analyzer: 'char_wb', ngram_range: [1, 3] };
  const max_features = Math.floor(MOST_TERMS / Math.max(1, texts.length));
  return {
    params: { ...reading, min_df: 2, ...((byWords || texts.length > 2) && { max_features }), sublinear_tf: true },
    // A rough count of a row's terms: a word has six or seven characters, and each character starts two new pieces.
    terms: Math.round(characters * (byWords ? 0.15 : 2)),
  };
}

/** With 10 spare directions, these fill the decomposition's blocks of 8. */
const componentsFor = (rows: number): number => (rows < 1500 ? 6 : rows < 4000 ? 14 : 22);

/** The table, with the steps that several kinds of model share. */
interface Layout extends FeatureKinds, Scale {
  readonly splits: readonly StepJson[];
  readonly start: readonly StepJson[];
  /** Columns after `start`, before any is encoded. */
  readonly width: number;
  readonly many: FeatureKinds['categories'];
  /** Of a target encoding; 0 when there are too many classes for one. */
  readonly outputs: number;
  readonly reader: ReturnType<typeof vectoriser>;
}

function summaryOfTexts({ prose, titles, reader, rows }: Layout): Input {
  const texts = [...prose, ...titles];
  const n_components = componentsFor(rows);
  return {
    steps: [
      ...on(texts, 'TfidfVectorizer', { params: reader.params }),
      ...on(texts, 'TruncatedSVD', { params: { n_components, n_iter: 2 } }),
    ],
    width: n_components * texts.length,
  };
}

/** Counts the categories of many labels, and target-encodes those given. Each keeps its column. */
function measuresOf({ many, outputs, classes }: Layout, encoded: FeatureKinds['categories']): Input {
  const params = { smooth: SMOOTHING[classes ? 'classification' : 'regression'] };
  return {
    steps: [
      ...on(many, 'CountEncoder', { suffix: '_count' }),
      ...on(outputs ? encoded : [], 'TargetEncoder', { suffix: '_target', params }),
    ],
    width: many.length + outputs * encoded.length,
  };
}

function pairsOf({ many, outputs, rows, effort }: Layout, varied: FeatureKinds['categories']): Input {
  const isCombined = many.length >= 2 && outputs === 1 && rows >= COMBINED.leastRows;
  const paired = isCombined ? varied.toSorted((a, b) => b.levels - a.levels).slice(0, COMBINED.mostColumns) : [];
  const pairs = (paired.length * (paired.length - 1)) / 2;
  const isCounted = effort === 'thorough';
  return {
    steps: on(paired, 'CombinationEncoder', { params: { smooth: 2, ...(isCounted && { add_counts: true }) } }),
    width: isCounted ? 2 * pairs : pairs,
  };
}

function chain({ start, width }: Layout, ...parts: readonly (Input | StepJson[])[]): Input {
  return {
    steps: [...start, ...parts.flatMap((part) => (Array.isArray(part) ? part : part.steps))],
    width: width + sum(parts.map((part) => (Array.isArray(part) ? 0 : part.width))),
  };
}

function forTrees(layout: Layout): Record<'encoded' | 'mixed' | 'native', Input> {
  const { numbers, categories, many, prose, splits, width } = layout;
  const varied = categories.filter(({ levels, isMany }) => isMany || levels > FEW_LEVELS);
  const [pairs, measures, summary] = [pairsOf(layout, varied), measuresOf(layout, varied), summaryOfTexts(layout)];
  const codes = categories.length + splits.length > 0 ? [{ type: 'OrdinalEncoder' }] : [];
  const blurred = numbers.filter(({ values }) => blursInSinglePrecision(values));
  const encoded = chain(layout, on(blurred, 'StandardScaler'), pairs, measures, summary, codes);
  // Equal steps are fitted once for all their models, which matters when they are slow.
  const mixed = pairs.width + summary.width > 0 ? encoded : chain(layout, measures, on(varied, 'OrdinalEncoder'));
  // Where the words or the pairs are most of what there is to learn from, no model should go without them.
  const needsAll = 2 * (many.length + prose.length) > width || (prose.length > 0 && width < 3);
  const native = needsAll
    ? { ...encoded, isSpare: true }
    : chain(layout, measuresOf(layout, many), on([...many, ...prose], 'DropColumns'));
  return { encoded, mixed, native };
}

function forOthers(layout: Layout): Record<'scaled' | 'smooth' | 'sparse' | 'curved', Input> {
  const { numbers, categories, many, prose, titles, splits, start, reader } = layout;
  const hasNumbers = numbers.length + start.length > 0;
  const smoothable = numbers.filter(({ values }) => new Set(values.subarray(0, 500)).size > 2 * SPLINE_KNOTS);
  const splined = smoothable.length <= MOST_SPLINED ? smoothable : [];
  const splines = {
    steps: on(splined, 'SplineTransformer', { suffix: '_curve', params: { knots: 'quantile', n_knots: SPLINE_KNOTS } }),
    width: splined.length * (SPLINE_KNOTS + 2),
  };

  const few = categories.filter(({ isMany }) => !isMany);
  const summary = summaryOfTexts(layout);
  const indicators = {
    steps: few.length + splits.length > 0 ? [oneHotStep(few, ONE_HOT_COLUMNS.scaled)] : [],
    width: Math.min(ONE_HOT_COLUMNS.scaled, sum(few.map(({ levels }) => levels - 1))),
  };
  const spent = many.filter(({ name }) => !titles.some((title) => title.name === name));
  const narrow = [
    measuresOf(layout, many),
    summary,
    on(spent, 'DropColumns'),
    hasNumbers || many.length + summary.width > 0 ? numberSteps(layout) : [],
  ];
  const scaling = hasNumbers ? numberSteps(layout) : [];
  const wide = [
    { steps: on(prose, 'TfidfVectorizer', { params: reader.params }), width: prose.length ? reader.terms : 0 },
    categories.length + splits.length > 0 ? [oneHotStep(categories, ONE_HOT_COLUMNS.sparse)] : [],
  ];
  return {
    scaled: chain(layout, ...narrow, indicators),
    smooth: chain(layout, ...narrow, splines, indicators),
    sparse: chain(layout, scaling, ...wide),
    curved: { ...chain(layout, scaling, splines, ...wide), isSpare: splined.length === 0 },
  };
}

/** The steps for each kind of model. `splits` take compound columns apart, and come first. */
export function defaultSteps(
  features: readonly Column[],
  splits: readonly StepJson[],
  scale: Scale,
): Record<InputKind, Input> {
  const isSplit = ({ name }: Column): boolean =>
    splits.some(({ type, columns }) => traitsOfStep({ type }).consumesColumns && [columns].flat().includes(name));
  const kinds = kindsOf(features.filter((column) => !isSplit(column)));
  const { numbers, dates, categories, prose, titles } = kinds;
  const layout: Layout = {
    ...kinds,
    ...scale,
    splits,
    start: [...splits, ...dateSteps(dates)],
    // A date gives about four columns, and a compound column three.
    width: numbers.length + 4 * dates.length + categories.length + 3 * splits.length,
    many: categories.filter(({ isMany }) => isMany),
    outputs: scale.classes > MOST_CLASSES_TO_ENCODE ? 0 : scale.classes > 2 ? scale.classes : 1,
    reader: vectoriser([...prose, ...titles], scale.rows),
  };
  return { ...forTrees(layout), ...forOthers(layout) };
}

/** After the user's own steps, the columns that are left are unknown, so these provide for every kind and name none. */
export function stepsAfter(own: readonly StepJson[], features: readonly Column[]): Record<InputKind, Input> {
  const kinds = kindsOf(features);
  const words = {
    type: 'TfidfVectorizer',
    columns: { type: 'text' as const },
    params: { min_df: 2, max_features: 100 },
  };
  const start = [...own, ...dateSteps(kinds.dates), ...(kinds.prose.length ? [words] : [])];
  const width = features.length + 100 * kinds.prose.length;
  const scaled = {
    steps: [...start, ...numberSteps(kinds), oneHotStep(kinds.categories, ONE_HOT_COLUMNS.scaled)],
    width,
  };
  const scaling = kinds.numbers.some(({ values }) => blursInSinglePrecision(values))
    ? [{ type: 'StandardScaler' }]
    : [];
  const encoded = { steps: [...start, ...scaling, { type: 'OrdinalEncoder' }], width };
  const curved = { ...scaled, isSpare: true };
  return { scaled, smooth: scaled, sparse: scaled, curved, encoded, mixed: encoded, native: encoded };
}
