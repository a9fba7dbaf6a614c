// The Python twins of the readers and of `core/table/cells`.
import { SCALES } from '../../../table/cells/amounts';
import { PERIOD_FORMS } from '../../../table/cells/periods';
import { supplyPython } from './library';

const scales = Object.entries(SCALES).map(([word, factor]) => `"${word}": ${factor.toExponential().replace('+', '')}`);
const periodForms = PERIOD_FORMS.map((form) => `        r"${form.replaceAll('(?<', '(?P<')}",`);

supplyPython({
  source: String.raw`
def to_amount(cells, unit, scaled=False, decimal="."):
    """Reads numbers that share a unit and, if scaled, words for thousands and millions."""
    scales = {${scales.slice(0, 6).join(', ')}}
    scales |= {${scales.slice(6).join(', ')}}
    parts = cells.str.extract(r"^(\D{0,5}?)([.,]?\d(?:[\d.,' ]*\d)?) ?(.*)$")
    sign = parts[0].str.replace(r"[^-−(]", "", regex=True)
    values, rest = to_number(sign + parts[1], decimal), parts[2]
    if scaled:
        pattern = rf"(?i)^({'|'.join(scales)})(?:(?<=lakh)s|(?<=crore)s)?(?![^\W\d]) ?"
        factors = rest.str.extract(pattern, expand=False).str.lower().map(scales)
        values = values.where(factors.isna(), (values * factors).map(lambda value: float(f"{value:.15g}")))
        rest = rest.str.replace(re.compile(pattern), "", regex=True)

    def key(words):
        return re.sub(r"(?<=[^\W\d]{2})s?\.?$", "", re.sub(r"\+ ?(?=[^\W\d])", "", words).lower())

    units = parts[0].str.strip(" -−+(") + rest.str.rstrip(")")
    return values.where(units.map(key, na_action="ignore").isin(["", key(unit)]))


def to_time(cells, of_day=False):
    """Reads durations in seconds, or times of day in hours."""
    names = ["d|days?", "h|hrs?|hours?", "m|mins?|minutes?", "s|secs?|seconds?"]
    days, *smaller = (rf"(?:(\d+(?:\.\d+)?) ?(?:{name})(?![a-su-z]),? ?)?" for name in names)
    worded = re.compile(f"P?{days}T?{''.join(smaller)}", re.I)

    def read(cell):
        if match := re.fullmatch(r"(-?)(?:(\d+) days?,? \+?)?(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?", cell):
            minus, whole, first, second, third, fraction = match.groups("")
            last = float((third or second) + fraction.replace(",", "."))
            within = int(first) * 3600 + int(second) * 60 + last if third else int(first) * 60 + last
            if of_day:
                hours = within / (3600 if third else 60)
                return hours if hours <= 24 and not (minus or whole) and (third or not fraction) else np.nan
            sign = -1 if minus else 1
            return sign * int(whole) * 86400 + within if whole else sign * within
        if match := re.fullmatch(r"(?i)(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)? ?([ap])\.?m\.?", cell):
            hour, minutes, seconds = map(int, match.groups("0")[:3])
            within = (hour % 12 + 12 * (match[4] in "pP")) * 3600 + minutes * 60 + seconds
            return within / 3600 if of_day and hour <= 12 else np.nan
        if not of_day and (match := worded.fullmatch(cell)) and any(match.groups()):
            return sum(float(part) * size for part, size in zip(match.groups("0"), [86400, 3600, 60, 1]))
        return np.nan

    return cells.map(read, na_action="ignore").astype(float)


def to_new_time(cells, of_day=False, factors=(1, 1)):
    """Reads times in the unit of the training file. The factors are for those of two parts, and for the others."""
    is_two = cells.str.fullmatch(r"-?\d+:\d\d([.,]\d+)?", na=False)
    seconds = (to_time(cells) * np.where(is_two, *factors)).fillna(to_time(cells, of_day=True) * 3600)
    values = seconds / np.where(is_two, 60, 3600) if of_day else seconds
    return values.fillna(pd.to_numeric(cells.str.replace(",", "."), errors="coerce").astype(float))


def on_one_scale(values, cells, fractions):
    """Makes 30% in text and a workbook's 0.3 both 0.3, or both 30."""
    signed = cells.str.contains("[%％]", na=False)
    scaled = (values / 100 if fractions else values * 100).map(lambda value: float(f"{value:.15g}"))
    return values.mask(signed == fractions, scaled)


def without_zone(cells):
    """Keeps the hour that was written."""
    clock = r"(:\d\d(?:[.,]\d+)?(?: ?[ap]\.?m\.?)?|T\d{4,6}(?:[.,]\d+)?)"
    zone = r" ?(?:z|utc|gmt|ces?t|[ep][sd]t)? ?(?:[-+]\d\d:?(?:\d\d)?)?$"
    return cells.str.replace(re.compile(clock + zone, re.I), r"\1", regex=True)


def first_days(cells):
    """Writes each quarter, month or week as its first day."""
    forms = [
${periodForms.join('\n')}
    ]

    def first_day(word):
        for form in forms:
            if match := re.fullmatch(form, word, re.I):
                year, quarter, week, month, name = map(match.groupdict().get, ["year", "quarter", "week", "month", "name"])
                if name:
                    return f"1 {name} {year}"
                if not week:
                    return f"{year}-{month or 3 * int(quarter) - 2}-1"
                first = datetime.date.fromisocalendar(int(year), 1, 1)
                return str(first + datetime.timedelta(weeks=int(week) - 1)) if 1 <= int(week) <= 53 else word
        return word

    return cells.map(first_day, na_action="ignore")


def months_in_order(cells):
    """Sorts the names of months by the calendar, and any other column as it is."""
    months = "january february march april may june july august september october november december".split()
    numbers = {month[:end]: number for number, month in enumerate(months) for end in range(3, 10)}
    found = cells.astype(str).str.lower().map(numbers)
    return found if found.notna().all() else cells


def merge_spellings(cells, usual):
    """Gives labels that differ only by letter case or a final full stop their usual spelling."""

    def key(label):
        return re.sub(r"(?<=[^.])\.$", "", unicodedata.normalize("NFKC", label).lower())

    spellings = {key(label): label for label in usual}
    return cells.map(lambda label: spellings.get(key(label), label), na_action="ignore")


def as_text(cell):
    """A typed cell as a CSV file would hold it."""
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, dict):
        return ", ".join(as_text(end).removesuffix(" 00:00:00") for end in cell.values())
    if isinstance(cell, time):
        return cell.isoformat()
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e21 else cell)


def read_sheet(path, sheet):
    """Every cell of a sheet as text, indexed by its row."""
    cells = pd.read_excel(path, sheet, header=None, dtype=object, na_filter=False, engine="openpyxl")
    return cells.set_axis(cells.index + 1).map(as_text)


def read_merged_sheet(path, sheet, header_end):
    """The same, with the value of a cell that is merged down the table in each of its filled rows."""
    cells = read_sheet(path, sheet)
    filled = cells.ne("").any(axis="columns")
    for merged in openpyxl.load_workbook(path)[sheet].merged_cells.ranges:
        top, column = merged.min_row, merged.min_col - 1
        if header_end < top <= len(cells) and column in cells:
            cells.loc[filled & (cells.index > top) & (cells.index <= merged.max_row), column] = cells.at[top, column]
    return cells


def read_parquet(path, positions, annotated=True):
    """These columns of a Parquet file, as text. An index that pandas saved as a range comes after the stored ones."""
    table = pq.read_table(path)
    notes = table.schema.pandas_metadata or {}
    levels = [level for level in notes.get("index_columns", []) if isinstance(level, dict)]
    columns = table.columns + [range(level["start"], level["stop"], level["step"]) for level in levels]

    timedeltas = [each.get("field_name") for each in notes.get("columns", []) if "timedelta" in each["numpy_type"]]

    def values(column, name):
        if isinstance(column, range):
            return column
        if str(column.type) == "fixed_size_binary[12]":
            # DuckDB's months, days and milliseconds.
            parts = (np.frombuffer(cell, "<u4").tolist() if cell else None for cell in column.to_pylist())
            return [part and timedelta(30 * part[0] + part[1], milliseconds=part[2]) for part in parts]
        if str(column.type).startswith("duration") and not annotated and name not in timedeltas:
            return column.cast("int64").to_pylist()
        return column.to_pylist()

    named = list(zip(columns, table.column_names + levels))
    return pd.DataFrame({at: map(as_text, values(*named[position])) for at, position in enumerate(positions)})


def period_starts(cells, frequency):
    """The date on which each period starts, from its number."""
    counts = cells[cells.ne("")].astype("int64")
    if frequency == "B":
        starts = pd.DatetimeIndex(np.busday_offset("1970-01-01", counts))
    else:
        starts = pd.PeriodIndex.from_ordinals(counts, freq=frequency).start_time
    return pd.Series(starts.astype(str), counts.index).reindex(cells.index, fill_value="")


def in_brackets(cells, closed):
    """Writes each pair of ends as pandas shows an interval."""
    opening, closing = {"left": "[)", "right": "(]", "both": "[]", "neither": "()"}[closed]
    return (opening + cells + closing).where(cells.str.strip(", ").ne(""), "")


def read_json_lines(path, keys):
    """These members of each line's object, as text."""
    with open(path, encoding="utf-8-sig") as file:
        rows = [json.loads(line) for line in file if line.strip()]
    return pd.DataFrame([[as_text(row.get(key)) for key in keys] for row in rows])
`,
  from: { datetime: 'time timedelta' },
  modules: { openpyxl: 'openpyxl', json: 'json', unicodedata: 'unicodedata', pq: 'pyarrow.parquet' },
  packages: { read_sheet: 'openpyxl', read_parquet: 'pyarrow' },
});
