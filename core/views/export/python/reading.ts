import type { ColumnFormat, CsvFormat, ReadNote } from '../../../table/source';
import type { ColumnType } from '../../../table/table';
import { call, define, dict, type Expr, inline, list, literal, type Statement, text } from './syntax';

/** How mlpipe read one file. */
export interface FileLayout {
  readonly format: CsvFormat;
  readonly notes: readonly ReadNote[];
  readonly columns: readonly { readonly name: string; readonly type: ColumnType }[];
}

export interface ReadingNeeds {
  /** The columns that the experiment uses. The others stay as text. */
  readonly used: ReadonlySet<string>;
  /** Categorical columns whose labels are all numbers. */
  readonly numerals: ReadonlySet<string>;
  /** Whether some label could be spelt in more than one way in Unicode. */
  readonly accents: boolean;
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
  const tidy = needs.accents ? '.str.normalize("NFC").str.replace("\\xa0", " ")' : '';
  return define(`${name}(path)`, [
    '"""Reads a file with the layout and the types that mlpipe found."""',
    ...readCsv(constant, file),
    `table = table.apply(lambda cells: cells${tidy}.str.strip())`,
    'table = table[table.ne("").any(axis="columns")]',
    ['missing = ', literal(format.missing)],
    'table = table.mask(table.isin(missing))',
    ...conversions,
    'return table',
  ]);
}

function readCsv(constant: string, { format, notes, columns }: FileLayout): Statement[] {
  const skipped = format.skipped_columns ?? [];
  const positions = [...Array(columns.length + skipped.length).keys()].filter(
    (position) => !skipped.includes(position),
  );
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
  if (top === 0 && !format.skipped_lines?.length) {
    const decoding = { encoding: format.encoding === 'utf-8' ? undefined : encoding, encoding_errors: errors };
    return [['table = ', call('pd.read_csv', ['path'], { ...options, ...decoding })]];
  }
  const kept = [top > 0 && `number > ${top}`, format.skipped_lines?.length && 'number not in skipped'].filter(Boolean);
  return [
    format.skipped_lines?.length ? ['skipped = ', call('set', [list(format.skipped_lines.map(String))])] : undefined,
    `with ${inline(call('open', ['path'], { encoding, errors }))} as file:`,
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
function conversionOf(type: ColumnType, own: ColumnFormat, file: CsvFormat, needs: ReadingNeeds): string | undefined {
  const cells = own.strays ? `table[name].mask(table[name].isin(${inline(literal(own.strays))}))` : 'table[name]';
  const hasCommas = (own.decimal ?? file.decimal) === ',';
  if (type === 'numeric') {
    const values =
      own.decorated || hasCommas
        ? `to_number(${cells}${hasCommas ? ', decimal=","' : ''})`
        : `pd.to_numeric(${cells}, errors="coerce").astype(float)`;
    const codes = file.missing
      .map((word) => (word === '' ? NaN : Number(word.replace(',', '.'))))
      .filter(Number.isFinite);
    return codes.length ? `${values}.replace(${inline(literal(codes))}, np.nan)` : values;
  }
  if (type === 'date') {
    const order = { dmy: ', dayfirst=True', ymd: ', yearfirst=True', mdy: '' }[own.date_order ?? 'mdy'];
    return `to_date(${cells}${order})`;
  }
  if (own.labels === 'booleans')
    return 'table[name].replace({"(?i)^true$": "True", "(?i)^false$": "False"}, regex=True)';
  if (needs.numerals.has(own.name)) return `to_numerals(table[name]${hasCommas ? '.str.replace(",", ".")' : ''})`;
  return undefined;
}
