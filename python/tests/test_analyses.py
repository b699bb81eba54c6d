"""Each analysis, against brute force and against the command."""

import doctest
import pickle
from collections import Counter
from datetime import date, timedelta
from itertools import product
from math import comb
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from conftest import CHECKOUT, Signs, as_text, balance, by_brute_force, by_scipy, command_csv, command_json, rows_of

import butterflies as bf

RULE = ("--positive-min", 3)
BOTH_OVER_TIME = "timeline --at 1620000000,1630000000 --null both --seed 1"


@pytest.fixture
def graph(ratings: Any) -> bf.Graph:
    return bf.Graph.from_frame(pd.DataFrame(ratings), "user", "item", "rating", "time", positive_min=3)


def test_every_algorithm_on_every_device(signs: Signs) -> None:
    ready = [device for device in bf.devices() if device.available]
    assert {device.name for device in ready} >= {"cpu", "emulator"}
    for device in ready:
        for algorithm in device.algorithms:
            found = bf.count(signs, algorithm=algorithm, device=device.name)
            assert (balance(found), found.algorithm, found.device) == (by_scipy(signs), algorithm, device.name)
            assert type(found.balanced) is int


def test_no_device_stands_in_for_another(signs: Signs) -> None:
    for analysis in (bf.count, bf.census):
        with pytest.raises(RuntimeError) as raised:
            analysis(signs, device="cuda:99")
        assert "--" not in str(raised.value)
    with pytest.raises(ValueError, match="does not run on"):
        bf.count(signs, algorithm="hybrid", device="emulator")


def test_shards(signs: Signs) -> None:
    first, second = bf.count(signs, shard=(1, 2)), bf.count(signs, shard="2/2", device="emulator")
    assert bf.merge([second, first]) == bf.count(signs)
    for wrong in ([], [first], [first, first], [first, bf.count(-signs, shard=(2, 2))]):
        with pytest.raises(ValueError, match="shar"):
            bf.merge(wrong)


def test_local_counts_and_lists(signs: Signs) -> None:
    every, on = list(by_brute_force(signs)), Counter[Any]()
    for rows, columns, is_balanced in every:
        places = [*product(["left"], rows), *product(["right"], columns), *product(rows, columns), ("pair", *columns)]
        on.update((place, is_balanced) for place in places)
    for *place, balanced, unbalanced in rows_of(bf.local(signs)):
        assert (balanced, unbalanced) == (on[tuple(place), True], on[tuple(place), False])
    for *place, _, balanced, unbalanced in rows_of(bf.local(signs, "edge")):
        assert (balanced, unbalanced) == (on[tuple(place), True], on[tuple(place), False])
    for *place, _, _, balanced, unbalanced in rows_of(bf.local(signs, "pair", side="right")):
        assert (balanced, unbalanced) == (on[("pair", *place), True], on[("pair", *place), False])
    listed = {
        (row[:2], row[2:4], row[4] not in ("one_negative", "three_negative"))
        for row in rows_of(bf.list_butterflies(signs))
    }
    assert listed == set(every)


@pytest.mark.parametrize(
    ("analysis", "options", "words"),
    [
        (bf.local, {}, "local --per vertex"),
        (bf.local, {"side": "right"}, "local --per vertex --side right"),
        (bf.local, {"per": "edge"}, "local --per edge"),
        (bf.local, {"per": "pair", "min_common": 11}, "local --per pair --min-common 11"),
        (bf.local, {"per": "edge", "min_butterflies": 30}, "local --per edge --min-butterflies 30"),
        (bf.local, {"per": "pair", "min_butterflies": 30}, "local --per pair --min-butterflies 30"),
        (bf.camps, {"seed": 2}, "camps --seed 2"),
        (bf.camps, {"side": "right"}, "camps --side right"),
        (bf.camps, {"per": "edge"}, "camps --per edge"),
        (bf.timeline, {"at": [1_620_000_000, 1_630_000_000], "null": "both", "seed": 1}, BOTH_OVER_TIME),
        (bf.list_butterflies, {"classes": "incoherent", "limit": 9}, "list --class incoherent --limit 9"),
        (bf.list_butterflies, {"left": ["u1", "u2"]}, "list --left u1 --left u2"),
        (bf.list_butterflies, {"right": 103, "classes": ["mixed"]}, "list --right 103 --class mixed"),
        (bf.peel, {}, "peel --per vertex"),
        (bf.peel, {"side": "left", "by": "all"}, "peel --per vertex --side left --by all"),
        (bf.peel, {"per": "edge", "by": "all", "at_least": 20}, "peel --per edge --by all --at-least 20"),
        (lambda graph: bf.bitruss(graph, 3, 0.3).edges(), {}, "bitruss -k 3 --epsilon 0.3"),
        (bf.timeline, {"every": 5_000_000, "window": 7e6}, "timeline --every 5000000 --window 7000000"),
        (bf.timeline, {"at": [1_610_000_000, 5]}, "timeline --at 1610000000,5"),
    ],
)
def test_tables_are_the_commands(graph: bf.Graph, ratings_file: Path, analysis: Any, options: Any, words: str) -> None:
    table = analysis(graph, **options)
    assert table.shape[0] > 1
    assert as_text(table) == command_csv(*words.split(), ratings_file, *RULE)
    assert table.to_pandas().shape == pd.DataFrame(table).shape == table.to_polars().shape == table.shape


