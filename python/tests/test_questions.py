"""What the reader asks of a table, as data, and the keywords that answer it."""

import io

import pandas as pd
import pytest

import butterflies as bf

ACTIONS = "drug,gene,approved,action\na,x,1,agonist\na,y,1,antagonist\nb,x,0,agonist\nb,y,1,agonist\n"
ROLLS = {"congress": [1, 1, 2, 2], "roll": [1, 1, 1, 1], "member": ["a", "b", "a", "b"], "cast": [1, 1, 1, -1]}


def test_a_question_has_columns_and_remedies() -> None:
    with pytest.warns(bf.ReadWarning, match="unexplained") as caught:
        bf.read(io.StringIO(ACTIONS))
    warning = caught[0].message
    assert isinstance(warning, bf.ReadWarning)
    assert warning.columns[3] == {"position": 4, "name": "action", "role": None, "values": ["agonist", "antagonist"]}
    graph = bf.read(io.StringIO(ACTIONS), strict=True, **warning.remedies[0])
    assert (graph.edge_count, graph.negative_edge_count) == (4, 1)
    with pytest.raises(bf.ReadError) as raised:
        bf.read(io.StringIO(ACTIONS), strict=True)
    assert (raised.value.columns, raised.value.remedies) == (warning.columns, warning.remedies)


def test_a_list_of_columns_is_one_label_in_files_and_frames() -> None:
    frame = pd.DataFrame(ROLLS)
    of_file = bf.read(io.StringIO(frame.to_csv(index=False)), columns=["member", ["congress", "roll"], "cast"])
    for source in (frame, ROLLS):
        graph = bf.Graph.from_frame(source, left="member", right=["congress", "roll"], value="cast")
        assert list(graph.right) == list(of_file.right) == ["1+1", "2+1"]
        assert bf.count(graph).unbalanced == 1
    with pytest.raises(bf.ReadError, match=r"row 1.*missing"):
        bf.Graph.from_frame(frame.assign(roll=[1, None, 1, 1]), left="member", right=["congress", "roll"])


def test_labels_can_be_dropped() -> None:
    left, right = ["a", "a", "NA", "b"], [7, 8, 8, 8]
    with pytest.warns(bf.ReadWarning, match=r"drop_labels=\['NA'\]"):
        bf.Graph.from_edges(left, right)
    assert bf.Graph.from_edges(left, right, drop_labels=["NA", 7]).edge_count == 2


def test_a_label_is_never_reworded() -> None:
    with pytest.raises(bf.ReadError, match=r'row 1: .*"on line 999".* repeats row 0'):
        bf.Graph.from_edges(["on line 999"] * 2, ["x"] * 2, duplicates="error")
