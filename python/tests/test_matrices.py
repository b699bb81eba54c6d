"""SciPy and NumPy matrices."""

from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp
from conftest import Signs, balance, by_scipy, random_signs, rows_of

import butterflies as bf


@pytest.mark.parametrize("kind", [sp.csr_array, sp.csr_matrix])
@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("dtype", ["int8", "int16", "int32", "int64", "float32", "float64", "longdouble", "complex64"])
def test_every_format_and_type(signs: Signs, kind: Any, form: str, dtype: str) -> None:
    assert balance(bf.count(kind(signs.astype(dtype)).asformat(form))) == by_scipy(signs)


@pytest.mark.parametrize("dtype", ["bool", "uint8", "uint64"])
def test_types_without_a_sign(signs: Signs, dtype: str) -> None:
    ones = abs(signs).astype(dtype)
    assert balance(bf.count(ones)) == balance(bf.count(sp.csc_array(ones))) == (sum(by_scipy(signs)), 0)


def test_any_layout_in_memory(signs: Signs) -> None:
    strided = np.repeat(signs, 2, axis=1)[:, ::2]
    dense = [strided, np.asfortranarray(signs), signs.astype(">i2"), signs.astype("float16"), signs.astype(object)]
    wide = sp.csr_array(signs)
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    padded = sp.bsr_array(signs, blocksize=(2, 1))
    for matrix in [*dense, signs.tolist(), sp.csr_matrix(signs).todense(), wide, padded]:
        assert balance(bf.count(matrix)) == by_scipy(signs)


@pytest.mark.parametrize("seed", range(2))
def test_many_different_values(seed: int) -> None:
    signs = random_signs(seed, (150, 300))
    weights = signs * np.random.default_rng(seed).uniform(0.1, 9, signs.shape)
    assert balance(bf.count(sp.csr_array(weights))) == by_scipy(signs)
    dropped = weights[signs != 0][::900].tolist()
    assert balance(bf.count(weights, missing=dropped)) == by_scipy(signs * ~np.isin(weights, dropped))


def test_rules_drop_entries_and_keep_indices() -> None:
    stars = np.random.default_rng(3).integers(0, 6, (40, 30))
    stars[[0, 7, 39]] = stars[:, [0, 29]] = 0
    expected = np.isin(stars, [4, 5]).astype(int) - np.isin(stars, [1, 2])
    graph = bf.Graph.from_matrix(sp.csr_array(stars), positive=[4, 5], negative=[1, 2])
    assert graph.shape == stars.shape
    assert rows_of(graph.edges()) == [(*at, expected[*at]) for at in np.argwhere(expected).tolist()]
    assert bf.edges(stars, positive_min=4, missing=3) == graph.edges()


def test_thresholds_are_rounded_as_the_values_are() -> None:
    values = np.array([[4.1, 0.1]], dtype=np.float32)
    assert bf.edges(values, positive_min=4.1)["sign"].tolist() == [1, -1]
    assert bf.edges(values, positive_above=0.1)["sign"].tolist() == [1, -1]
    assert bf.edges(values, positive=[0.1], negative=[4.1])["sign"].tolist() == [-1, 1]


@pytest.mark.parametrize("other", [np.float32, np.float64, np.int64])
def test_a_wide_frame_keeps_its_float32_values_as_written(other: Any) -> None:
    columns = {"x": np.array([4.1, np.nan, 4], dtype=np.float32), "y": np.array([5, 1, 0], dtype=other)}
    plain = pd.DataFrame(columns)
    for frame in (plain, plain.astype({"x": "Float32"}), plain.convert_dtypes(), pl.DataFrame(columns)):
        assert bf.edges(bf.Graph.from_matrix(frame, positive_min=4.1, missing=["NaN"]))["sign"].tolist() == [
            1,
            1,
            -1,
            -1,
        ]
    assert bf.Graph.from_edges([1], [2], [np.float32(4.1)], positive_min=4.1).negative_edge_count == 0


def test_to_scipy_gives_the_matrix_back(signs: Signs) -> None:
    signs[-1] = 0
    assert (bf.Graph.from_matrix(signs).to_scipy().toarray() == signs).all()
    graph = bf.generate(left=20, right=30, edges=200)
    assert by_scipy(graph.to_scipy()) == balance(bf.count(graph))


def test_unsorted_rows_are_left_as_they_were() -> None:
    matrix = sp.csr_array(([1, -1, 1, 1], [1, 0, 0, 1], [0, 2, 4]))
    assert rows_of(bf.edges(matrix)) == [(0, 0, -1), (0, 1, 1), (1, 0, 1), (1, 1, 1)]
    assert matrix.indices.tolist() == [1, 0, 0, 1]