def test_caterpillars_take_pairs_in_any_form(graph: bf.Graph, ratings: Any, ratings_file: Path) -> None:
    expected = command_csv("caterpillars", ratings_file, *RULE, "--pairs", ratings_file)
    columns = {name: ratings[name] for name in ("user", "item")}
    for pairs in (ratings_file, columns, pd.DataFrame(columns), pa.table(columns), zip(*columns.values(), strict=True)):
        assert as_text(bf.caterpillars(graph, pairs)) == expected
    with pytest.warns(bf.AnalysisWarning, match="1 of the pairs"):
        assert rows_of(bf.caterpillars(graph, [("u1", "103")])) == [("u1", "103", *[0] * 9)]
    assert bf.caterpillars(graph, []).shape == (0, 11)


def test_camps_give_their_bounds(graph: bf.Graph, ratings_file: Path) -> None:
    assert bf.camps(graph).frustration._asdict() == command_json("camps", ratings_file, *RULE)["frustration"]


@pytest.mark.filterwarnings("ignore:.*are no test")
@pytest.mark.parametrize("null", ["global", "left", "right", "both", "degrees"])
def test_census(graph: bf.Graph, ratings_file: Path, null: Any) -> None:
    found = bf.census(graph, null=null, shuffles=3, seed=5)
    expected = command_json("census", ratings_file, *RULE, "--null", null, "--shuffles", 3, "--seed", 5)
    assert (found.classes, found.balanced) == (expected["classes"], expected["balanced"])
    for name, figures in expected["statistics"].items():
        figures |= figures.pop("shuffled")
        assert {figure: getattr(found.statistics[name], figure) for figure in figures} == figures
    assert bf.census(graph, null=null, shuffles=3, seed=5, device="emulator") == found
    assert pa.table(found.table())["z"].to_pylist() == [figures.z for figures in found.statistics.values()]


@pytest.mark.filterwarnings("ignore:.*are no test")
def test_doubts_are_warnings(graph: bf.Graph) -> None:
    with pytest.warns(bf.AnalysisWarning, match="null='both'"):
        bf.census(graph, null="degrees")
    with pytest.warns(bf.AnalysisWarning, match="fit_steps="):
        assert bf.census(graph, null="degrees", fit_steps=1).converged is False
    with pytest.warns(bf.AnalysisWarning, match="keep="):
        assert "too few to tell" in repr(bf.estimate(graph, 0.05))


def test_estimate(graph: bf.Graph, ratings_file: Path) -> None:
    found = bf.estimate(graph, 0.8, seed=3)
    expected = command_json("estimate", ratings_file, *RULE, "--keep", 0.8, "--seed", 3)["estimate"]
    assert {name: getattr(found, name)._asdict() for name in expected} == expected
    assert bf.estimate(ratings_file, 0.8, seed=3, positive_min=3) == found
    assert bf.estimate(graph, 1).balanced.value == bf.count(graph).balanced


def test_timeline_of_dates(ratings: Any, ratings_file: Path) -> None:
    frame = pd.DataFrame(ratings | {"time": pd.to_datetime(ratings["time"], unit="s")})
    graph = bf.Graph.from_frame(frame, "user", "item", "rating", "time", positive_min=3)
    found = bf.timeline(graph, every="1mo", window=timedelta(weeks=9))
    assert found == bf.timeline(ratings_file, every=np.timedelta64(1, "M"), window="9w", positive_min=3)
    for time, *figures in rows_of(found):
        rows = frame[(frame.time <= time) & (frame.time > time - timedelta(weeks=9))]
        part = bf.Graph.from_frame(rows, "user", "item", "rating", "time", positive_min=3)
        assert figures == [part.edge_count, *balance(bf.count(part))]
    moments: list[Any] = [date(2021, 1, 1), "2021-01-01", np.datetime64("2021"), pd.Timestamp("2021-01-01T09:00+09:00")]
    assert len(set(rows_of(bf.timeline(graph, at=moments)))) == 1


