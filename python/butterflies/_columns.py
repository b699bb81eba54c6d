"""One column of rows in memory, as labels, values or times for the reader."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from ._labels import Array, Naming, as_array, encodable, joined, objects
from ._messages import Wording, read_error
from ._options import spelled

Place: TypeAlias = Callable[[int], str]
Coded: TypeAlias = tuple[Array, list[str] | None]

_NUMBERS = (Real, Decimal, np.bool_)


def as_floats(numbers: Array) -> Array:
    if numbers.dtype.kind == "c":
        if numbers.imag.any():
            raise read_error("NotSigns", "a value has an imaginary part, and so no sign")
        numbers = numbers.real
    return np.require(numbers, np.float64, ["C", "A"])


def as_written(number: Any) -> float:
    """A float32 4.1 gives 4.1, and not 4.0999999."""
    return float(str(number) if isinstance(number, np.float32 | np.float16) else number)


def in_utc(moment: date) -> date:
    """Without a time zone, which NumPy does not take."""
    return moment.astimezone(UTC).replace(tzinfo=None) if isinstance(moment, datetime) and moment.tzinfo else moment


def _is_null(cell: Any) -> bool:
    # NaN and NaT differ from themselves. Comparing pandas.NA gives no truth value.
    return cell is None or type(cell).__name__ == "NAType" or bool(operator.ne(cell, cell))


@dataclass
class Column:
    """The rows hold `cells[codes]`, or with no codes `cells` itself, except where they are null."""

    name: str
    cells: Array
    codes: Array | None = None
    nulls: Array | None = None

    def __post_init__(self) -> None:
        if self.cells.ndim != 1:
            raise ValueError(f"{self.name} must have one dimension, not {self.cells.ndim}")
        if self.cells.dtype.kind in "OT" and self.codes is None:
            rows = self.cells.tolist()
            places = {cell: place for place, cell in enumerate(dict.fromkeys(rows))}
            self.cells = as_array(places)
            self.codes = np.fromiter(map(places.__getitem__, rows), dtype=np.uint64, count=len(rows))

    @classmethod
    def of(cls, name: str, items: Any) -> "Column":
        nulls = np.broadcast_to(items.mask, items.shape) if isinstance(items, np.ma.MaskedArray) else None
        return cls(name, as_array(items), nulls=nulls)

    @classmethod
    def joining(cls, parts: "list[Column]") -> "Column":
        """One label from several columns, spelled as the reader spells it, such as "41+7"."""
        if len(parts) == 1:
            return parts[0]
        if len(set(map(len, parts))) > 1:
            raise ValueError("the lengths differ: " + ", ".join(f"{len(part)} in {part.name}" for part in parts))
        cells, codes = zip(*(part._distinct() for part in parts), strict=True)
        texts = [[str(cell).replace("\\", "\\\\").replace("+", "\\+") for cell in part] or [""] for part in cells]
        rows, inverse = np.unique(np.column_stack(codes), axis=0, return_inverse=True)
        labels = ["+".join(part[code] for part, code in zip(texts, row, strict=True)) for row in rows.tolist()]
        nulls = np.any([part.null_rows(or_empty=True) for part in parts], axis=0)
        return cls(" or ".join(part.name for part in parts), objects(labels), inverse.ravel(), nulls)

    def __len__(self) -> int:
        return len(self.cells if self.codes is None else self.codes)

    def null_rows(self, *, or_empty: bool = False) -> Array:
        """Whether each row is null, NaN, NaT or None."""
        kind = self.cells.dtype.kind
        if kind == "O":
            found = np.fromiter(map(_is_null, self.cells), dtype=bool, count=len(self.cells))
            if or_empty:
                found |= np.array([isinstance(cell, str) and not cell for cell in self.cells], dtype=bool)
        else:
            found = self.cells == "" if or_empty and kind == "U" else self.cells != self.cells
        found = self._by_row(found)
        return found if self.nulls is None else found | self.nulls

    def followed_by(self, other: "Column") -> "Column":
        return Column(self.name, joined(self._by_row(self.cells), other._by_row(other.cells)))

    def refuse_nulls(self, place: Place, what: str) -> None:
        if (nulls := self.null_rows(or_empty=True)).any():
            problem = f"{place(int(nulls.argmax()))}: the {what} in {self.name} is missing ({nulls.sum():,} in all)"
            raise read_error("BadRow", f"{problem}; drop such rows, or fill them in")

    def labels(self, *, strict: bool) -> tuple[Coded, Naming]:
        """It must have no nulls."""

        def warn_of_twins(one: Any, other: Any) -> None:
            text = f"the labels {one!r} and {other!r} in {self.name} are different vertices"
            text += "; if they are one, give the labels one type"
            if strict:
                raise read_error("Ambiguous", text)
            Wording().warn([{"parts": [text], "line": None, "remedies": [], "columns": []}])

        if self.cells.dtype.kind in "iu" and self.cells.min(initial=0) >= 0:
            return (self._by_row(self.cells).astype(np.uint64), None), Naming(dtype=self.cells.dtype)
        distinct, codes = self._distinct()
        naming = Naming.by_text(distinct, warn_of_twins)
        return (codes, naming.texts), naming

    def values(self) -> Array | Coded:
        """Numbers, or else words. Nulls become NaN."""
        kind, nulls = self.cells.dtype.kind, self.null_rows()
        if kind in "mMV":
            raise TypeError(f"{self.name} holds {self.cells.dtype}, which gives no signs")
        if kind in "biufc":
            return np.where(nulls, np.nan, self._by_row(as_floats(self.cells)))
        distinct, codes = self._distinct()
        if all(isinstance(cell, _NUMBERS) or _is_null(cell) for cell in distinct):
            numbers = np.array([np.nan if _is_null(cell) else as_written(cell) for cell in distinct])
            return np.where(nulls, np.nan, self._by_row(numbers))
        return np.where(nulls, np.uint64(len(distinct)), codes), encodable([*map(spelled, distinct), "NaN"])

    def times(self) -> Array | tuple[Array, int | None] | Coded:
        """Floats, whole numbers with the nanoseconds in their unit if they are dates, or text. It takes no nulls."""
        cells = self.cells
        # A pandas timestamp with nanoseconds keeps them only as text.
        if cells.dtype.kind == "O" and all(isinstance(at, date) and not getattr(at, "nanosecond", 0) for at in cells):
            cells = np.array([in_utc(cell) for cell in cells], dtype="datetime64[us]")
        if cells.dtype.kind == "M":
            unit, nanoseconds = ("us", 1000) if np.can_cast(cells.dtype, "datetime64[us]") else ("ns", 1)
            return self._by_row(cells.astype(f"datetime64[{unit}]").view(np.int64)), nanoseconds
        if cells.dtype.kind in "iu" and cells.max(initial=0) < 2**63:
            return self._by_row(cells.astype(np.int64)), None
        if cells.dtype.kind == "f" and np.isfinite(cells).all():
            return self._by_row(as_floats(cells))
        distinct, codes = self._distinct()
        return codes, encodable(list(map(spelled, distinct)))

    def _by_row(self, by_cell: Array) -> Array:
        if self.codes is None:
            return by_cell
        # A column of nulls alone may have no cell for its codes to point at.
        return by_cell[self.codes] if len(by_cell) else np.zeros(len(self.codes), dtype=by_cell.dtype)

    def _distinct(self) -> tuple[Array, Array]:
        cells, codes = np.unique(self.cells, return_inverse=True) if self.codes is None else (self.cells, self.codes)
        return cells, codes.astype(np.uint64)
