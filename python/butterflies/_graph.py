"""The graph, and the ways to get one."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeAlias, Unpack

import numpy as np

from . import _native
from ._columns import Column
from ._frames import is_from, of_frame
from ._labels import SIDES, Array, Naming
from ._matrices import is_sparse, of_matrix
from ._messages import Wording, check_range
from ._networks import of_networkx, to_networkx
from ._options import FileOptions, Options, ReadOptions, RowOptions, ValueOptions
from ._reading import File, Parts, Rows, is_file, of_file
from ._table import Table

GraphLike: TypeAlias = Any
"""A `Graph`, a SciPy or NumPy matrix, a networkx graph, a path or an open file."""


class Graph:
    """A signed bipartite graph under the caller's labels. It never changes, and threads may share it.

    `read`, `generate` and the `from_` methods make one. Their `options` are described under `ReadOptions`, and
    `threads` defaults to all cores. They raise `ReadError` where the input could mean several things.
    """

    def __init__(self, parts: Parts) -> None:
        if not isinstance(parts, Parts):
            raise TypeError("use butterflies.read, or Graph.from_matrix, from_frame, from_edges or from_networkx")
        self._parts = parts
        self._native = parts.native

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        *,
        left: Iterable[Hashable] | None = None,
        right: Iterable[Hashable] | None = None,
        seed: int = 0,
        threads: int | None = None,
        **options: Unpack[ValueOptions],
    ) -> Graph:
        """The graph of a SciPy sparse matrix or array, a NumPy array or a wide pandas frame.

        Rows are the left side, and every row and column is a vertex. `left` and `right` label them; by default
        they have their indices, or a frame's own labels. In a dense matrix a 0 or a masked cell is no edge. A 0
        that a sparse one stores needs `zero=`. Repeated entries follow `duplicates=`, and are never added up.
        """
        return cls(of_matrix(matrix, (left, right), {**options, "seed": seed}, threads))

    @classmethod
    def from_frame(
        cls,
        frame: Any,
        left: Hashable | list[Hashable],
        right: Hashable | list[Hashable],
        value: Hashable | None = None,
        time: Hashable | None = None,
        *,
        seed: int = 0,
        threads: int | None = None,
        **options: Unpack[RowOptions],
    ) -> Graph:
        """The graph of a frame with a row for each edge, whose columns have the given names.

        It may be from pandas or Polars, anything else with `__arrow_c_stream__`, or a dictionary of columns. With
        no `value`, every edge is positive. `time` decides between repeated edges, and allows a `timeline`. A list
        of columns makes one label of them, such as "41+7" for `right=["congress", "rollnumber"]`.
        """
        return cls(of_frame(frame, (left, right, value, time), {**options, "seed": seed}).parts(threads))

    @classmethod
    def from_edges(
        cls,
        left: Iterable[Hashable],
        right: Iterable[Hashable],
        value: Iterable[Any] | None = None,
        time: Iterable[Any] | None = None,
        *,
        seed: int = 0,
        threads: int | None = None,
        **options: Unpack[RowOptions],
    ) -> Graph:
        """As `from_frame`, from the columns themselves: arrays or lists with an item for each edge."""
        given = {"left": left, "right": right, "value": value, "time": time}
        frame = {name: column for name, column in given.items() if column is not None}
        names = [name if name in frame else None for name in given]
        return cls(of_frame(frame, names, {**options, "seed": seed}).parts(threads))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        sign: Hashable | None = None,
        *,
        left: Iterable[Hashable] | None = None,
        time: Hashable | None = None,
        seed: int = 0,
        threads: int | None = None,
        **options: Unpack[ValueOptions],
    ) -> Graph:
        """The graph of a networkx graph, whose nodes are its labels.

        The left side is `left`, or else the nodes whose `bipartite` attribute is 0. `sign` and `time` name
        attributes of the edges. `sign` defaults to whichever of "sign" and "weight" they have, and edges with no
        attributes are positive. Directions are ignored, and parallel edges follow `duplicates=`.
        """
        return cls(of_networkx(graph, left, (sign, time), {**options, "seed": seed}, threads))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of left and right vertices."""
        return self._native.shape()

    @property
    def edge_count(self) -> int:
        """The number of edges, once duplicates are resolved."""
        return self._native.edge_count()

    @property
    def negative_edge_count(self) -> int:
        """The number of negative edges."""
        return self._native.negative_edge_count()

    @cached_property
    def left(self) -> Array:
        """The labels of the left vertices, in the order of the tables."""
        return self._restored(0)

    @cached_property
    def right(self) -> Array:
        """The labels of the right vertices, in the order of the tables."""
        return self._restored(1)

    @property
    def summary(self) -> str:
        """How the input was understood, as in the command's note."""
        return self._parts.summary

    def edges(self) -> Table:
        """The edges as they were understood: `left`, `right` and `sign`, which is 1 or -1."""
        left, right, signs = self._native.edges()
        return Table(left=self.left[left], right=self.right[right], sign=signs.astype(np.int64))

    def to_scipy(self) -> Any:
        """A SciPy `csr_array` of 1 and -1, whose rows are in the order of `left` and columns in that of `right`."""
        from scipy.sparse import csr_array

        left, right, signs = self._native.edges()
        # Products of the matrix would overflow in a narrower type.
        return csr_array((signs.astype(np.int64), (left, right)), shape=self.shape)

    def to_networkx(self) -> Any:
        """A networkx `Graph`. Nodes have `bipartite`, which is 0 on the left, and edges have `sign`, 1 or -1.

        The nodes are the labels. If the two sides share a label, they are `("left", label)` and `("right", label)`.
        """
        return to_networkx((self.left, self.right), self._native.edges())

    def _restored(self, side: int) -> Array:
        labels = self._parts.namings[side].restore(self._native.labels(SIDES[side]))
        labels.flags.writeable = False
        return labels

    def _labels(self, side: str) -> Array:
        return self.left if side == "left" else self.right

    def _part(self, native: _native.Graph, summary: str) -> Graph:
        """A subgraph, whose labels in the library are among this graph's."""
        return Graph(replace(self._parts, native=native, summary=summary, timed=None))

    def __repr__(self) -> str:
        sides = f"{self.shape[0]:,} left and {self.shape[1]:,} right vertices"
        return f"<Graph: {sides}, {self.edge_count:,} edges of which {self.negative_edge_count:,} negative>"

    def __reduce__(self) -> tuple[Any, ...]:
        parts, labels = self._parts, [self._native.labels(side) for side in SIDES]
        return _unpickled, (self._native.edges(), labels, parts.namings, parts.name, parts.summary)


