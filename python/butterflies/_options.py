"""The keyword arguments for reading, which are the command's flags."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, SupportsFloat, TypeAlias, TypedDict

import numpy as np

from . import _native
from ._messages import check_range

Values: TypeAlias = str | float | Iterable[str | float | None]
ColumnList: TypeAlias = str | int | Iterable[str | int | Iterable[str | int] | None]


class ValueOptions(TypedDict, total=False):
    """The options that hold for every kind of input."""

    positive_min: float | None
    positive_above: float | None
    positive: Values | None
    negative: Values | None
    unsigned: bool
    random_signs: float | None
    zero: Literal["drop", "negative"] | None
    missing: Values | None
    duplicates: Literal["latest", "first", "error"]
    strict: bool


class RowOptions(ValueOptions, total=False):
    """The options that hold for frames as well as files."""

    sides: Literal["columns", "mixed"]
    drop_labels: Values | None
    skip_bad_rows: bool
    decimal_comma: bool


class FileOptions(RowOptions, total=False):
    """Every option but the seed, for the functions that have a seed of their own."""

    columns: ColumnList | None
    ignore_columns: ColumnList | None
    member: str | None
    format: str | None
    delimiter: str | None
    header: bool | int | str
    encoding: str | None
    quotes: bool
    comments: bool


class ReadOptions(FileOptions, total=False):
    """How to read an input. Each keyword is a flag of the `bbc` command, with `_` for `-`.

    Signs. With no rule, the values must be signs already: 1 and -1, + and -, 1 and 0, or non-zero numbers of
    both signs. Anything else is a `ReadError` that names the keywords that fit.

    positive_min, positive_above
        At least, or more than, this number is positive, and the rest negative.
    positive, negative
        Lists of words or numbers. Rows with other values are dropped.
    unsigned
        Ignore the values: every edge is positive.
    random_signs, seed
        Ignore the values: each edge is positive with this chance.
    zero
        "drop" if 0 is no edge, or "negative".
    missing
        Words or numbers that mean no edge. `[None]` and `[float("nan")]` stand for NaN and nulls.
    duplicates
        Which row of a repeated edge counts: "latest" (by time, then by order), "first", or "error".
    strict
        Raise a `ReadError` in place of any `ReadWarning`.

    Frames and files:

    sides
        "mixed" if there is one set of names, with either side in either column.
    drop_labels
        Leave out the vertices with these labels, on either side, such as "NA" or "Total".
    skip_bad_rows
        Leave out malformed rows, with a warning.
    decimal_comma
        Read the text "1,234" as a fraction.

    Files:

    columns
        `[left, right, value, time]`, the last two optional, by header name or position from 1. A label
        may be a list of columns, such as `["congress", "rollnumber"]`.
    ignore_columns
        Names, positions from 1, or ranges such as "2-6", to leave out before anything is detected.
    member
        The file in an archive, or the sheet in a workbook.
    format, delimiter, header, encoding
        Override what is detected.
    quotes, comments
        False to read double quotes, or lines that start with # or %, as ordinary text.
    """

    seed: int


_NUMBERS = {"positive_min", "positive_above", "random_signs"}


def spelled(value: object) -> str:
    """A value as a file would hold it."""
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if value is None or (isinstance(value, float | np.floating) and np.isnan(value)):
        return "NaN"
    return value.decode() if isinstance(value, bytes) else str(value)


def _items(given: object) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]


def _column(item: object) -> str:
    return "" if item is None else "+".join(map(str, _items(item)))


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


class Options:
    """The keywords of one call, in the forms that the reader takes."""

    def __init__(self, keywords: Mapping[str, Any], allowed: type, kind: str) -> None:
        if unknown := keywords.keys() - {"seed", *allowed.__annotations__}:
            known = ", ".join(allowed.__annotations__)
            raise TypeError(f"{min(unknown)}= is no option for {kind}, which takes {known}")
        check_range("seed", keywords.get("seed"), 0)
        given = {name: value for name, value in keywords.items() if value is not None}
        for name in given.keys() & {"positive", "negative", "missing"}:
            given[name] = [spelled(item) for item in _items(given[name])]
        if "drop_labels" in given:
            given["drop_labels"] = list(map(str, _items(given["drop_labels"])))
        for name in given.keys() & {"columns", "ignore_columns"}:
            given[name] = ",".join(map(_column, _items(given[name])))
        for name in given.keys() & _NUMBERS:
            if not isinstance(given[name], SupportsFloat):
                raise TypeError(f"{name}= takes a number, not {given[name]!r}")
            given[name] = str(float(given[name]))
        for name in given.keys() & {"header", "seed"}:
            given[name] = str(given[name])
        self.given = given
        # This refuses a contradiction before any large input is converted.
        self.native = _native.Options(given)

    def native_for(self, dtype: np.dtype[Any]) -> _native.Options:
        """With its numbers rounded as values of `dtype` are, so that a float32 4.1 is at least 4.1."""
        if dtype.kind not in "fc" or np.finfo(dtype).bits >= 64:
            return self.native

        def rounded(item: str) -> str:
            number = _number(item)
            if number is None or not abs(number) <= float(np.finfo(dtype).max):
                return item
            return str(float(np.finfo(dtype).dtype.type(number)))

        given = dict(self.given)
        for name in given.keys() & {"positive_min", "positive_above"}:
            given[name] = rounded(given[name])
        for name in given.keys() & {"positive", "negative", "missing"}:
            given[name] = [rounded(item) for item in given[name]]
        return _native.Options(given)

    @property
    def ignores_values(self) -> bool:
        return bool(self.given.get("unsigned")) or "random_signs" in self.given

    @property
    def settles_nan(self) -> bool:
        listed = (item for name in ("positive", "negative", "missing") for item in self.given.get(name, ()))
        return any(item.lower() == "nan" for item in listed)

    @property
    def makes_zero_an_edge(self) -> bool:
        return self.given.get("zero") == "negative" or self._lists_zero("positive") or self._lists_zero("negative")

    @property
    def settles_zero(self) -> bool:
        return "zero" in self.given or "positive" in self.given or self._lists_zero("missing")

    def _lists_zero(self, name: str) -> bool:
        return any(_number(item) == 0 for item in self.given.get(name, ()))
