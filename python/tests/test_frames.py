"""pandas, Polars and Arrow frames, and files."""

import gzip
import io
import pickle
import uuid
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import as_text, command_csv, rows_of

import butterflies as bf


class OnlyArrow:
    """A frame of a library that nobody has heard of, in sliced chunks."""

    def __init__(self, columns: Any) -> None:
        table = pa.table(columns)
        self.table = pa.concat_tables([table.slice(0, 1), table.slice(1)])

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table.__arrow_c_stream__(requested_schema)


FRAMES = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, OnlyArrow, dict])


@FRAMES
@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"positive_min": 4}, "--positive-min 4"),
        ({"positive_above": 2, "duplicates": "first"}, "--positive-above 2 --duplicates first"),
        ({"positive": [4, 5], "negative": [1.0]}, "--positive 4,5 --negative 1"),
        ({"positive_min": 3, "zero": "drop", "missing": [2]}, "--positive-min 3 --zero drop --missing 2"),
        ({"unsigned": True}, "--unsigned"),
        ({"random_signs": 0.5, "seed": 9}, "--random-signs 0.5 --seed 9"),
    ],
)
def test_rules_are_the_commands(frame: Any, ratings: Any, ratings_file: Path, options: Any, flags: str) -> None:
    expected = command_csv("edges", ratings_file, *flags.split())
    graph = bf.Graph.from_frame(frame(ratings), left="user", right="item", value="rating", time="time", **options)
    assert as_text(graph.edges()) == as_text(bf.edges(ratings_file, **options)) == expected


@FRAMES
@pytest.mark.parametrize(
    "labels",
    [[7, 10**15], [-1, 5], ["007", "7"], ["7", "8"], ["é\n", " a"], [0.5, 2.0], [True, False], [b"a", b"\xff"]]
    + [[date(2020, 1, 1), date(1960, 2, 2)], [Decimal("1.5"), Decimal("2.5")]],
)
def test_labels_come_back_as_they_were(frame: Any, labels: list[Any]) -> None:
    graph = bf.Graph.from_frame(frame({"a": labels, "b": ["x", "y"], "s": [1, -1]}), "a", "b", "s")
    found = sorted(rows_of(graph.edges()), key=lambda row: row[1])
    assert found == [(labels[0], "x", 1), (labels[1], "y", -1)]
    assert {type(row[0]) for row in found} == {type(labels[0])}


@pytest.mark.parametrize(
    "labels",
    [
        pd.Series([3, 200], dtype="uint8"),
        pd.Series([2**64 - 1, 0], dtype="uint64"),
        pd.Series([3, -4], dtype="int32"),
        pd.Series(["a", "b"], dtype=pd.CategoricalDtype(["z", "b", "a"])),
        pd.Series([3, 4], dtype="Int64"),
        pd.Series([1, "2"], dtype=object),
        pd.Series([(1, 2), (1, 3)]),
        pd.Series(pd.to_datetime(["2020-01-01", "2021-01-01"])),
        pd.Series(pd.to_datetime(["2020-01-01", "2021-01-01"]).tz_localize("Asia/Tokyo")),
    ],
)
def test_a_table_joins_its_pandas_frame(labels: Any) -> None:
    frame = pd.DataFrame({"left": labels, "right": ["x", "y"]})
    table = bf.Graph.from_frame(frame, "left", "right").edges()
    assert len(frame.merge(table.to_pandas())) == 2
    if isinstance(labels.dtype, np.dtype):
        assert table["left"].dtype == labels.dtype


@pytest.mark.parametrize("dtype", [pl.String, pl.Categorical, pl.Enum(["z", "b", "a"])])
def test_a_table_joins_its_polars_frame(dtype: Any) -> None:
    frame = pl.DataFrame({"left": pl.Series(["a", "b"], dtype=dtype), "right": pl.Series([5, 6], dtype=pl.Int16)})
    graph = bf.Graph.from_frame(frame.with_columns(other=pl.Series([object(), 1], dtype=pl.Object)), "left", "right")
    assert graph.edges().to_polars().drop("sign").equals(frame.cast({"left": pl.String}))
    assert bf.local(graph).to_polars()["vertex"].to_list() == ["a", "b", 5, 6]


