"""Writes fixtures/pandas.json: what pandas finds in each file of ../shared/data. Run from the project's root."""

import json
from pathlib import Path

import pandas as pd

NO_HEADER = {"adult_train.csv", "adult_test.csv", "horse_colic.csv"}
MISSING = ["", "NA", "N/A", "NaN", "null", "#N/A", "?"]


def summarise(column):
    numeric = column.dtype.kind in "if"
    # Weighting by position makes the sum notice a value in the wrong row.
    codes = column if numeric else pd.Series(pd.factorize(column, sort=True)[0])
    return [numeric, int(column.isna().sum()), int(column.nunique()), float((codes * (column.index + 1)).sum())]


lines = []
for path in sorted(Path("../shared/data").glob("*.csv")):
    header = None if path.name in NO_HEADER else 0
    table = pd.read_csv(path, header=header, skipinitialspace=True, na_values=MISSING, keep_default_na=False)
    summary = {"rows": len(table), "columns": [summarise(table[name]) for name in table]}
    lines.append(f"{json.dumps(path.name)}: {json.dumps(summary)}")
(Path(__file__).parent / "fixtures" / "pandas.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
