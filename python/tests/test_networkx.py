"""networkx graphs, against networkx's own answers."""

from math import prod
from typing import Any

import networkx as nx
import pytest
import scipy.sparse as sp
from conftest import Signs, balance, rows_of

import butterflies as bf


@pytest.fixture
def network(signs: Signs) -> Any:
    numbered = nx.bipartite.from_biadjacency_matrix(sp.csr_array(signs))
    return nx.relabel_nodes(numbered, {node: ("voter", node) for node in range(len(signs))})


def test_butterflies_are_the_cycles_of_four(network: Any) -> None:
    cycles = nx.simple_cycles(network, length_bound=4)
    products = [prod(network.edges[edge]["weight"] for edge in nx.utils.pairwise(ring, cyclic=True)) for ring in cycles]
    expected = products.count(1), products.count(-1)
    assert balance(bf.count(bf.Graph.from_networkx(network, sign="weight"))) == balance(bf.count(network)) == expected
    assert balance(bf.count(network.to_directed())) == expected


def test_pairs_are_the_weighted_projection() -> None:
    network = nx.davis_southern_women_graph()
    projection = nx.bipartite.weighted_projected_graph(network, network.graph["top"])
    found = {frozenset(row[:2]): row[2] for row in rows_of(bf.local(network, "pair"))}
    assert found == {frozenset(ends): weight for *ends, weight in projection.edges(data="weight")}


def test_nodes_are_the_labels_even_without_edges(network: Any) -> None:
    network.add_node("alone", bipartite=1)
    graph = bf.Graph.from_networkx(network)
    assert set(bf.local(graph)["vertex"]) == set(network)
    assert all(network.edges[left, right]["weight"] == sign for left, right, sign in rows_of(graph.edges()))
    assert set(bf.Graph.from_networkx(network, left=graph.right).right) == set(graph.left)


def test_parallel_edges_are_duplicates() -> None:
    network = nx.MultiGraph([("a", "x", {"vote": -1, "day": 2}), ("x", "a", {"vote": 1, "day": 1})])
    assert bf.Graph.from_networkx(network, "vote", left=["a"]).negative_edge_count == 0
    assert bf.Graph.from_networkx(network, "vote", left=["a"], time="day").negative_edge_count == 1


@pytest.mark.parametrize(
    ("edges", "options", "words"),
    [
        ([("a", "x")], {}, "'a' has no bipartite attribute; left="),
        ([("a", "x"), ("x", "y")], {"left": ["a"]}, r"\('x', 'y'\) lies within one side"),
        ([("a", "a")], {"left": ["a"]}, "within one side"),
        ([("a", "x")], {"left": ["b"]}, "no node"),
        ([("a", "x", {"vote": 1})], {"left": ["a"]}, "sign=NAME"),
        ([("a", "x", {"vote": 1})], {"left": ["a"], "sign": "weight"}, "no edge has the attribute 'weight'"),
        ([("a", "x", {"sign": 1}), ("a", "y")], {"left": ["a"]}, r"\('a', 'y'\): the value is NaN or missing"),
        ([("a", "x", {"sign": 4})], {"left": ["a"]}, r"\('a', 'x'\): .*positive_min=X"),
    ],
)
def test_nothing_is_guessed(edges: list[Any], options: Any, words: str) -> None:
    with pytest.raises(bf.ReadError, match=words):
        bf.Graph.from_networkx(nx.Graph(edges), **options)


def test_to_networkx_keeps_labels_sides_and_signs(signs: Signs) -> None:
    network = bf.Graph.from_edges(["a", "b"], [1, 1], [1, -1]).to_networkx()
    assert dict(network.nodes(data="bipartite")) == {"a": 0, "b": 0, 1: 1}
    assert sorted(network.edges(data="sign")) == [("a", 1, 1), ("b", 1, -1)]
    # Here both sides are numbered from 0.
    network = bf.Graph.from_matrix(signs).to_networkx()
    rows, columns = (
        [(side, index) for index in range(size)] for side, size in zip(("left", "right"), signs.shape, strict=True)
    )
    assert (nx.bipartite.biadjacency_matrix(network, rows, columns, weight="sign").toarray() == signs).all()
    assert balance(bf.count(network)) == balance(bf.count(signs))
