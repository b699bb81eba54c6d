"""Counts of a whole graph."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, Unpack

from . import _native
from ._graph import GraphLike, as_graph
from ._messages import AnalysisWarning, check_range, warn
from ._options import ReadOptions


@dataclass(frozen=True, repr=False)
class Balance:
    """Butterflies by balance, as exact integers."""

    balanced: int
    """Those with zero, two or four negative edges."""

    unbalanced: int
    """Those with one or three."""

    @property
    def butterflies(self) -> int:
        """All of them."""
        return self.balanced + self.unbalanced

    @property
    def balanced_fraction(self) -> float | None:
        """The balanced share, or None if there is no butterfly."""
        return self.balanced / self.butterflies if self.butterflies else None

    def _in_words(self) -> str:
        share = "" if self.balanced_fraction is None else f" ({self.balanced_fraction:.1%})"
        return f"{self.balanced:,} balanced{share} and {self.unbalanced:,} unbalanced butterflies"


@dataclass(frozen=True, repr=False)
class Count(Balance):
    """What `count` found: `balanced`, `unbalanced`, `butterflies` and `balanced_fraction`, and what ran."""

    algorithm: str = field(compare=False)
    device: str = field(compare=False)

    seconds: float = field(compare=False)
    """The time of the counting alone, as in the command's `seconds.count`."""

    shard: tuple[int, int] | None = None
    """Which share of how many this is, if it is not the whole."""

    fingerprint: str | None = None
    """What the shards of one count have in common."""

    def __repr__(self) -> str:
        shard = "" if self.shard is None else f" in shard {self.shard[0]}/{self.shard[1]}"
        return f"<Count: {self._in_words()}{shard}, by {self.algorithm} on {self.device}>"


def count(
    graph: GraphLike,
    *,
    algorithm: str | None = None,
    device: str | None = None,
    shard: tuple[int, int] | str | None = None,
    threads: int | None = None,
    **options: Unpack[ReadOptions],
) -> Count:
    """Count the balanced and the unbalanced butterflies, exactly.

    graph
        A `Graph`, or else a matrix, a networkx graph or a file, which is read under `options`.
    algorithm
        "hybrid", "m-bbc", "bb2k" or "sbclist++" on the CPU, or "g-hybrid", "g-bbc" or "g-bbc++" on a GPU. All give
        the same answer, and the default is the best for the device.
    device
        "cpu", "cuda", "cuda:N" or "emulator". One that is missing or fails raises `RuntimeError`.
    shard
        `(i, n)` counts only share i, from 1, of n. `merge` adds the shares up.
    threads
        The default is all cores.
    """
    share = f"{shard[0]}/{shard[1]}" if isinstance(shard, tuple) else shard
    native = as_graph(graph, options, threads)._native
    return Count(**_native.count(native, None if algorithm == "auto" else algorithm, device, share, threads))


def merge(shards: Iterable[Count]) -> Count:
    """Add up the shards of one count. Raises `ValueError` if one is missing, repeated or from another count."""
    shares = list(shards)
    places = ["{}/{}".format(*(share.shard or (1, 1))) for share in shares]
    results = [(place, x.balanced, x.unbalanced, x.fingerprint) for place, x in zip(places, shares, strict=True)]
    return Count(
        *_native.merge(results),
        algorithm=", ".join(dict.fromkeys(share.algorithm for share in shares)),
        device=", ".join(dict.fromkeys(share.device for share in shares)),
        seconds=sum(share.seconds for share in shares),
    )


def bicliques(graph: GraphLike, p: int, q: int, *, threads: int | None = None, **options: Unpack[ReadOptions]) -> int:
    """Count the complete subgraphs of `p` left and `q` right vertices that have no unbalanced butterfly.

    The work grows exponentially with the smaller of the two. If it looks like hours, there is an `AnalysisWarning`.
    """
    check_range("p", p, 1, 2**32 - 1)
    check_range("q", q, 1, 2**32 - 1)
    native = as_graph(graph, options, threads)._native
    for text in _native.biclique_warnings(native, p, q, threads):
        warn(text, AnalysisWarning)
    # `int` refuses a text of more than 4,300 digits.
    return int(Decimal(_native.bicliques(native, p, q, threads)))


class Device(NamedTuple):
    """A place to count. `description` says what it is, or why it is not available."""

    name: str
    available: bool
    description: str
    algorithms: list[str]


def devices() -> list[Device]:
    """The CPU, each CUDA device and the emulator. Their names are what `device=` takes."""
    return [Device(*entry) for entry in _native.devices()]
