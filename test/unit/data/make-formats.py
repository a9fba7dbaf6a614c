"""Writes fixtures/formats with pandas, pyarrow, openpyxl and LibreOffice, which must be on the PATH as soffice."""

import datetime as dt
import subprocess
import tempfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

FOLDER = Path(__file__).parent / "fixtures" / "formats"


def orders(rows=120):
    random = np.random.default_rng(0)
    amount = random.gamma(4, 30, rows).round(2)
    return pd.DataFrame(
        {
            "order_id": [f"A{1000 + row}" for row in range(rows)],
            "city": random.choice(["Köln", "Oslo", "São Paulo", None], rows),
            "amount": np.where(random.random(rows) < 0.1, np.nan, amount),
            "items": random.integers(1, 9, rows),
            "weight": [f"{value} grams" for value in random.integers(100, 900, rows)],
            "member": random.random(rows) < 0.5,
            "order_date": pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 300, rows), "D"),
            "returned": np.where(amount + random.normal(0, 40, rows) > 130, "yes", "no"),
        }
    )


def write_orders(table):
    table.to_csv(FOLDER / "orders.csv", index=False)
    table.to_parquet(FOLDER / "orders.parquet")
    table.to_json(FOLDER / "orders.jsonl", orient="records", lines=True, date_format="iso")
    table.to_excel(FOLDER / "orders.xlsx", index=False)
    with tempfile.TemporaryDirectory() as folder:
        command = ["soffice", "--headless", f"-env:UserInstallation=file://{folder}", "--infilter=CSV:44,34,76"]
        subprocess.run([*command, "--convert-to", "xlsx", "--outdir", folder, FOLDER / "orders.csv"], check=True)
        (FOLDER / "libreoffice.xlsx").write_bytes((Path(folder) / "orders.xlsx").read_bytes())


def write_report(table):
    """The same table as a person would present it."""
    workbook = Workbook()
    workbook.active.title = "About"
    workbook.active["A1"] = "Orders of the year, for the returns team"
    sheet = workbook.create_sheet("Orders")
    sheet["A1"] = "Orders in 2024"
    sheet.merge_cells("A1:F1")
    sheet["C2"] = "Prepared in January"
    for row, cells in enumerate([list(table), *table.itertuples(index=False)], 4):
        for column, cell in enumerate(cells, 3):
            sheet.cell(row, column, None if pd.isna(cell) else cell)
    sheet["M7"] = "check this one"
    sheet.cell(len(table) + 6, 3, "All amounts are in euros")
    workbook.create_sheet("Lookups").sheet_state = "hidden"
    workbook["Lookups"]["A1"] = "secret"
    workbook.create_sheet("Empty")
    workbook.save(FOLDER / "report.xlsx")


def write_cells():
    for name, epoch in [("cells", None), ("cells-1904", CALENDAR_MAC_1904)]:
        workbook = Workbook()
        workbook.epoch = epoch or workbook.epoch
        sheet = workbook.active
        sheet.append(["when", "opens", "lap", "share", "ratio", "total", "code"])
        for row, ratio in enumerate([0.5, "#DIV/0!", "#N/A", 2]):
            when, lap = dt.datetime(2024, 2, 27 + row % 3, 9, 30), dt.timedelta(hours=10 * row, seconds=20)
            sheet.append([when, dt.time(6 + 4 * row, 15), lap, 0.45, ratio, "=1+1" if row == 3 else 7, "=A & <B>"])
            sheet.cell(row + 2, 4).number_format = "0%"
            sheet.cell(row + 2, 7).data_type = "s"
        workbook.save(FOLDER / f"{name}.xlsx")


def write_types():
    noon = dt.datetime(2024, 7, 1, 12, 0, 0, 5000)
    table = pa.table(
        {
            "whole": pa.array([1, None, -(2**40), 4] * 3),
            "unsigned": pa.array([1, 2, 2**32 - 1, None] * 3, pa.uint32()),
            "single": pa.array([0.5, np.nan, None, -2] * 3, pa.float32()),
            "price": pa.array([Decimal("12.30"), Decimal("-0.05"), None, Decimal("7")] * 3, pa.decimal128(9, 2)),
            "flag": [True, False, None, True] * 3,
            "zip": ["01234", "99999", None, "01234"] * 3,
            "size": pa.array(["S", "L", "S", None] * 3).dictionary_encode(),
            "day": [dt.date(1969, 12, 31), None, dt.date(2024, 2, 29), dt.date(2000, 1, 1)] * 3,
            "moment": pa.array([noon, None, noon, dt.datetime(1960, 1, 1)] * 3, pa.timestamp("ns")),
            "opens": [dt.time(6, 30), dt.time(18), None, dt.time(12, 15)] * 3,
            "tags": [["a"], [], None, ["b", "c"]] * 3,
            "place": [{"x": 1}] * 12,
            "nothing": pa.array([None] * 12, pa.float64()),
        }
    )
    deltas = {"whole": "DELTA_BINARY_PACKED", "zip": "DELTA_BYTE_ARRAY", "single": "BYTE_STREAM_SPLIT"}
    ways = {
        "snappy": {},
        "gzip": {"data_page_version": "2.0"},
        "brotli": {"use_dictionary": False, "use_deprecated_int96_timestamps": True},
        "zstd": {"use_dictionary": False, "data_page_version": "2.0", "column_encoding": deltas},
        "lz4": {"row_group_size": 7, "store_decimal_as_integer": True},
        "none": {"data_page_size": 1, "write_batch_size": 5},
    }
    for codec, options in ways.items():
        pq.write_table(table, FOLDER / f"{codec}.parquet", compression=codec, write_statistics=False, **options)

    zoned = pd.to_datetime(["2024-01-15 09:00", "2024-07-15 09:00", "2024-07-16 23:30"]).tz_localize("Europe/Oslo")
    frame = pd.DataFrame({"at": zoned, "took": pd.to_timedelta([20, 90, 90_000], "s"), "x": [1, np.inf, 3]})
    frame.set_axis([7, 3, 9]).to_parquet(FOLDER / "pandas.parquet")


write_orders(orders())
write_report(orders())
write_cells()
write_types()
