"""Reading networkx graphs."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ._columns import Column
from ._labels import SIDES, Array, Naming, as_array, objects
from ._messages import Wording, read_error
from ._options import Options, ValueOptions
from ._reading import Parts, Rows

_NAME = "a networkx graph"
_USUAL_SIGNS = ("sign", "weight")


def of_networkx(
    network: Any,
    left: Iterable[Hashable] | None,
    attributes: tuple[Hashable | None, Hashable | None],
    keywords: Mapping[str, Any],
    threads: int | None,
) -> Parts:
    """`attributes` are the edges' names for the sign and the time."""
    options = Options(keywords, ValueOptions, _NAME)
    is_left = _sides_by_attribute(network) if left is None else _sides_by_list(network, left)
    edges = []
    for one, other, data in network.edges(data=True):
        if is_left[one] == is_left[other]:
            side = SIDES[not is_left[one]]
            raise read_error("OddCycle", f"the edge {(one, other)!r} lies within one side: both its nodes are {side}")
        edges.append((one, other, data) if is_left[one] else (other, one, data))
    sign, time = attributes
    if sign is None and not options.ignores_values:
        sign = _usual_sign({name for edge in edges for name in edge[2]} - {time})
    columns = [Column.of("the nodes", [edge[end] for edge in edges]) for end in (0, 1)]
    rows = Rows(columns[0], columns[1], _attribute(edges, sign), _attribute(edges, time))
    wording = Wording(lambda row: f"the edge {edges[row][:2]!r}", value_keyword="sign")
    parts = rows.reading(options, _NAME, wording, has_two_sides=True).parts(threads)
    return parts if sum(parts.native.shape()) == len(is_left) else _with_lone_nodes(parts, is_left, threads)


def to_networkx(labels: tuple[Array, Array], edges: tuple[Array, Array, Array]) -> Any:
    """`edges` are the left and the right positions among `labels`, and the signs."""
    import networkx

    # `tolist` would turn dates in nanoseconds into integers.
    nodes = [list(side) if side.dtype.kind in "mM" else side.tolist() for side in labels]
    if not set(nodes[0]).isdisjoint(nodes[1]):
        nodes = [[(side, label) for label in own] for side, own in zip(SIDES, nodes, strict=True)]
    network = networkx.Graph()
    for side, own in enumerate(nodes):
        network.add_nodes_from(own, bipartite=side)
    rows = zip(*(column.tolist() for column in edges), strict=True)
    network.add_edges_from((nodes[0][left], nodes[1][right], {"sign": sign}) for left, right, sign in rows)
    return network


def _sides_by_attribute(network: Any) -> dict[Hashable, bool]:
    sides = dict(network.nodes(data="bipartite"))
    for node, side in sides.items():
        if side not in (0, 1):
            found = "no bipartite attribute" if side is None else f"bipartite={side!r}, not 0 or 1"
            raise read_error("Ambiguous", f"the node {node!r} has {found}; left=NODES names the left side")
    return {node: not side for node, side in sides.items()}


def _sides_by_list(network: Any, left: Iterable[Hashable]) -> dict[Hashable, bool]:
    is_left = dict.fromkeys(network, False)
    for node in left:
        if node not in is_left:
            raise read_error("Options", f"left= has {node!r}, which is no node of the graph")
        is_left[node] = True
    return is_left


def _usual_sign(present: set[Hashable]) -> Hashable | None:
    usual = [name for name in _USUAL_SIGNS if name in present]
    if len(usual) == 1 or not present:
        return usual[0] if usual else None
    problem = f"the edges have the attributes {sorted(present, key=str)}"
    text = f"{problem}; sign=NAME names the one with the signs; unsigned=True makes every edge positive"
    raise read_error("Ambiguous", text, {"unsigned": True})


def _attribute(edges: list[tuple[Any, Any, Any]], name: Hashable | None) -> Column | None:
    if name is None:
        return None
    if edges and not any(name in edge[2] for edge in edges):
        raise read_error("Options", f"no edge has the attribute {name!r}; the first has {list(edges[0][2])}")
    return Column(f"the attribute {name!r}", objects([edge[2].get(name) for edge in edges]))


def _with_lone_nodes(parts: Parts, is_left: dict[Hashable, bool], threads: int | None) -> Parts:
    """The reader knows only the nodes that have an edge. The others follow them."""
    labels = []
    for side, naming in zip(SIDES, parts.namings, strict=True):
        nodes = dict.fromkeys(naming.restore(parts.native.labels(side)).tolist())
        nodes.update((node, None) for node in is_left if is_left[node] == (side == "left"))
        labels.append(as_array(nodes))
    left, right = (np.arange(size, dtype=np.uint32) for size in parts.native.shape())
    native = parts.native.moved((len(labels[0]), len(labels[1])), (left, right), threads)
    return replace(parts, native=native, namings=(Naming(originals=labels[0]), Naming(originals=labels[1])))
