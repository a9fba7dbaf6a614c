"""Writes a CSV file in another format, or reads a workbook: formats_peer.py convert CSV OUTPUT | read WORKBOOK"""

import sys

import pandas as pd
from openpyxl import Workbook


def convert(source, output):
    table = pd.read_csv(source)
    if output.endswith(".parquet"):
        return table.to_parquet(output)
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet()
    sheet.append(list(table))
    for row in table.itertuples(index=False):
        sheet.append(row)
    workbook.save(output)


if __name__ == "__main__":
    if sys.argv[1] == "convert":
        convert(*sys.argv[2:])
    else:
        print(len(pd.read_excel(sys.argv[2])))
