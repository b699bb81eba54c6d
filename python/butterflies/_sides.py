"""Who the camps are, and what sign a missing edge would have."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, Unpack

import numpy as np

from . import _native
from ._graph import GraphLike, as_graph
from ._labels import SIDES, Array, Naming, as_array
from ._local import check_rows, sides_of, vertex_rows
from ._messages import AnalysisWarning, check_range, warn
from ._options import FileOptions, ReadOptions
from ._reading import is_file, of_file
from ._table import Table

_UNKNOWN = 2**32 - 1


class Frustration(NamedTuple):
    """The fewest edges that any split frustrates lie from `lower_bound` to `edges`."""

    edges: int
    """The edges that this split frustrates. `share` is their share of all edges."""

    share: float

    lower_bound: int
    """A number of unbalanced butterflies that share no edge."""


class Camps(Table):
    """The table that `camps` gives, with the `frustration` of its split."""

    frustration: Frustration

    def _footer(self) -> str:
        found = self.frustration
        return f"{super()._footer()} {found.edges:,} frustrated edges; no split has fewer than {found.lower_bound:,}"


def camps(
    graph: GraphLike,
    per: Literal["vertex", "edge"] = "vertex",
    *,
    side: Literal["left", "right"] | None = None,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[FileOptions],
) -> Camps:
    """Split the vertices into camps 1 and 2, so that few edges are positive between them or negative within one.

    Such edges are frustrated. The best split is NP-hard to find, so this is a search under `seed`.

    per="vertex"
        Rows have `side`, `vertex`, `camp`, `edges` and `frustrated`. They cover both sides, or only `side`.
    per="edge"
        Rows have `left`, `right`, `sign` and `frustrated`, which is 1 or 0.
    """
    check_rows(per, ("vertex", "edge"), side)
    check_range("seed", seed, 0)
    graph = as_graph(graph, options, threads, seed)
    split, lower_bound = _native.camps(graph._native, seed, threads)
    left, right, signs = graph._native.edges()
    frustrated = (split[0][left] != split[1][right]) != (signs < 0)
    if per == "edge":
        table = Camps(graph.edges(), frustrated=frustrated.astype(np.int64))
    else:
        chosen = [(split[SIDES.index(one)], (left, right)[SIDES.index(one)]) for one in sides_of(side)]
        table = Camps(vertex_rows(graph, side), camp=np.concatenate([camp for camp, _ in chosen]).astype(np.int64))
        for name, kept in (("edges", slice(None)), ("frustrated", frustrated)):
            table[name] = np.concatenate([np.bincount(ends[kept], minlength=len(camp)) for camp, ends in chosen])
    count = int(frustrated.sum())
    table.frustration = Frustration(count, count / max(len(signs), 1), lower_bound)
    return table


def caterpillars(graph: GraphLike, pairs: Any, *, threads: int | None = None, **options: Unpack[ReadOptions]) -> Table:
    """Count the paths of three edges from each pair's left vertex to its right one, by their signs.

    The columns are `left`, `right`, the eight counts `ppp` to `nnn`, and `vote`: the paths with an even number of
    negative edges less those with an odd number. A vote above zero speaks for a positive edge.

    pairs
        Pairs of labels, a frame or a table whose first two columns hold them, or a file. They need not be edges.
        Each gives a row, in order. A label that the graph lacks gives zeros and an `AnalysisWarning`.
    """
    graph = as_graph(graph, options, threads)
    is_text = is_file(pairs) and not hasattr(pairs, "__arrow_c_stream__")
    left, right = _pairs_of_file(pairs, threads) if is_text else _two_columns(pairs)
    indices = [_indices(graph.left, left, is_text), _indices(graph.right, right, is_text)]
    if unknown := np.count_nonzero(np.maximum(*indices) == _UNKNOWN):
        warn(f"{unknown:,} of the pairs have a label that is not in the graph, and get zeros", AnalysisWarning)
    patterns, cells = _native.caterpillars(graph._native, indices[0], indices[1], threads)
    columns = cells.reshape(len(left), len(patterns) + 1).T.copy()
    return Table({"left": left, "right": right, **dict(zip([*patterns, "vote"], columns, strict=True))})


def _two_columns(pairs: Any) -> list[Array]:
    if isinstance(pairs, Mapping) or hasattr(pairs, "columns"):
        names = list(pairs if isinstance(pairs, Mapping) else getattr(pairs, "column_names", pairs.columns))
        columns = [as_array(pairs[name]) for name in names[:2]]
    elif isinstance(pairs, np.ndarray) and pairs.ndim == 2:
        columns = list(pairs.T[:2])
    else:
        rows = [() if isinstance(pair, str) else tuple(pair)[:2] for pair in pairs]
        columns = [as_array(row[end] for row in rows) for end in range(min(map(len, rows), default=2))]
    if len(columns) < 2 or len(columns[0]) != len(columns[1]):
        raise ValueError("each of the pairs needs a left and a right label")
    return columns


def _pairs_of_file(file: Any, threads: int | None) -> list[Array]:
    reading = of_file(file, {})
    labels, rows, account = _native.pair_rows(reading.input, threads)
    reading.wording.warn(account["warnings"])
    return [Naming().restore(labels.labels(side))[rows[end::2]] for end, side in enumerate(SIDES)]


def _indices(labels: Array, wanted: Array, as_text: bool) -> Array:
    """A file does not say whether its 7 is a number or text, so its labels match by their spelling."""

    def keys(items: Array) -> list[Any]:
        return list(map(str, items)) if as_text else list(items) if items.dtype.kind in "mM" else items.tolist()

    known = {label: index for index, label in enumerate(keys(labels))}
    return np.fromiter((known.get(label, _UNKNOWN) for label in keys(wanted)), np.uint32, len(wanted))
