import { DEFAULT_TEST_SHARE } from '../../../learn/evaluation/splits';
import type { ColumnType } from '../../../table/table';
import { labelOfBoolean } from '../../../experiment/pipeline/parse';
import type { CvSpec, RowFilter, SplitSpec } from '../../../experiment/pipeline/pipeline';
import { hasNoTestRows, type TimeOrder } from '../../../experiment/pipeline/validation-spec';
import type { Run } from '../../../experiment/record/run';
import type { Labels } from './labels';
import { call, define, type Expr, inline, literal, type Statement, text } from './syntax';

/** A function that keeps the rows with a target that pass the filter, and prepares their target. */
export function usableRowsFunction({ record, pipeline }: Run, labels: Labels, numerals: ReadonlySet<string>): string {
  const typeOf = (name: string) => record.data.columns.find((column) => column.name === name)!.type;
  const target = 'table[TARGET]';
  const transform = record.target_transform;
  const prepared = transform ? `np.${transform}(${target})` : record.classes.length ? labels.convert(target) : target;
  return define('usable_rows(table)', [
    ...pipeline.data.filter.map(
      (filter) => `table = table[${condition(filter, typeOf(filter.column), numerals.has(filter.column))}]`,
    ),
    ...(prepared === target
      ? ['return table.dropna(subset=[TARGET])']
      : ['table = table.dropna(subset=[TARGET])', `return table.assign(**{TARGET: ${prepared}})`]),
  ]);
}

function condition({ column, op, value }: RowFilter, type: ColumnType, isNumerals: boolean): string {
  const cells = `table[${text(column)}]`;
  if (value === null) return `${cells}.${op === '==' ? 'isna' : 'notna'}()`;
  if (type === 'numeric') return `${cells} ${op} ${Number(value)}`;
  if (type === 'date') return `${cells} ${op} pd.Timestamp(${text(String(value).replace(/Z$/, ''))})`;
  if (typeof value === 'number') return `pd.to_numeric(${cells}, errors="coerce") ${op} ${value}`;
  const label = typeof value === 'boolean' ? labelOfBoolean(value) : value;
  return `${cells}${isNumerals ? '.map(str, na_action="ignore")' : ''} ${op} ${text(label)}`;
}

/** A function that returns the training and test rows, or None for no test rows. `readTest` names the function that reads a separate test file. */
export function splitFunction({ record, pipeline }: Run, readTest: string): string {
  const { data, split } = pipeline;
  const stratify = record.classes.length ? 'table[TARGET]' : undefined;
  const random_state = String(split.seed);
  return define('split_rows()', [
    'table = usable_rows(read_table(DATA))',
    data.drop_duplicates && 'table = table.drop_duplicates([*features_of(table), TARGET])',
    record.data.left_out_rows.sampled > 0 && [
      'table, _ = ',
      call('train_test_split', ['table'], { train_size: String(split.sample), stratify, random_state }),
    ],
    split.order !== undefined && `table = ${sortedInTime(split.order)}`,
    ...(hasNoTestRows(split)
      ? ['train, test = table, None']
      : split.path === undefined
        ? holdOut(split, split.stratify === false ? undefined : stratify)
        : [`train, test = table, usable_rows(${readTest}(TEST_DATA))`]),
    ...(split.undersample ? undersample(split.undersample.seed) : []),
    'return train, test',
  ]);
}

function sortedInTime(order: TimeOrder): string {
  if (order === true) return 'table.sort_index()';
  return `table.sort_values(${inline(literal(order))}, kind="stable"${Array.isArray(order) ? ', key=months_in_order' : ''})`;
}

