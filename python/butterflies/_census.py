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
    """What the null model expects. It is computed, not sampled."""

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
    null: Literal["global", "left", "right", "degrees"] = "global",
    shuffles: int = 0,
    seed: int = 0,
    fit_steps: int | None = None,
    device: str | None = None,
    threads: int | None = None,
    **options: Unpack[FileOptions],
) -> Census:
    """Count the seven sign classes, and compare them with chance.

    null
        What chance keeps. "global" keeps only the number of negative edges, so it takes popular items and generous
        raters for balance. "left" and "right" keep each vertex's number on that side, and "degrees" every vertex's
        on average.
    shuffles, seed
        Draw the signs this many times, for z-scores and p-values. The device and the threads change no result.
    fit_steps
        The most steps for the fit of "degrees". If they are too few, there is an `AnalysisWarning`.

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
    }
    found = _native.census(parts.native, request, threads)
    if (fit := found["fit"]) and not fit[0]:
        problem = f"a vertex's expected share of negative edges is off by up to {fit[2]:.1e}"
        warn(f"the fit has not converged at step {fit[1]:,}, and {problem}; raise fit_steps=", AnalysisWarning)
    statistics = {name: Statistics(**figures) for name, figures in found["statistics"]}
    classes = {name: statistics[name].count for name, members in _native.class_sets() if members == [name]}
    balanced, unbalanced = statistics["balanced"].count, statistics["unbalanced"].count
    return Census(balanced, unbalanced, classes, statistics, null, shuffles, fit[0] if fit else None, found["svg"])