def test_bicliques_pass_64_bits() -> None:
    assert bf.bicliques(np.ones((3, 200)), 2, 100) == 3 * comb(200, 100)


def test_generate() -> None:
    expected = command_csv("generate", "--left", 9, "--right", 8, "--edges", 30, "--skew", 2, "--seed", 4)
    found = bf.generate(left=9, right=8, edges=30, skew=2, seed=4).edges()
    assert set(rows_of(found)) == {tuple(map(int, row[0].split())) for row in expected}
    assert bf.generate("se", edges=500).edge_count == 500


@pytest.mark.filterwarnings("ignore:.*are no test")
@pytest.mark.parametrize("empty", [np.zeros((0, 0)), np.zeros((2, 3)), bf.Graph.from_edges([], [], [])])
def test_a_graph_without_edges(empty: Any) -> None:
    for device in ("cpu", "emulator"):
        assert bf.count(empty, device=device).balanced_fraction is None
        assert bf.census(empty, null="degrees", shuffles=1, device=device).butterflies == 0
    tables = [bf.local(empty, "edge"), bf.local(empty, "pair"), bf.list_butterflies(empty), bf.peel(empty, "edge")]
    assert (
        {table.shape[0] for table in tables} == {bf.bitruss(empty, 1, 0).edge_count, bf.bicliques(empty, 3, 3)} == {0}
    )
    assert bf.camps(empty).frustration == (0, 0, 0)
    assert bf.local(empty)["balanced"].sum() == bf.peel(empty)["tip"].sum() == 0


@pytest.mark.parametrize(
    ("analysis", "options", "error", "words"),
    [
        (bf.count, {"positive_min": 4}, TypeError, "where the Graph is made"),
        (bf.count, {"thread": 4}, TypeError, "unexpected"),
        (bf.count, {"threads": 0}, ValueError, "threads"),
        (bf.count, {"shard": (3, 2)}, ValueError, "shard="),
        (bf.census, {"null": "none"}, ValueError, "degrees"),
        (bf.census, {"shuffles": -1}, ValueError, "shuffles"),
        (bf.local, {"per": "face"}, ValueError, "per="),
        (bf.list_butterflies, {"right": "103"}, KeyError, "such as"),
        (bf.list_butterflies, {"classes": "nice"}, ValueError, "all_positive"),
        (bf.bitruss, {"k": 1, "epsilon": 2}, ValueError, "0 to 1"),
        (bf.estimate, {"keep": 0}, ValueError, "keep"),
        (bf.timeline, {"every": "often"}, ValueError, "every="),
    ],
)
def test_bad_arguments(graph: bf.Graph, analysis: Any, options: Any, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        analysis(graph, **options)


def test_pickles(graph: bf.Graph) -> None:
    with_lone_vertices = bf.Graph.from_matrix([[0, 0, 0], [1, 0, -1]], left=["b", "a"])
    for one in (graph, with_lone_vertices, bf.bitruss(graph, 3, 0.3)):
        copy = pickle.loads(pickle.dumps(one))
        assert (copy.edges(), bf.local(copy), repr(copy)) == (one.edges(), bf.local(one), repr(one))
    for result in (bf.count(graph), bf.census(graph), bf.timeline(graph, every="1y"), bf.estimate(graph, 1)):
        assert pickle.loads(pickle.dumps(result)) == result


def test_what_a_notebook_shows(graph: bf.Graph) -> None:
    for result in (bf.census(graph), bf.timeline(graph, every="1mo")):
        assert "expected by chance" in "".join(ElementTree.fromstring(result._repr_svg_()).itertext())
        assert getattr(result, "_repr_html_", lambda: None)() is None
    html = bf.Graph.from_edges(["<b>"], ["&"]).edges()._repr_html_()
    assert [cell.text for cell in ElementTree.fromstring(f"<div>{html}</div>").iter("td")] == ["<b>", "&", "1"]


def test_everything_public_is_documented() -> None:
    members = [getattr(bf.Graph, name) for name in vars(bf.Graph) if not name.startswith("_")]
    assert all(thing.__doc__ for thing in [*members, *(getattr(bf, name) for name in dir(bf))])


def test_the_manual(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(CHECKOUT)
    page = Path("docs/python.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted and not outcome.failed