function holdOut(split: SplitSpec, stratify: string | undefined): Statement[] {
  const sizes = {
    test_size: (split.test_size ?? (split.train_size === undefined ? DEFAULT_TEST_SHARE : undefined))?.toString(),
    train_size: split.train_size?.toString(),
  };
  const random_state = String(split.seed);
  const splitter: Statement = ['splitter = ', call('GroupShuffleSplit', ['1'], { ...sizes, random_state })];
  if (split.order !== undefined) {
    const cut: Statement = ['train, test = ', call('train_test_split', ['table'], { ...sizes, shuffle: 'False' })];
    const latest = 'train, test = table.iloc[-len(train) - len(test) : -len(test)], table.iloc[-len(test) :]';
    const inTime = sizes.test_size && sizes.train_size ? [cut, latest] : [cut];
    if (split.group === undefined) return inTime;
    return [
      ...inTime,
      splitter,
      `known, new = (table.index[rows] for rows in next(splitter.split(table, groups=table[${text(split.group)}])))`,
      'train, test = train[train.index.isin(known)], test[test.index.isin(new)]',
    ];
  }
  if (split.group === undefined)
    return [['train, test = ', call('train_test_split', ['table'], { ...sizes, stratify, random_state })]];
  return [
    splitter,
    `train, test = (table.iloc[rows] for rows in next(splitter.split(table, groups=table[${text(split.group)}])))`,
  ];
}

function undersample(seed: number): Statement[] {
  return [
    'smallest = train[TARGET].value_counts().min()',
    `train = pd.concat(
    resample(rows, replace=False, n_samples=smallest, random_state=${seed}) if len(rows) > smallest else rows
    for _, rows in train.groupby(TARGET)
)`,
  ];
}

/** A function that lists the folds of the training rows. */
export function foldsFunction({ record, pipeline: { split } }: Run, cv: CvSpec): string {
  const stratified = record.classes.length && cv.stratify !== false ? 'Stratified' : '';
  const n_splits = String(cv.folds);
  const shuffled = (random_state: string) => (cv.shuffle || cv.repeats > 1 ? { shuffle: 'True', random_state } : {});
  const listFolds = (splitter: Expr, more = ''): Statement[] => [
    ['splitter = ', splitter],
    `return list(splitter.split(train, train[TARGET]${more}))`,
  ];
  const groups = split.group === undefined ? '' : `, train[${text(split.group)}]`;
  const body = (): Statement[] => {
    if (cv.kind === 'leave-one-out') return listFolds(groups ? 'LeaveOneGroupOut()' : 'LeaveOneOut()', groups);
    if (cv.kind === 'shuffle-split') {
      const sizes = { test_size: cv.test_size?.toString(), train_size: cv.train_size?.toString() };
      const settings = { n_splits, ...sizes, random_state: String(cv.seed) };
      return listFolds(call(`${groups ? 'Group' : stratified}ShuffleSplit`, [], settings), groups);
    }
    if (split.order !== undefined && groups) {
      return [
        `in_time = ${inline(call('TimeSeriesSplit', [], { n_splits }))}.split(train)`,
        `apart = ${inline(call('GroupKFold', [], { n_splits }))}.split(train, train[TARGET]${groups})`,
        'return [tuple(map(np.intersect1d, *pair)) for pair in zip(in_time, apart)]',
      ];
    }
    if (split.order !== undefined) return listFolds(call('TimeSeriesSplit', [], { n_splits }));
    if (split.group === undefined) {
      const repeated = { n_splits, n_repeats: String(cv.repeats), random_state: String(cv.seed) };
      return listFolds(
        cv.repeats > 1
          ? call(`Repeated${stratified}KFold`, [], repeated)
          : call(`${stratified}KFold`, [], { n_splits, ...shuffled(String(cv.seed)) }),
      );
    }
    const splitter = (seed: string) => call(`${stratified}GroupKFold`, [], { n_splits, ...shuffled(seed) });
    if (cv.repeats === 1) return listFolds(splitter(String(cv.seed)), groups);
    return [
      `splitter = ${inline(splitter(`np.random.RandomState(${cv.seed})`))}`,
      `return [fold for _ in range(${cv.repeats}) for fold in splitter.split(train, train[TARGET]${groups})]`,
    ];
  };
  return define('make_folds(train)', body());
}
