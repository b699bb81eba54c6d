"""Counts over time."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np

from . import _native
from ._columns import in_utc
from ._graph import Graph, refuse_options
from ._messages import AnalysisWarning, check_range, warn
from ._options import ReadOptions
from ._reading import File, Reading, is_file, of_file
from ._table import Table, as_counts

Moment: TypeAlias = float | str | date | np.datetime64
Length: TypeAlias = float | str | timedelta | np.timedelta64

_MICROSECONDS = {"d": 86_400_000_000, "h": 3_600_000_000, "s": 1_000_000}


class Timeline(Table):
    """A table of `time`, `edges`, `balanced` and `unbalanced`. In a notebook it shows as its plot."""

    svg: str
    """The plot of the balanced share, beside the share expected by chance."""

    def _repr_html_(self) -> None:
        # A notebook would prefer it to the plot.
        return None

    def _repr_svg_(self) -> str:
        return self.svg


def timeline(
    graph: Graph | File,
    *,
    at: Moment | Iterable[Moment] | None = None,
    every: Length | None = None,
    window: Length | None = None,
    null: Literal["global", "left", "right", "both", "degrees"] | None = None,
    shuffles: int = 0,
    title: str | None = None,
    threads: int | None = None,
    **options: Unpack[ReadOptions],
) -> Timeline:
    """Count the edges and butterflies over time. A later row replaces or withdraws an edge.

    graph
        A file with times, or a `Graph` that was made with `time=`. One that came from a file reads it again.
    at
        Count at these numbers or dates. Dates with no time zone are in UTC.
    every
        Or count at each multiple of a number, a timedelta, or a length such as "1d", "2w", "1mo" or "1y".
    window
        The row for time T has only the rows with T - window < time <= T. The default is all up to T.
    null, shuffles
        Add `balanced_share`, and the `expected_share` that this null of `census` gives, to the rows and the plot.
        "both" takes `shuffles` draws for each time, or 199, under `seed`.
    title
        The heading of the plot.
    """
    if (at is None) == (every is None):
        raise TypeError("give one of at= and every=")
    check_range("shuffles", shuffles, 0, 2**32 - 1)
    if shuffles and null != "both":
        raise ValueError("in a timeline, shuffles= goes with null='both'")
    seed = options.get("seed", 0)
    check_range("seed", seed, 0)
    moments = [] if at is None else list(at) if isinstance(at, Iterable) and not isinstance(at, str) else [at]
    reading = _timed_rows(graph, options)
    request = {
        "at": list(map(_moment, moments)),
        "every": _length(every),
        "window": _length(window),
        "name": reading.name,
        "title": title,
        "null": null or "global",
        "shuffles": shuffles,
        "seed": seed,
    }
    with reading.wording.errors():
        found, account = _native.timeline(reading.input, request, threads)
    if not isinstance(graph, Graph):
        reading.wording.warn(account["warnings"])
    for text in found["warnings"]:
        warn(text, AnalysisWarning)
    edges, balanced, unbalanced = map(as_counts, found["counts"])
    table = Timeline(time=found["time"], edges=edges, balanced=balanced, unbalanced=unbalanced)
    if null:
        table["balanced_share"], table["expected_share"] = found["shares"]
    table.svg = found["svg"]
    return table


def _timed_rows(source: Any, options: ReadOptions) -> Reading:
    if isinstance(source, Graph):
        refuse_options({name: value for name, value in options.items() if name != "seed"})
        if source._parts.timed is None:
            raise ValueError("this graph has no times; make it with time=, or from a file that has them")
        return source._parts.timed
    if hasattr(source, "__arrow_c_stream__") or not is_file(source):
        raise TypeError("expected a file, or a graph such as Graph.from_frame(frame, left, right, value, time)")
    return of_file(source, options)


def _moment(moment: Any) -> str:
    if isinstance(moment, date):
        return in_utc(moment).isoformat()
    return str(moment.astype("datetime64[us]") if isinstance(moment, np.datetime64) else moment)


def _length(length: Length | None) -> str | None:
    if not isinstance(length, timedelta | np.timedelta64):
        return None if length is None else str(length)
    span = np.timedelta64(length)
    if np.datetime_data(span.dtype)[0] in ("M", "Y"):
        return f"{span.astype('timedelta64[M]').astype(int)}mo"
    microseconds = int(span.astype("timedelta64[us]").astype(np.int64))
    whole = (f"{microseconds // size}{unit}" for unit, size in _MICROSECONDS.items() if microseconds % size == 0)
    return next(whole, f"{microseconds / 1e6:.6f}s")
