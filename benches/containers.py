"""Writes a graph in each container, and times Polars' reading of it.

    containers.py write SOURCE PATH    the ending of PATH chooses among WRITERS
    containers.py polars PATH          prints the seconds for reading the three columns
    containers.py writing PATH         prints the seconds for writing an edge list as CSV

It needs Polars, pyarrow and XlsxWriter.
"""

import json
import os
import sys
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import polars as pl

COLUMNS = ["user", "item", "sign"]


def by_pyarrow(edges: pl.DataFrame, path: Path) -> None:
    import pyarrow.parquet

    pyarrow.parquet.write_table(edges.to_arrow(), path)


def with_names(edges: pl.DataFrame) -> pl.DataFrame:
    return edges.with_columns(user=pl.format("user_{}", "user"), item=pl.format("B00{}X", "item"))


def with_reviews(edges: pl.DataFrame) -> pl.DataFrame:
    """With a column of about 200 bytes that differs in every row."""
    numbers = [pl.int_range(pl.len()).hash(seed).cast(pl.String) for seed in range(10)]
    return edges.with_columns(review=pl.concat_str(numbers, separator=" "))


def as_sheet(edges: pl.DataFrame, path: Path) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([COLUMNS, *edges.rows()]):
            sheet.write_row(number, 0, row)


def with_stray_cell(edges: pl.DataFrame, path: Path) -> None:
    """XlsxWriter would visit every cell of so wide a sheet, so this one is added to its XML."""
    as_sheet(edges, path)
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, part in parts.items():
            book.writestr(name, part.replace(b'</row><row r="3"', b'<c r="XFD2"><v>7</v></c></row><row r="3"'))


WRITERS: dict[str, Callable[[pl.DataFrame, Path], object]] = {
    ".csv": lambda edges, path: edges.write_csv(path),
    ".parquet": by_pyarrow,
    ".zstd-parquet": lambda edges, path: edges.write_parquet(path),
    ".reviews-parquet": lambda edges, path: by_pyarrow(with_reviews(edges), path),
    ".names-csv": lambda edges, path: with_names(edges).write_csv(path),
    ".names-parquet": lambda edges, path: by_pyarrow(with_names(edges), path),
    ".jsonl": lambda edges, path: edges.write_ndjson(path),
    ".xlsx": as_sheet,
    ".stray-xlsx": with_stray_cell,
}


def seconds_for_polars(path: Path) -> float:
    """The second of two readings, so that starting its threads is left out."""
    for _ in range(2):
        began = time.perf_counter()
        if path.suffix.endswith("parquet"):
            pl.read_parquet(path, columns=COLUMNS)
        elif path.suffix.endswith("csv"):
            pl.read_csv(path)
        else:
            pl.read_ndjson(path)
    return time.perf_counter() - began


def seconds_for_writing(path: Path) -> float:
    edges = pl.read_csv(path, separator="\t", has_header=False)
    with open(os.devnull, "wb") as nowhere:
        began = time.perf_counter()
        edges.write_csv(nowhere)
        return time.perf_counter() - began


if __name__ == "__main__":
    target = Path(sys.argv[-1])
    if sys.argv[1] == "write":
        WRITERS[target.suffix](pl.read_csv(sys.argv[2], separator="\t", has_header=False, new_columns=COLUMNS), target)
    elif sys.argv[1] == "writing":
        print(json.dumps({"seconds": {"write": seconds_for_writing(target)}}))
    else:
        print(json.dumps({"seconds": {"read": seconds_for_polars(target)}}))