@pytest.mark.parametrize(
    "matrix",
    [
        sp.coo_array(([1, 1, -1], ([1, 1, 1], [2, 0, 2])), shape=(3, 4)),
        sp.csr_array(([1, 1, -1], [2, 0, 2], [0, 0, 3, 3]), shape=(3, 4)),
        sp.csc_array(([1, 1, -1], [1, 1, 1], [0, 1, 1, 3, 3]), shape=(3, 4)),
    ],
)
def test_repeated_entries_are_not_added_up(matrix: Any) -> None:
    assert bf.Graph.from_matrix(matrix).shape == (3, 4)
    assert rows_of(bf.edges(matrix)) == [(1, 0, 1), (1, 2, -1)]
    assert rows_of(bf.edges(matrix, duplicates="first")) == [(1, 0, 1), (1, 2, 1)]
    with pytest.raises(bf.ReadError, match=r"repeats entry \(1, 2\).*duplicates='latest'"):
        bf.count(matrix, duplicates="error")
    assert matrix.nnz == 3


@pytest.mark.parametrize("form", ["csr", "csc", "coo"])
@pytest.mark.parametrize("rule", [{}, {"positive_min": 1}, {"unsigned": True}])
def test_a_stored_zero_is_refused(form: str, rule: Any) -> None:
    matrix = sp.csr_array(([1, 1, 1, 0], [0, 1, 0, 1], [0, 2, 4])).asformat(form)
    with pytest.raises(bf.ReadError, match=r"entry \(1, 1\).*stores a 0.*zero='drop'") as raised:
        bf.count(matrix, **rule)
    answers = [balance(bf.count(matrix, **rule, **remedy)) for remedy in raised.value.remedies]
    assert answers == [(0, 0), (0, 1)][: 1 if "unsigned" in rule else 2]


def test_zeros_of_a_dense_matrix() -> None:
    matrix = np.array([[1, 1], [1, 0]])
    assert balance(bf.count(matrix)) == (0, 0)
    assert balance(bf.count(matrix, zero="negative")) == balance(bf.count(matrix, positive=1, negative=0)) == (0, 1)


@pytest.mark.parametrize("kind", [np.array, sp.csr_array])
@pytest.mark.parametrize("rule", [{}, {"positive_min": 1}, {"unsigned": True}, {"positive": 1, "negative": -1}])
def test_nan_is_refused(kind: Any, rule: Any) -> None:
    matrix = kind([[1, -1], [np.nan, 1]])
    with pytest.raises(bf.ReadError, match=r"entry \(1, 0\).*NaN"):
        bf.count(matrix, **rule)
    assert bf.Graph.from_matrix(matrix, missing=[np.nan], **rule).edge_count == 3


def test_a_masked_cell_is_no_edge() -> None:
    assert rows_of(bf.edges(np.ma.array([[1, -1]], mask=[[True, False]]))) == [(0, 1, -1)]


@pytest.mark.parametrize(
    ("matrix", "error", "words"),
    [
        (np.array([[1, 5], [3, 2]]), bf.ReadError, "not signs; positive_min=X"),
        (np.array([[1, np.inf]]), bf.ReadError, "inf"),
        (np.array([[1, 1j]]), bf.ReadError, "imaginary"),
        (np.array([["y", "n"]]), TypeError, "numbers"),
        (np.ones(3), ValueError, "two dimensions"),
        (sp.coo_array(([1], ([0], [0])), shape=(2**40, 2)), bf.ReadError, "from_edges"),
    ],
)
def test_what_is_no_signed_matrix(matrix: Any, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        bf.count(matrix)


def test_a_symmetric_matrix_gives_no_warning() -> None:
    assert bf.count(1 - np.eye(4), random_signs=1.0).balanced == 6


def test_labels() -> None:
    frame = pd.DataFrame([[1, -1], [pd.NA, 1]], index=["ann", "bob"], columns=[2020, 2024], dtype="Int64")
    expected = [("ann", 2020, 1), ("ann", 2024, -1), ("bob", 2024, 1)]
    assert rows_of(bf.Graph.from_matrix(frame, missing=[None]).edges()) == expected
    assert rows_of(bf.Graph.from_matrix([[1, -1], [0, 1]], left=["ann", "bob"], right=(2020, 2024)).edges()) == expected
    for labels in (["ann"], ["ann", "ann"], ["ann", None]):
        with pytest.raises(ValueError, match="label"):
            bf.Graph.from_matrix(np.ones((2, 2)), left=labels)
