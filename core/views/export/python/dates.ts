import { supplyPython } from './library';

// The twin of `parseKnownDate`. pandas alone reads no day counts or Unix times, and dates a two-digit year by the clock.
supplyPython({
  modules: { datetime: 'datetime', dateutil: 'dateutil.parser' },
  source: String.raw`
class Calendar(dateutil.parser.parserinfo):
    """A year of two digits is among the hundred up to last_year."""

    ZONE_HOURS = {"CET": 1, "CEST": 2, "EST": -5, "EDT": -4, "PST": -8, "PDT": -7}

    def __init__(self, dayfirst, yearfirst, last_year):
        super().__init__(dayfirst, yearfirst)
        self.last_year = last_year

    def convertyear(self, year, century_specified=False):
        return year if year > 99 else self.last_year - (self.last_year - year) % 100


def read_date(word, dayfirst=False, yearfirst=False, last_year=2068):
    """Reads a written date, a spreadsheet's count of days or a Unix time."""
    if re.fullmatch(r"\d{5}(\.\d+)?", word):
        return datetime.datetime(1899, 12, 30) + datetime.timedelta(seconds=round(float(word) * 86400))
    if re.fullmatch(r"\d{9,10}(\.\d+)?", word):
        return datetime.datetime(1970, 1, 1) + datetime.timedelta(milliseconds=round(float(word) * 1000))
    if re.fullmatch(r"\d{12,13}", word):
        return datetime.datetime(1970, 1, 1) + datetime.timedelta(milliseconds=int(word))
    if re.match(r"\d{8}($|T\d{4})|\d{4}-\d\d-\d\d($|[T ]\d\d:[\d:.]+(Z|[-+]\d\d:\d\d)?$)", word):
        return datetime.datetime.fromisoformat(word)
    parts = re.match(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d+)", word)
    month = parts and int(parts[2 if dayfirst or yearfirst else 1])
    if parts and (month > 12 or yearfirst and int(parts[3]) > 31):
        raise ValueError("Its parts are in another order.")
    if not re.search(r"^\d{4}$|\d{4}\D|\D\d{4}|\d\D+\d", word):
        raise ValueError("This is too little for a date.")
    return dateutil.parser.parse(
        re.sub(r"(?i)(gmt|utc) ?(?=[-+])", "", word).upper(),
        Calendar(dayfirst and bool(parts), yearfirst and bool(parts), last_year),
        default=datetime.datetime(2000, 1, 1),
        tzinfos={zone: 3600 * hours for zone, hours in Calendar.ZONE_HOURS.items()},
    )


def to_date(cells, swapped=False, **order):
    """Reads dates in UTC. What is no date becomes missing. If swapped, a spreadsheet exchanged some days and months."""

    def read(word):
        try:
            date = read_date(word, **order)
            if swapped and date.day <= 12:
                date = date.replace(month=date.day, day=date.month)
        except (ValueError, OverflowError):
            return None
        return date.astimezone(datetime.UTC).replace(tzinfo=None) if date.tzinfo else date

    dates = {word: read(word) for word in cells.dropna().unique()}
    return pd.Series([dates.get(word) for word in cells], cells.index, dtype="datetime64[ms]")
`,
});
