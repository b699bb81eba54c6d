"""Estimates from a sample of the edges."""

from dataclasses import dataclass
from math import floor, log10
from typing import NamedTuple, Unpack

from . import _native
from ._graph import GraphLike, as_graph
from ._messages import AnalysisWarning, check_range, warn
from ._options import FileOptions
from ._reading import is_file, of_file


class Interval(NamedTuple):
    """An estimate with its bounds. They are a 95% interval if `reliable`, and otherwise only a rough range."""

    value: float
    low: float
    high: float
    reliable: bool

    def __repr__(self) -> str:
        # No more digits than the interval supports.
        places = 1 - floor(log10(self.high - self.low)) if self.high > self.low else 6 * (self.value % 1 > 0)
        value, low, high = (f"{round(number, places):,.{max(places, 0)}f}" for number in self[:3])
        return f"about {value} (95%: {low} to {high})" if self.reliable else f"too few to tell ({low} to {high}?)"


@dataclass(frozen=True, repr=False)
class Estimate:
    """What a sample says about the whole graph. None of it is an exact count."""

    balanced: Interval
    unbalanced: Interval
    butterflies: Interval

    balanced_fraction: Interval | None
    """None if the sample has no butterfly."""

    reliable: bool
    """Whether every interval is."""

    sample_edges: int

    def __repr__(self) -> str:
        names = ("balanced", "unbalanced", "butterflies", "balanced_fraction")
        lines = (f"{name:19}{getattr(self, name)!r}" for name in names)
        return "\n".join([f"An estimate from a sample of {self.sample_edges:,} edges, not an exact count", *lines])


def estimate(
    graph: GraphLike, keep: float, *, seed: int = 0, threads: int | None = None, **options: Unpack[FileOptions]
) -> Estimate:
    """Estimate the counts, without bias and with 95% intervals, from the share `keep` of the edges.

    A file is sampled while it is read, so it need not fit in memory. If the sample has too few butterflies for
    the intervals, there is an `AnalysisWarning`.
    """
    check_range("seed", seed, 0)
    if is_file(graph):
        reading = of_file(graph, {**options, "seed": seed})
        found, account = _native.estimate_input(reading.input, keep, seed, threads)
        reading.wording.warn(account["warnings"])
    else:
        found = _native.estimate_graph(as_graph(graph, options, threads, seed)._native, keep, seed, threads)
    for text in found["warnings"]:
        warn(text, AnalysisWarning)
    fraction = found["balanced_fraction"]
    return Estimate(
        Interval(*found["balanced"]),
        Interval(*found["unbalanced"]),
        Interval(*found["butterflies"]),
        Interval(*fraction) if fraction else None,
        not found["warnings"],
        found["sample_edges"],
    )
