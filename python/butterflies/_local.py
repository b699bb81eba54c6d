"""Where in a graph the butterflies are."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal, Unpack

import numpy as np

from . import _native
from ._graph import Graph, GraphLike, as_graph
from ._labels import SIDES, Array, joined, objects
from ._messages import check_range
from ._options import ReadOptions
from ._table import Table, as_counts

_BYTES_PER_BUTTERFLY = 60
"""Five indices of 4 bytes, and then five labels of 8."""


def local(
    graph: GraphLike,
    per: Literal["vertex", "edge", "pair"] = "vertex",
    *,
    side: Literal["left", "right"] | None = None,
    min_common: int | None = None,
    min_butterflies: int = 0,
    threads: int | None = None,
    **options: Unpack[ReadOptions],
) -> Table:
    """Count the `balanced` and the `unbalanced` butterflies on each vertex, edge or pair of vertices.

    per="vertex"
        Rows start with `side` and `vertex`. They cover both sides, or only `side`.
    per="edge"
        Rows start with `left`, `right` and `sign`.
    per="pair"
        Rows start with `first`, `second`, `agree` and `disagree`: the signed projection onto `side`, which is left
        by default. There is one for each pair with a common neighbour, or at least `min_common` of them.
    min_butterflies
        Keep only the rows with this many butterflies, so that a share rests on more than one or two.
    """
    check_rows(per, ("vertex", "edge", "pair"), side)
    check_range("min_common", min_common, 0, 2**32 - 1)
    check_range("min_butterflies", min_butterflies, 0)
    if min_common is not None and per != "pair":
        raise ValueError("min_common= goes with per='pair'")
    graph = as_graph(graph, options, threads)
    if per == "vertex":
        by_side = dict(zip(SIDES, _native.per_vertex(graph._native, threads), strict=True))
        table = vertex_rows(graph, side)
        counts = [np.concatenate([by_side[one][kind] for one in sides_of(side)]) for kind in (0, 1)]
    elif per == "edge":
        table, counts = graph.edges(), _native.per_edge(graph._native, threads)
    else:
        found = _native.pairs(graph._native, side or "left", min_common or 1, min_butterflies, threads)
        (first, second, agree, disagree, *counts), labels = map(as_counts, found), graph._labels(side or "left")
        table = Table(first=labels[first], second=labels[second], agree=agree, disagree=disagree)
    table = Table(table, balanced=as_counts(counts[0]), unbalanced=as_counts(counts[1]))
    return _at_least(table, counts[0] + counts[1], min_butterflies) if min_butterflies else table


def list_butterflies(
    graph: GraphLike,
    *,
    classes: str | Iterable[str] | None = None,
    left: Hashable | list[Any] | None = None,
    right: Hashable | list[Any] | None = None,
    limit: int | None = None,
    threads: int | None = None,
    **options: Unpack[ReadOptions],
) -> Table:
    """The butterflies themselves: `left1`, `left2`, `right1`, `right2` and `class`.

    classes
        Only these classes or groups of the census, such as "unbalanced".
    left, right
        Only those through this vertex, or through both in a list of two. One of each side selects their edge.
    limit
        Stop after this many. The table is held in memory, and a million edges can have billions of butterflies.
    """
    check_range("limit", limit, 0)
    sets = dict(_native.class_sets())
    names = list(sets) if classes is None else [classes] if isinstance(classes, str) else list(classes)
    if unknown := set(names) - sets.keys():
        raise ValueError(f"classes={min(unknown)!r}: expected one of {', '.join(sets)}")
    wanted = sorted({member for name in names for member in sets[name]})
    graph = as_graph(graph, options, threads)
    through = [_indices(graph, "left", left), _indices(graph, "right", right)]
    if limit is None and not any(through):
        _refuse_too_many(graph, wanted, threads)
    left1, left2, right1, right2, found = _native.butterflies(graph._native, wanted, through, limit, threads)
    table = Table(left1=graph.left[left1], left2=graph.left[left2], right1=graph.right[right1])
    return Table({**table, "right2": graph.right[right2], "class": objects(sets)[found]})


def peel(
    graph: GraphLike,
    per: Literal["vertex", "edge"] = "vertex",
    *,
    side: Literal["left", "right"] | None = None,
    by: Literal["balanced", "all"] = "balanced",
    at_least: int = 0,
    threads: int | None = None,
    **options: Unpack[ReadOptions],
) -> Table:
    """Find the dense parts: `side`, `vertex` and `tip` for each vertex, or `left`, `right`, `sign` and `wing`.

    An edge's wing number is the greatest K for which it lies in a set of edges that are each in at least K
    butterflies within the set. A vertex's tip number is the same for a set of vertices of its side.

    side
        Peel the vertices of one side only. The default is each in turn.
    by
        The butterflies that count.
    at_least
        Keep only the K-tip or K-wing: the rows whose number is this or more.
    """
    check_rows(per, ("vertex", "edge"), side)
    graph = as_graph(graph, options, threads)
    if per == "vertex":
        numbers = as_counts(np.concatenate([_native.tips(graph._native, one, by, threads) for one in sides_of(side)]))
        table = Table(vertex_rows(graph, side), tip=numbers)
    else:
        numbers = as_counts(_native.wings(graph._native, by, threads))
        table = Table(graph.edges(), wing=numbers)
    return _at_least(table, numbers, at_least) if at_least else table


def bitruss(
    graph: GraphLike, k: int, epsilon: float, *, threads: int | None = None, **options: Unpack[ReadOptions]
) -> Graph:
    """A large subgraph whose edges are each in at least `k` butterflies, at most the share `epsilon` unbalanced.

    That always holds. The search is a heuristic, so a larger such subgraph may exist. `edges()` gives its table.
    """
    check_range("k", k, 0)
    whole = as_graph(graph, options, threads)
    return whole._part(_native.bitruss(whole._native, k, epsilon, threads), f"a balanced ({k},{epsilon})-bitruss")


def _at_least(table: Table, numbers: Array, least: int) -> Table:
    kept = numbers >= least
    return Table({name: column[kept] for name, column in table.items()})


def check_rows(per: str, choices: tuple[str, ...], side: str | None) -> None:
    if per not in choices:
        raise ValueError(f"per={per!r}: expected one of {', '.join(choices)}")
    if side not in (None, *SIDES):
        raise ValueError(f"side={side!r}: expected one of left, right")
    if side and per == "edge":
        raise ValueError("side= does not go with per='edge'")


def sides_of(side: str | None) -> tuple[str, ...]:
    return (side,) if side else SIDES


def vertex_rows(graph: Graph, side: str | None) -> Table:
    labels = graph._labels(side).copy() if side else joined(graph.left, graph.right)
    return Table(
        side=objects(sides_of(side)).repeat([len(graph._labels(one)) for one in sides_of(side)]), vertex=labels
    )


def _indices(graph: Graph, side: str, given: Any) -> list[int]:
    # A tuple may be a label itself, and a list cannot.
    labels = [] if given is None else given if isinstance(given, list) else [given]
    if len(labels) > 2:
        raise ValueError(f"a butterfly has two vertices on each side, and {side}= has {len(labels)}")
    return [_index(graph._labels(side), side, label) for label in labels]


def _index(labels: Array, side: str, label: Any) -> int:
    try:
        if labels.dtype.kind == "M":
            return list(labels).index(np.datetime64(label))
        return int(labels.tolist().index(label))
    except ValueError:
        raise KeyError(f"no {side} vertex has the label {label!r}; they are such as {labels[:3].tolist()}") from None


def _refuse_too_many(graph: Graph, classes: list[str], threads: int | None) -> None:
    """A table that grows until memory is full gets the process killed. Asked for all at once, the system says no."""
    request = {"null": "global", "shuffles": 0, "seed": 0, "fit_steps": None, "device": None, "name": "", "title": None}
    statistics = dict(_native.census(graph._native, request, threads)["statistics"])
    rows = sum(statistics[name]["count"] for name in classes)
    try:
        np.empty((rows, _BYTES_PER_BUTTERFLY), dtype=np.uint8)
    except (MemoryError, ValueError):
        raise MemoryError(f"{rows:,} butterflies do not fit in memory; give limit=, left= or right=") from None
