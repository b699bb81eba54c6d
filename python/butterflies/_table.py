"""Tables, as NumPy columns."""

from html import escape
from importlib import import_module
from typing import Any

import numpy as np

from ._labels import Array

_SHOWN_AT_EACH_END = 5


def as_counts(numbers: Array) -> Array:
    """Every count is below 2**62, and the difference of two signed ones does not wrap around."""
    return numbers.view(np.int64)


def _shown(cell: Any) -> str:
    if isinstance(cell, np.datetime64):
        return str(np.datetime_as_string(cell, unit="auto"))
    text = f"{cell:.6g}" if isinstance(cell, float) and not cell.is_integer() else str(cell)
    return text if text.isprintable() else repr(text)


def aligned(rows: list[list[str]], to_the_left: list[bool]) -> str:
    """`rows` as lines of text, with each column padded to its widest cell."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust if is_left else str.rjust for is_left in to_the_left]
    lines = ("  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)) for row in rows)
    return "\n".join(line.rstrip() for line in lines)


class Table(dict[str, Array]):
    """A dictionary of equally long NumPy columns.

    `to_pandas()` and `to_polars()` make it a frame, as do `pandas.DataFrame(table)` and `pyarrow.table(table)`.
    Counts are 64-bit integers, and labels are the caller's own.
    """

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns. As for any dictionary, `len` gives the latter."""
        return len(next(iter(self.values()), ())), len(self)

    def to_pandas(self) -> Any:
        """The table as a `pandas.DataFrame`."""
        return import_module("pandas").DataFrame(dict(self))

    def to_polars(self) -> Any:
        """The table as a `polars.DataFrame`. Labels of several types make a column of `polars.Object`."""
        polars = import_module("polars")

        def series(name: str, column: Array) -> Any:
            if column.dtype == np.dtype("datetime64[s]"):
                column = column.astype("datetime64[ms]")
            if column.dtype != object:
                return polars.Series(name, column)
            types = set(map(type, column))
            return polars.Series(name, column.tolist(), dtype=polars.Object if len(types) > 1 else None)

        return polars.DataFrame([series(name, column) for name, column in self.items()])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, dict) or self.keys() != other.keys():
            return False
        return all(
            np.array_equal(cells, other[name], equal_nan=cells.dtype.kind == "f") for name, cells in self.items()
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        to_the_left = [column.dtype.kind not in "iuf" for column in self.values()]
        return f"{aligned([list(self), *self._shown_rows()], to_the_left)}\n{self._footer()}"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str | None:
        def row(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(row("td", cells) for cells in self._shown_rows())
        return f"<table><thead>{row('th', list(self))}</thead><tbody>{body}</tbody></table><p>{self._footer()}</p>"

    def _footer(self) -> str:
        return "(1 row)" if self.shape[0] == 1 else f"({self.shape[0]:,} rows)"

    def _shown_rows(self) -> list[list[str]]:
        count, end = self.shape[0], _SHOWN_AT_EACH_END
        rows = range(count) if count <= 3 * end else [*range(end), None, *range(count - end, count)]
        return [["..." if row is None else _shown(column[row]) for column in self.values()] for row in rows]
