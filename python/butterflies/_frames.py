"""Reading frames: a row for each edge."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from . import _native
from ._columns import Column
from ._labels import objects
from ._messages import Wording
from ._options import Options, RowOptions
from ._reading import Reading, Rows


def is_from(module: str, kind: str, thing: object) -> bool:
    """Whether `thing` is a `module.kind`. If nobody has imported the module, it cannot be."""
    return isinstance(thing, getattr(sys.modules.get(module), kind, ()))


def of_frame(frame: Any, names: Sequence[Any], keywords: Mapping[str, Any]) -> Reading:
    """`names` are those of the left, right, value and time columns. A label may have a list of them."""
    options = Options(keywords, RowOptions, "a frame")
    sides = [name if isinstance(name, list) else [name] for name in names[:2]]
    others = [name for name in names[2:] if name is not None]
    labels = list(dict.fromkeys(sides[0] + sides[1]))
    if None in labels or not all(sides) or sides[0] == sides[1] or len({*labels, *others}) < len(labels + others):
        raise ValueError("left=, right=, value= and time= must name different columns")
    columns = dict(zip(labels + others, _columns(frame, labels + others), strict=True))
    left, right = (Column.joining([columns[name] for name in side]) for side in sides)
    rows = Rows(left, right, columns.get(names[2]), columns.get(names[3]))
    return rows.reading(options, "a frame", Wording("row {}".format), has_two_sides=False)


def _columns(frame: Any, names: list[Any]) -> list[Column]:
    if is_from("pandas", "DataFrame", frame):
        _check_names(names, list(frame.columns))
        return [_of_pandas(_title(name), frame[name]) for name in names]
    if is_from("polars", "DataFrame", frame):
        _check_names(names, frame.columns)
        return [_of_polars(frame[name]) for name in names]
    if hasattr(frame, "__arrow_c_stream__"):
        return _of_arrow(frame, names)
    fields = frame.dtype.names if isinstance(frame, np.ndarray) else None
    if isinstance(frame, Mapping) or fields:
        _check_names(names, list(fields or frame))
        return [Column.of(_title(name), frame[name]) for name in names]
    hint = "; collect() it first" if hasattr(frame, "collect") else ""
    raise TypeError(f"expected a frame or a dictionary of columns, not {type(frame).__name__}{hint}")


def _title(name: Hashable) -> str:
    return f"the column {name!r}"


def _check_names(names: list[Any], present: list[Any]) -> None:
    for name in names:
        if (found := present.count(name)) != 1:
            raise KeyError(f"the frame has {found or 'no'} columns called {name!r}; its columns are {present}")


def _of_pandas(title: str, series: Any) -> Column:
    """pandas offers the Arrow interface only with pyarrow, and not for labels such as tuples or mixed types."""
    if isinstance(series.dtype, np.dtype) and series.dtype.kind != "O":
        return Column(title, series.to_numpy())
    codes, distinct = series.factorize()
    return Column(title, distinct.to_numpy(), codes.clip(0), codes < 0)


def _of_polars(series: Any) -> Column:
    # Polars exports objects, such as UUIDs, as their addresses, and 128-bit integers and Null against Arrow's rules.
    if str(series.dtype) in ("Object", "Int128", "UInt128", "Null"):
        return Column.of(_title(series.name), series.to_list())
    return _of_arrow(series.to_frame(), [series.name])[0]


def _of_arrow(frame: Any, names: list[str]) -> list[Column]:
    columns = []
    for name, found in zip(names, _native.arrow_columns(frame.__arrow_c_stream__(), names), strict=True):
        kind, cells, nulls = found["kind"], found["cells"], found["nulls"]
        if kind in ("str", "bytes", "decimal"):
            words: list[Any] = found["words"]
            if kind == "decimal":
                words = list(map(Decimal, words))
            columns.append(Column(_title(name), objects(words), cells.view(np.uint32), nulls))
        else:
            typed = cells.view(np.int32).astype("datetime64[D]") if kind == "days" else cells.view(kind)
            columns.append(Column(_title(name), typed, nulls=nulls))
    return columns
