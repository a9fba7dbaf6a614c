"""Writes fixtures/parquet with pandas, pyarrow, Polars and DuckDB, and how pandas reads the periods."""

import datetime as dt
import json
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

FOLDER = Path(__file__).parent / "fixtures" / "parquet"
FOLDER.mkdir(exist_ok=True)
PLAIN = pd.DataFrame({"x": [0.5, 1.5, 2.5, 3.5]})


def write_periods():
    units = "Y Y-JUN Q Q-MAR Q-NOV M 2M W W-WED B D 3D h min s ms us ns".split()
    moments = ["1961-05-17 13:14:15.0169", "1969-12-31 23:59:59.9999", None, "2024-02-29 01:02:03.004"]
    frame = pd.DataFrame({unit: pd.PeriodIndex(moments, freq=unit) for unit in units})
    frame.assign(x=PLAIN.x).to_parquet(FOLDER / "periods.parquet")
    starts = {
        unit: [None if pd.isna(cell) else cell.start_time.value // 10**6 for cell in cells]
        for unit, cells in frame.items()
    }
    (FOLDER / "periods.json").write_text(json.dumps(starts))


def write_indexes():
    indexes = {
        "dates": pd.date_range("2024-01-01", periods=4),
        "range": pd.RangeIndex(30, 10, -5, name="order"),
        "levels": pd.MultiIndex.from_product([["a", "b"], [1, 2]]),
        "namesake": pd.Index([7, 5, 9, 6], name="x"),
        "months": pd.period_range("2024-01", periods=4, freq="M"),
    }
    for name, index in indexes.items():
        PLAIN.set_axis(index).to_parquet(FOLDER / f"index-{name}.parquet", row_group_size=3)


def write_types():
    PLAIN.assign(
        band=pd.IntervalIndex.from_tuples([(0, 0.5), None, (0.5, 2), (0, 0.5)], closed="left"),
        grade=pd.Categorical(["1.5", "2", None, "2"]),
        took=pd.to_timedelta([1, 9_000_000_000, None, -250], "us"),
    ).to_parquet(FOLDER / "pandas.parquet")
    pl.DataFrame(
        {
            "x": PLAIN.x.tolist(),
            "at": [dt.datetime(2024, month, 1, 10) for month in [1, 4, 7, 12]],
            "took": [dt.timedelta(hours=hours) for hours in [1, 2, 3, 30]],
        }
    ).with_columns(pl.col("at").dt.replace_time_zone("America/New_York")).write_parquet(FOLDER / "polars.parquet")
    duckdb.sql(
        """select i::double x, to_days(i::int) + interval 90 minute took, (9007199254740993001 + i)::decimal(19, 0) id,
        (-0.05 * i)::decimal(4, 2) price from range(4) rows(i)"""
    ).write_parquet(str(FOLDER / "duckdb.parquet"))
    table = pa.table({"word": ["first", "second"]})
    pq.write_table(table, FOLDER / "checksums.parquet", compression="none", write_page_checksum=True)


def write_walks(rows=200):
    """Walks that have nothing to do with each other, by day."""
    random = np.random.default_rng(1)
    days = pd.date_range("2020-01-01", periods=rows)
    frame = pd.DataFrame(random.normal(size=(rows, 3)).cumsum(0).round(2), days, ["a", "b", "y"])
    frame.to_parquet(FOLDER / "walks.parquet")
    frame = frame.assign(
        month=days.to_period("M"),
        took=pd.to_timedelta(random.integers(1, 99, rows), "min").astype("duration[ms][pyarrow]"),
        id=[Decimal(9007199254740993000 + row) for row in range(rows)],
        tags=[["a"] * (row % 3) for row in range(rows)],
    )
    frame.to_parquet(FOLDER / "walks-typed.parquet", row_group_size=150)


write_periods()
write_indexes()
write_types()
write_walks()
