"""What version 0.1.0 pickled still opens, and equals what the same calls give today."""

import pickle
from pathlib import Path
from typing import Any

import butterflies as bf

# Version 0.1.0 wrote `pickle.dumps(results())`, under NumPy 1.24 so that every later NumPy reads it.
STORED = Path(__file__).with_name("released.pickle")


def results() -> dict[str, Any]:
    rows = [(f"u{at % 4}", 10 + at % 5, 1 if at % 3 else -1, at) for at in range(17)]
    graph = bf.Graph.from_edges(*zip(*rows, strict=True))
    return {
        "graphs": [graph, bf.Graph.from_matrix([[0, 0, 0], [1, 0, -1]], left=["b", "a"])],
        "shards": [bf.count(graph, shard=(index, 2)) for index in (1, 2)],
        "count": bf.count(graph),
        "census": bf.census(graph, null="left", shuffles=3, seed=1),
        "estimate": bf.estimate(graph, 1),
        "table": bf.local(graph, "edge"),
        "timeline": bf.timeline(graph, every=8),
    }


def test_stored_pickles_open_whole() -> None:
    stored, today = pickle.loads(STORED.read_bytes()), results()
    for old, new in zip(stored.pop("graphs"), today.pop("graphs"), strict=True):
        assert (old.edges(), bf.local(old), repr(old)) == (new.edges(), bf.local(new), repr(new))
    assert bf.merge(stored.pop("shards")) == bf.merge(today.pop("shards")) == today["count"]
    assert stored == today
    assert stored["timeline"].svg.startswith("<svg")
