import type { ColumnFormat, CsvFormat, ReadNote, TableFormat, TypedFormat } from '../../../table/source';
import type { ColumnType } from '../../../table/table';
import { POOLED_LABEL } from '../../../table/typing/spellings';
import './reading-helpers';
import { call, define, dict, type Expr, inline, list, literal, type Statement, text } from './syntax';

/** How mlpipe read one file. */
export interface FileLayout {
  readonly format: TableFormat;
  readonly notes: readonly ReadNote[];
  readonly columns: readonly { readonly name: string; readonly type: ColumnType }[];
}

export interface ReadingNeeds {
  /** The columns that the experiment uses. The others stay as text. */
  readonly used: ReadonlySet<string>;
  /** Categorical columns whose labels are all numbers. */
  readonly numerals: ReadonlySet<string>;
}

/** Each column of the file, with its type if it is used. */
export function columnTypes({ columns }: FileLayout, { used }: ReadingNeeds): Expr {
  return dict(columns.map(({ name, type }) => [text(name), text(used.has(name) ? type : 'unused')]));
}

/** A function that reads a file as mlpipe did: as text first, so that pandas guesses nothing. */
export function readingFunction(name: string, constant: string, file: FileLayout, needs: ReadingNeeds): string {
  const { format, columns } = file;
  const formats = new Map(format.columns?.map((column) => [column.name, column]));
  const groups = new Map<string, string[]>();
  for (const column of columns.filter((column) => needs.used.has(column.name))) {
    const conversion = conversionOf(column.type, formats.get(column.name) ?? column, format, needs);
    if (conversion) groups.set(conversion, [...(groups.get(conversion) ?? []), column.name]);
  }
  const conversions = [...groups].flatMap(([conversion, names]): Statement[] => {
    const { type } = columns.find((column) => column.name === names[0])!;
    const ofType = columns.filter((column) => column.type === type && needs.used.has(column.name));
    const byType = `[name for name, kind in ${constant}.items() if kind == "${type}"]`;
    return [
      `for name in ${names.length === ofType.length ? byType : inline(literal(names))}:`,
      `    table[name] = ${conversion}`,
    ];
  });
  const used = (format.columns ?? []).filter((column) => needs.used.has(column.name));
  const coded = used.filter((column) => column.na_label).map((column) => column.name);
  return define(`${name}(path)`, [
    '"""Reads a file with the layout and the types that mlpipe found."""',
    ...(format.kind ? readTyped(constant, format, file) : readCsv(constant, format, file)),
    'table = table.apply(clean_text)',
    format.kind === 'parquet' || format.kind === 'jsonl'
      ? undefined
      : 'table = table[table.ne("").any(axis="columns")]',
    ['missing = ', literal(format.missing)],
    coded.length > 0 ? `coded = table[${inline(literal(coded))}]` : undefined,
    'table = table.mask(table.isin(missing))',
    coded.length > 0 ? 'table[coded.columns] = table[coded.columns].mask(coded.eq("NA"), "NA")' : undefined,
    ...conversions,
    ...used.flatMap(regroupingOf),
    'return table',
  ]);
}

/** Where the table's columns stand among the file's. */
function positionsOf({ format, columns }: FileLayout): number[] {
  const skipped = format.skipped_columns ?? [];
  return [...Array(columns.length + skipped.length).keys()].filter((position) => !skipped.includes(position));
}

function readTyped(constant: string, format: TypedFormat, file: FileLayout): Statement[] {
  const positions = positionsOf(file).map((position) => position + (format.skip_columns ?? 0));
  const columns = positions.at(-1) === positions.length - 1 ? `range(len(${constant}))` : literal(positions);
  const naming = `table.columns = list(${constant})`;
  if (format.kind === 'parquet') {
    const read = call('read_parquet', ['path', columns], { annotated: format.annotated ? undefined : 'False' });
    return [['table = ', read], naming, ...(format.columns ?? []).map(extensionTypeOf)];
  }
  if (format.kind === 'jsonl') {
    const keys = format.keys ? literal(positions.map((position) => format.keys![position])) : constant;
    return [['table = ', call('read_json_lines', ['path', keys])], naming];
  }
  const sheet = format.filled_merges
    ? `read_merged_sheet(path, ${text(format.sheet!)}, ${format.skip_rows + (format.header_rows ?? Number(format.header))})`
    : `read_sheet(path, ${text(format.sheet!)})`;
  const first = format.skip_rows + (format.header ? 2 : 1);
  return [
    `table = ${sheet}.loc[${first}:${format.last_line ?? ''}]`,
    format.skipped_lines && ['table = ', call('table.drop', [literal(format.skipped_lines)], { errors: '"ignore"' })],
    ['table = ', call('table.reindex', [], { columns, fill_value: '""' })],
    naming,
  ];
}

/** Writes out pandas' periods and intervals, which Parquet holds as counts and pairs. */
function extensionTypeOf({ name, period, closed }: ColumnFormat): Statement {
  const column = `table[${text(name)}]`;
  if (period) return `${column} = period_starts(${column}, ${text(period)})`;
  return closed && `${column} = in_brackets(${column}, ${text(closed)})`;
}