@pytest.mark.parametrize("frame", [pd.DataFrame, dict])
def test_labels_that_differ_only_in_type_stay_apart_with_a_warning(frame: Any) -> None:
    with pytest.warns(bf.ReadWarning, match="7 and '7' in the column 'a'"):
        graph = bf.Graph.from_frame(frame({"a": [7, "7"], "b": ["x", "y"]}), "a", "b")
    assert set(graph.left) == set(pickle.loads(pickle.dumps(graph)).left) == {7, "7"}
    with pytest.raises(bf.ReadError, match="different vertices"):
        bf.Graph.from_frame(frame({"a": [7, "7"], "b": ["x", "y"]}), "a", "b", strict=True)


def test_a_lone_surrogate_is_a_label_or_a_word_like_any_other() -> None:
    graph = bf.Graph.from_edges(["\ud83d", "a"], ["x", "x"], ["yes", "\ud83d"], positive="yes", negative="no")
    assert rows_of(graph.edges()) == [("\ud83d", "x", 1)]


def test_polars_objects_are_read_as_themselves() -> None:
    users = [uuid.UUID(int=number) for number in (1, 1, 2, 2)]
    graph = bf.Graph.from_frame(pl.DataFrame({"a": users, "b": list("xyxy")}), "a", "b")
    assert (set(graph.left), bf.count(graph).balanced) == (set(users), 1)


@pytest.mark.parametrize("metadata", [None, {"ARROW:extension:name": "other.pointer"}])
def test_a_type_that_is_not_understood_is_refused(metadata: Any) -> None:
    column = pa.array([1, 2], pa.int64() if metadata else pa.duration("s"))
    schema = pa.schema([pa.field("a", column.type, metadata=metadata), ("b", pa.int64())])
    with pytest.raises(TypeError, match='column "a" has the type'):
        bf.Graph.from_frame(pa.table([column, [3, 4]], schema=schema), "a", "b")


def test_dictionaries_may_change_from_batch_to_batch() -> None:
    chunks = [([2, 0], ["a", "unused", "b"]), ([0, 1], ["b", "a"])]
    column = pa.chunked_array([pa.DictionaryArray.from_arrays(*chunk) for chunk in chunks])
    graph = bf.Graph.from_frame(pa.table({"a": column, "b": [1, 2, 3, 4]}), "a", "b")
    assert sorted(rows_of(graph.edges())) == [("a", 2, 1), ("a", 4, 1), ("b", 1, 1), ("b", 3, 1)]


@FRAMES
@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_a_nanosecond_decides_between_repeats(frame: Any, zone: str | None) -> None:
    times = pd.Series(pd.to_datetime([1_700_000_000 * 10**9 + step for step in (2, 1)])).dt.tz_localize(zone)
    graph = bf.Graph.from_frame(frame({"a": [1, 1], "b": [7, 7], "v": [-1, 1], "t": times}), "a", "b", "v", "t")
    assert rows_of(graph.edges()) == [(1, 7, -1)]


def test_a_folder_of_parquet_parts(ratings: Any, ratings_file: Path, tmp_path: Path) -> None:
    pd.DataFrame(ratings).to_parquet(tmp_path / "parts", partition_cols=["item"])
    parts = bf.read(tmp_path / "parts", columns=list(ratings), positive_min=4)
    assert rows_of(parts.edges()) == rows_of(bf.read(ratings_file, positive_min=4).edges())


@FRAMES
@pytest.mark.parametrize(
    ("values", "options"),
    [
        (["+", "-"], {}),
        ([True, False], {}),
        (["Yea", "nay"], {"positive": "yea", "negative": ["nay"]}),
        ([Decimal("4.5"), Decimal("3.5")], {"positive_min": 4}),
        (["4.5", "3"], {"positive_min": 4}),
    ],
)
def test_kinds_of_value(frame: Any, values: list[Any], options: Any) -> None:
    graph = bf.Graph.from_frame(frame({"a": [1, 2], "b": [7, 7], "v": values}), "a", "b", "v", **options)
    assert graph.edges()["sign"].tolist() == [1, -1]


@FRAMES
@pytest.mark.parametrize(
    "times",
    [[2, 1], [0.5, 0.25], ["2024-01-10", "2023-12-31"], [date(2024, 1, 1), date(1950, 1, 1)]]
    + [[datetime(2024, 1, 1, 9, tzinfo=zone), datetime(2024, 1, 1, 8, tzinfo=zone)] for zone in (None, UTC)],
)
def test_kinds_of_time(frame: Any, times: list[Any]) -> None:
    graph = bf.Graph.from_frame(frame({"a": [1, 1], "b": [7, 7], "v": [-1, 1], "t": times}), "a", "b", "v", "t")
    assert rows_of(graph.edges()) == [(1, 7, -1)]


