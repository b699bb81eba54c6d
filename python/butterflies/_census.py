"""The seven sign classes, beside chance."""

from dataclasses import asdict, dataclass, field
from typing import Literal, Unpack

import numpy as np

from . import _native
from ._count import Balance
from ._graph import GraphLike, as_graph
from ._labels import objects
from ._messages import AnalysisWarning, check_range, warn
from ._options import FileOptions
from ._table import Table, aligned

_MOST_SHUFFLES = 10_000_000


@dataclass(frozen=True)
class Statistics:
    """One class or group of a census. A figure is None where it is undefined, or needs shuffles that were not drawn."""

    count: int
    share: float | None

    expected_share: float | None
    """What the null model expects. Under "both" it is the mean of the shuffles, and otherwise it is computed."""

    surprise: float | None
    """Standard deviations above that, if butterflies were independent. They are not, so it overstates."""

    mean: float | None
    """The mean count over the shuffles."""

    deviation: float | None
    z: float | None

    p: float | None
    """Two-sided. `p_greater` and `p_less` are one-sided."""

    p_greater: float | None
    p_less: float | None


@dataclass(frozen=True, repr=False)
class Census(Balance):
    """What `census` found. In a notebook it shows as its plot."""

    classes: dict[str, int]
    """The butterflies of each of the seven classes."""

    statistics: dict[str, Statistics]
    """For each class, and for "balanced", "unbalanced", "coherent", "incoherent" and "mixed"."""

    null: str
    shuffles: int

    converged: bool | None
    """Whether the fit of the null "degrees" converged."""

    svg: str = field(compare=False)
    """The plot of the observed and the expected shares."""

    def table(self) -> Table:
        """`statistics` with a row for each `class`, and NaN for None."""
        rows = [asdict(found) for found in self.statistics.values()]
        names = list(rows[0])[: None if self.shuffles else 4]
        columns = {
            name: np.array([row[name] for row in rows], np.int64 if name == "count" else float) for name in names
        }
        return Table({"class": objects(self.statistics), **columns})

    def __repr__(self) -> str:
        columns = {"count": ",", "share": ".2%", "expected_share": ".2%", "surprise": "+.1f"}
        columns |= {"z": "+.1f", "p": ".2g"} if self.shuffles else {}
        rows = [["class", *columns]]
        for name, found in self.statistics.items():
            figures = ((getattr(found, column), form) for column, form in columns.items())
            rows.append([name, *("-" if figure is None else format(figure, form) for figure, form in figures)])
        method = f"null={self.null!r}" + (f", {self.shuffles:,} shuffles" if self.shuffles else "")
        return f"Census of {self._in_words()}; {method}\n{aligned(rows, [True] + [False] * len(columns))}"

    def _repr_svg_(self) -> str:
        return self.svg


def census(
    graph: GraphLike,
    *,
    null: Literal["global", "left", "right", "both", "degrees"] = "global",
    shuffles: int = 0,
    seed: int = 0,
    fit_steps: int | None = None,
    title: str | None = None,
    device: str | None = None,
    threads: int | None = None,
    **options: Unpack[FileOptions],
) -> Census:
    """Count the seven sign classes, and compare them with chance.

    null
        What chance keeps. Use "both", which keeps every vertex's number of negative edges. "global" keeps only their
        total, so it takes popular items and generous raters for balance. "left" and "right" keep each vertex's number
        on that side. "degrees" keeps every vertex's on average, and its z and p are no test.
    shuffles, seed
        Draw the signs this many times, for z-scores and p-values; "both" takes 199 unless this is given. The device
        and the threads change no result.
    fit_steps
        The most steps for the fit of "degrees". If they are too few, there is an `AnalysisWarning`.
    title
        The heading of the plot.

    The other arguments are those of `count`.
    """
    check_range("shuffles", shuffles, 0, _MOST_SHUFFLES)
    check_range("fit_steps", fit_steps, 1, 2**32 - 1)
    check_range("seed", seed, 0)
    if fit_steps is not None and null != "degrees":
        raise ValueError("fit_steps= goes with null='degrees'")
    parts = as_graph(graph, options, threads, seed)._parts
    request = {
        "null": null,
        "shuffles": shuffles,
        "seed": seed,
        "fit_steps": fit_steps,
        "device": device,
        "name": parts.name,
        "title": title,
    }
    found = _native.census(parts.native, request, threads)
    for text in found["warnings"]:
        warn(text, AnalysisWarning)
    statistics = {name: Statistics(**figures) for name, figures in found["statistics"]}
    classes = {name: statistics[name].count for name, members in _native.class_sets() if members == [name]}
    balanced, unbalanced = statistics["balanced"].count, statistics["unbalanced"].count
    return Census(balanced, unbalanced, classes, statistics, null, found["shuffles"], found["converged"], found["svg"])