def _unpickled(
    edges: tuple[Array, Array, Array], labels: list[Any], namings: tuple[Naming, Naming], name: str, summary: str
) -> Graph:
    left, right = (Column(side, np.asarray(labels[end], dtype=object), edges[end]) for end, side in enumerate(SIDES))
    rows = Rows(left, right, Column("signs", edges[2]))
    # Any warning was given when the graph was first read.
    native, _ = rows.reading(Options({}, ValueOptions, name), name, Wording(), has_two_sides=True).input.graph(None)
    if native.shape() != (shape := (len(labels[0]), len(labels[1]))):
        # Only a graph whose labels are its indices has vertices with no edge.
        left_indices, right_indices = (Naming().positions(native.labels(side)) for side in SIDES)
        native = native.moved(shape, (left_indices, right_indices), None)
    return Graph(Parts(native, namings, name, summary))


def read(file: File, *, threads: int | None = None, **options: Unpack[ReadOptions]) -> Graph:
    """Read any file that the `bbc` command reads, from a path or an open file, under the same options.

    A side's labels are integers if all are whole numbers in plain digits, and otherwise strings.

    Raises `OSError` if the file cannot be opened, and `ReadError` if it is broken or could mean several things.
    Gives a `ReadWarning` wherever the command gives a warning.
    """
    return Graph(of_file(file, options).parts(threads))


def edges(graph: GraphLike, *, threads: int | None = None, **options: Unpack[ReadOptions]) -> Table:
    """The edges as they were understood: `left`, `right` and `sign`, which is 1 or -1."""
    return as_graph(graph, options, threads).edges()


def generate(
    like: str | None = None,
    *,
    left: int | None = None,
    right: int | None = None,
    edges: int | None = None,
    skew: float | None = None,
    positive: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Graph:
    """A seeded random graph, the same as that of `bbc generate`.

    `like` names a stand-in for one of the paper's data sets, such as "mv", whose values the others override.
    Without it, give the `left` and `right` vertices to draw from and the number of `edges`. `skew` (1) is the sigma
    of the lognormal degrees, and `positive` (0.7) the chance that an edge is positive.
    """
    sizes = {"left": left, "right": right, "edges": edges}
    if like is None and None in sizes.values():
        raise TypeError("give like=, or all of left=, right= and edges=")
    for name, size in sizes.items():
        check_range(name, size, 1, 2**32 - 1)
    check_range("seed", seed, 0)
    native = _native.generate(like, {**sizes, "skew": skew, "positive": positive}, seed, threads)
    return Graph(Parts(native, (Naming(), Naming()), like or "a random graph", f"generated with seed {seed}"))


def refuse_options(options: Mapping[str, Any]) -> None:
    """For a `Graph`, which has been read already."""
    if unknown := options.keys() - {"seed", *FileOptions.__annotations__}:
        raise TypeError(f"got an unexpected keyword argument {min(unknown)!r}")
    if options:
        raise TypeError(f"{min(options)}= is for reading, so give it where the Graph is made")


def as_graph(source: GraphLike, options: Mapping[str, Any], threads: int | None, seed: int | None = None) -> Graph:
    """`seed` is that of the analysis. As in the command, it also serves `random_signs`."""
    if isinstance(source, Graph):
        refuse_options(options)
        return source
    keywords = options if seed is None else {**options, "seed": seed}
    if is_sparse(source) or isinstance(source, np.ndarray | list):
        return Graph(of_matrix(source, (None, None), keywords, threads))
    if is_from("networkx", "Graph", source):
        return Graph(of_networkx(source, None, (None, None), keywords, threads))
    if hasattr(source, "__arrow_c_stream__") or isinstance(source, Mapping):
        raise TypeError(
            "a frame could be a list of edges or a matrix; "
            "use Graph.from_frame(frame, left=..., right=..., value=...) or Graph.from_matrix(frame)"
        )
    if is_file(source):
        return Graph(of_file(source, keywords).parts(threads))
    raise TypeError(f"expected a Graph, a matrix, a networkx graph or a file, not {type(source).__name__}")