@FRAMES
@pytest.mark.parametrize("column", ["a", "b", "v", "t"])
@pytest.mark.parametrize("cells", [[1, None], [1.0, np.nan], ["1", None], [None, None]])
def test_a_missing_cell_is_refused(frame: Any, column: str, cells: list[Any]) -> None:
    columns = {"a": [1, 2], "b": [7, 7], "v": [1, 1], "t": [1, 2], column: cells}
    with pytest.raises(bf.ReadError, match=f"row {int(cells[0] is not None)}: .*missing"):
        bf.Graph.from_frame(frame(columns), "a", "b", "v", "t")
    if column == "v" and cells[0]:
        assert bf.Graph.from_frame(frame(columns), "a", "b", "v", missing=[None]).edge_count == 1


@FRAMES
def test_mistakes_in_a_frame(frame: Any, ratings: Any) -> None:
    with pytest.raises(KeyError, match="film.*user"):
        bf.Graph.from_frame(frame(ratings), "user", "film")
    with pytest.raises(bf.ReadError, match=r"^row \d+: .*not signs; positive_min=X"):
        bf.Graph.from_frame(frame(ratings), "user", "item", "rating")
    with pytest.raises(bf.ReadError, match="row 1: .*label"):
        bf.Graph.from_frame(frame({"a": ["x", ""], "b": [1, 2]}), "a", "b")
    with pytest.raises(TypeError, match="from_frame"):
        bf.count(frame(ratings))


def test_mixed_sides() -> None:
    one, other = ["ann", "tea", "bob", "jam"], ["tea", "bob", "jam", "ann"]
    with pytest.warns(bf.ReadWarning, match="sides='mixed'"):
        bf.Graph.from_edges(one, other)
    graph = bf.Graph.from_edges(one, other, sides="mixed")
    assert (graph.left.tolist(), graph.right.tolist(), bf.count(graph).balanced) == (["ann", "bob"], ["jam", "tea"], 1)
    with pytest.raises(ValueError, match="lengths differ"):
        bf.Graph.from_edges(one, other[1:])


def test_files(tmp_path: Path) -> None:
    text = "1,007,1\n2,7,-1\n"
    (path := tmp_path / "edges.csv.gz").write_bytes(gzip.compress(text.encode()))
    sources: list[Any] = [path, str(path), io.StringIO(text), io.BytesIO(path.read_bytes())]
    for source in sources:
        assert rows_of(bf.read(source).edges()) == [(1, "007", 1), (2, "7", -1)]
    assert rows_of(bf.read(path, columns=[2, 1], header=False).edges()) == [("7", 2, 1), ("007", 1, 1)]
    with pytest.raises(FileNotFoundError, match="nowhere.csv"):
        bf.read(tmp_path / "nowhere.csv")


def test_a_files_error_has_remedies_that_work(tmp_path: Path) -> None:
    (path := tmp_path / "votes.csv").write_text("voter,bill,vote\nann,tax,yes\nbob,tax,no\n")
    with pytest.raises(bf.ReadError, match=r"votes.csv: line 2: .*positive=\['yes'\], negative=\['no'\]") as raised:
        bf.read(path)
    assert (raised.value.kind, raised.value.line) == ("NotSigns", 2)
    assert bf.read(path, **raised.value.remedies[0]).negative_edge_count == 1


def test_a_warning_points_at_the_caller() -> None:
    with pytest.warns(bf.ReadWarning, match="comments=False") as caught:
        bf.count(io.StringIO("ann tea 1\n#bob tea 1\ncat tea -1\n"))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"positive_mim": 4}, TypeError),
        ({"positive_min": "high"}, TypeError),
        ({"positive_min": 4, "unsigned": True}, ValueError),
        ({"positive": [1]}, ValueError),
        ({"zero": "positive"}, ValueError),
        ({"random_signs": 2}, ValueError),
        ({"delimiter": "abc"}, ValueError),
    ],
)
def test_bad_options(options: Any, error: type[Exception]) -> None:
    with pytest.raises(error, match=next(iter(options)).replace("_s", ".s")):
        bf.read(io.StringIO("1 2\n"), **options)