function readCsv(constant: string, format: CsvFormat, file: FileLayout): Statement[] {
  const { notes, columns } = file;
  const positions = positionsOf(file);
  const encoding = text(format.encoding);
  const errors = notes.some(({ code }) => code === 'mixed-encoding') ? '"replace"' : undefined;
  const options = {
    sep: format.delimiter === ',' ? undefined : text(format.delimiter),
    header: format.header ? '0' : 'None',
    names: `list(${constant})`,
    usecols: positions.at(-1) === columns.length - 1 ? `range(len(${constant}))` : literal(positions),
    index_col: 'False',
    dtype: 'str',
    na_filter: 'False',
    skipinitialspace: format.delimiter === '\t' ? undefined : 'True',
  };
  // pandas counts rows where mlpipe counts lines, and wants a header as wide as the rows, so such lines are cut out first.
  const top = format.skip_rows + (notes.some(({ code }) => code === 'row-names') ? 1 : 0);
  if (top === 0 && !format.skipped_lines?.length && !format.last_line) {
    const decoding = {
      compression: format.compression && text(format.compression),
      encoding: format.encoding === 'utf-8' ? undefined : encoding,
      encoding_errors: errors,
    };
    return [['table = ', call('pd.read_csv', ['path'], { ...options, ...decoding })]];
  }
  const kept = [
    top > 0 && `number > ${top}`,
    format.last_line && `number <= ${format.last_line}`,
    format.skipped_lines?.length && 'number not in skipped',
  ].filter(Boolean);
  return [
    format.skipped_lines?.length ? ['skipped = ', call('set', [list(format.skipped_lines.map(String))])] : undefined,
    `with ${inline(call(format.compression ? 'gzip.open' : 'open', format.compression ? ['path', '"rt"'] : ['path'], { encoding, errors }))} as file:`,
    `    lines = [line for number, line in enumerate(file, 1) if ${kept.join(' and ')}]`,
    [
      'table = ',
      call('pd.read_csv', ['io.StringIO("".join(lines))'], {
        ...options,
        ...(top > format.skip_rows && { header: 'None' }),
      }),
    ],
  ];
}

/** Code that converts `table[name]`, if it needs converting. */
function conversionOf(type: ColumnType, own: ColumnFormat, file: TableFormat, needs: ReadingNeeds): string | undefined {
  const blanked = [...(own.strays ?? []), ...(own.missing ?? []).map(String)];
  const cells = blanked.length ? `table[name].mask(table[name].isin(${inline(literal(blanked))}))` : 'table[name]';
  const hasCommas = (own.decimal ?? file.decimal) === ',';
  if (type === 'numeric') {
    // A stored number has a point as text, whatever mark the cells that were typed as text have.
    const takesBothMarks = hasCommas && file.kind !== undefined && !own.decorated && !own.notation;
    const spelt = cells + respellingOf(own) + (takesBothMarks ? '.str.replace(",", ".")' : '');
    const written = numbersOf(spelt, own, hasCommas && !takesBothMarks);
    const isRescaled = own.percent === 'points' ? file.kind === 'xlsx' : own.percent && own.unit === '%';
    const values = isRescaled
      ? `on_one_scale(${written}, table[name], fractions=${own.percent === 'fractions' ? 'True' : 'False'})`
      : written;
    const codes = [...file.missing, ...(own.missing ?? [])]
      .map((word) => (word === '' ? NaN : Number(String(word).replace(',', '.'))))
      .filter(Number.isFinite);
    return codes.length ? `${values}.replace(${inline(literal(codes))}, np.nan)` : values;
  }
  if (type === 'date') {
    const order = { dmy: ', dayfirst=True', ymd: ', yearfirst=True', mdy: '' }[own.date_order ?? 'mdy'];
    const century = own.last_year ? `, last_year=${own.last_year}` : '';
    if (own.notation === 'epoch') return `pd.to_datetime(pd.to_numeric(${cells}), unit="ms")`;
    const days = own.notation === 'period' ? `first_days(${cells})` : cells;
    return `to_date(${own.local_time ? `without_zone(${days})` : days}${order}${century}${own.swapped ? ', swapped=True' : ''})`;
  }
  const labels = cells + respellingOf(own);
  if (own.labels === 'booleans') return `${labels}.replace({"(?i)^true$": "True", "(?i)^false$": "False"}, regex=True)`;
  if (needs.numerals.has(own.name)) return `to_numerals(${labels}${hasCommas ? '.str.replace(",", ".")' : ''})`;
  return labels === 'table[name]' ? undefined : labels;
}

/** A call that gives a test file's cells the spelling that they had in training. */
function respellingOf({ respelt }: ColumnFormat): string {
  return respelt
    ? `.replace(${inline(dict(respelt.map(([written, trained]) => [text(written), text(trained)])))})`
    : '';
}

function numbersOf(
  cells: string,
  { notation, unit = '', decorated, time_factors }: ColumnFormat,
  hasCommas: boolean,
): string {
  const decimal = hasCommas ? ', decimal=","' : '';
  const ofDay = notation === 'clock' ? ', of_day=True' : '';
  if (time_factors) return `to_new_time(${cells}${ofDay}, factors=(${time_factors.join(', ')}))`;
  if (notation === 'clock' || notation === 'duration') return `to_time(${cells}${ofDay})`;
  if (notation) return `to_amount(${cells}, ${text(unit)}${notation === 'scaled' ? ', scaled=True' : ''}${decimal})`;
  return decorated || hasCommas
    ? `to_number(${cells}${decimal})`
    : `pd.to_numeric(${cells}, errors="coerce").astype(float)`;
}

/** Merges a column's spellings, and pools its rare labels. */
function regroupingOf({ name, spellings, unpooled, labels }: ColumnFormat): Statement[] {
  const column = `table[${text(name)}]`;
  const asLabels = labels === 'numbers' ? `to_numerals(${column}).map(str, na_action="ignore")` : column;
  return [
    spellings && [`${column} = `, call('merge_spellings', [column, literal(spellings)])],
    unpooled && ['unpooled = ', literal(unpooled)],
    unpooled &&
      `${column} = ${asLabels}.where(lambda cells: cells.isna() | cells.isin(unpooled), ${text(POOLED_LABEL)})`,
  ];
}
