"""Reading matrices: a row for each left vertex, and a column for each right one."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._columns import Column, as_floats, as_written
from ._frames import is_from
from ._labels import SIDES, Array, Naming, as_array
from ._messages import Wording, read_error
from ._options import Options, ValueOptions
from ._reading import Parts, Rows, refuse_nan

_MAX_VERTICES = 2**30
_MAX_EDGES = 2**32 - 1
_NAME = "a matrix"
_WORDING = Wording(lambda _: "the matrix")


@dataclass(frozen=True)
class _Entries:
    """Compressed rows with no repeats if there are `offsets`, and otherwise coordinates in their stored order."""

    columns: Array
    values: Array
    offsets: Array | None = None
    coordinate_rows: Array | None = None

    def rows(self) -> Array:
        if self.offsets is None:
            return np.asarray(self.coordinate_rows)
        return np.repeat(np.arange(len(self.offsets) - 1), np.diff(self.offsets))

    def place(self, entry: int) -> str:
        return f"entry ({self.rows()[entry]}, {self.columns[entry]})"


def is_sparse(matrix: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(matrix))


def of_matrix(matrix: Any, labels: tuple[Any, Any], keywords: Mapping[str, Any], threads: int | None) -> Parts:
    options = Options(keywords, ValueOptions, _NAME)
    if is_from("pandas", "DataFrame", matrix):
        axes = zip(labels, matrix.axes, strict=True)
        left, right = (axis.to_numpy() if given is None else given for given, axis in axes)
        labels = (left, right)
        matrix = _cells_of_pandas(matrix)
    elif is_from("polars", "DataFrame", matrix) and matrix.width:
        matrix = _side_by_side([column.to_numpy() for column in matrix])
    if not is_sparse(matrix) and not isinstance(matrix, np.ma.MaskedArray):
        matrix = np.asarray(matrix)
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix has two dimensions, and this has {len(matrix.shape)}")
    shape = (int(matrix.shape[0]), int(matrix.shape[1]))
    if sum(shape) > _MAX_VERTICES:
        problem = f"the matrix has more than {_MAX_VERTICES:,} rows and columns"
        raise read_error("Limit", f"{problem}; Graph.from_edges takes labels of any size")
    namings = (_naming(labels[0], shape[0], "left"), _naming(labels[1], shape[1], "right"))
    entries = _sparse_entries(matrix) if is_sparse(matrix) else _dense_entries(matrix, options)
    _check_values(entries, options)

    if entries.offsets is not None and len(entries.values) and "random_signs" not in options.given:
        arrays = (_as_indices(entries.offsets), _as_indices(entries.columns), _as_numbers(entries.values))
        with _WORDING.errors():
            native, account = _native.read_csr(shape, arrays, options.native_for(entries.values.dtype), threads)
        _WORDING.warn(account["warnings"])
        return Parts(native, namings, _NAME, account["sign_rule"])

    rows = Rows(Column("rows", entries.rows()), Column("columns", entries.columns), Column("values", entries.values))
    parts = rows.reading(options, _NAME, Wording(entries.place), has_two_sides=True).parts(threads)
    left, right = (Naming().positions(parts.native.labels(side)) for side in SIDES)
    return Parts(parts.native.moved(shape, (left, right), threads), namings, _NAME, parts.summary)


def _cells_of_pandas(frame: Any) -> Any:
    types = set(frame.dtypes)
    if len(types) <= 1 and all(isinstance(dtype, np.dtype) and dtype.kind != "O" for dtype in types):
        return frame

    def cells(column: Any) -> Any:
        # A column of the type Float32 would become float64 in `to_numpy`.
        dtype = getattr(column.dtype, "numpy_dtype", column.dtype)
        if isinstance(dtype, np.dtype) and dtype.kind == "f":
            return column.to_numpy(dtype, na_value=np.nan)
        return np.where(column.isna(), np.nan, column.astype(object)) if column.hasnans else column.to_numpy()

    return _side_by_side([cells(column) for _, column in frame.items()])


def _side_by_side(columns: list[Array]) -> Array:
    """Columns of several types get a common one, in which a float32 4.1 must still be 4.1."""

    def widened(column: Array) -> Array:
        if column.dtype not in (np.float16, np.float32):
            return column if column.dtype.kind in "biufc" else column.astype(object)
        distinct, codes = np.unique(column, return_inverse=True)
        return np.array([as_written(number) for number in distinct])[codes]

    is_mixed = len({column.dtype for column in columns}) > 1
    return np.column_stack([widened(column) for column in columns] if is_mixed else columns)


def _naming(given: Any, size: int, side: str) -> Naming:
    if given is None:
        return Naming()
    labels = as_array(given).copy()
    if labels.shape != (size,) or len(set(labels.tolist())) < size:
        raise ValueError(f"the matrix needs {size:,} different labels on the {side}")
    Column(f"{side}=", labels).refuse_nulls("position {}".format, "label")
    return Naming(originals=labels)


def _as_indices(numbers: Array) -> Array:
    return np.require(numbers.view(np.uint32) if numbers.dtype == np.int32 else numbers, np.uint32, ["C", "A"])


def _as_numbers(values: Array) -> Array:
    if values.dtype == bool:
        values = values.astype(np.int8)
    is_read_in_place = values.dtype in (np.int8, np.int32, np.int64, np.float32)
    return np.require(values, requirements=["C", "A"]) if is_read_in_place else as_floats(values)


def _sparse_entries(matrix: Any) -> _Entries:
    if matrix.format == "dia" or (matrix.format == "bsr" and matrix.blocksize != (1, 1)):
        # These formats pad their diagonals and blocks with zeros that nobody stored.
        matrix = matrix.tocsr(copy=True)
        matrix.eliminate_zeros()
    rows = matrix.tocsr()
    if not rows.has_sorted_indices:
        rows = rows.sorted_indices()
    # SciPy adds up repeated entries where it can, and the reader has other rules for them.
    if rows.nnz == matrix.nnz and rows.has_canonical_format:
        return _Entries(rows.indices[: rows.nnz], rows.data[: rows.nnz], offsets=rows.indptr)
    stored = matrix.tocoo()
    return _Entries(stored.col, stored.data, coordinate_rows=stored.row)


def _dense_entries(matrix: Array, options: Options) -> _Entries:
    cells, is_masked = np.asarray(matrix), getattr(matrix, "mask", False)
    if cells.dtype.kind not in "biufc":
        try:
            cells = np.where(is_masked, 0, cells).astype(
                np.float64, casting="unsafe" if cells.dtype == object else "safe"
            )
        except (TypeError, ValueError):
            raise TypeError("a matrix must hold numbers; Graph.from_frame takes rows with words") from None
    is_edge = np.ones(cells.shape, dtype=bool) if options.makes_zero_an_edge else cells != 0
    is_edge &= np.logical_not(is_masked)
    offsets = np.concatenate([[0], np.count_nonzero(is_edge, axis=1).cumsum()])
    return _Entries(np.nonzero(is_edge)[1], cells[is_edge], offsets=offsets)


def _check_values(entries: _Entries, options: Options) -> None:
    values = entries.values
    if len(values) > _MAX_EDGES:
        raise read_error("Limit", f"the matrix has more than {_MAX_EDGES:,} entries")
    if values.dtype.kind in "fc":
        refuse_nan(Column("values", values), entries.place, options)
    if not options.settles_zero and not values.all():
        zeros = np.flatnonzero(values == 0)
        text = (
            f"{entries.place(zeros[0])}: the matrix stores a 0 ({len(zeros):,} in all), which could be an edge or none"
        )
        text += "; zero='drop' takes it for no edge"
        if options.ignores_values:
            raise read_error("Ambiguous", text, {"zero": "drop"})
        text += "; zero='negative' takes it for a negative one"
        raise read_error("Ambiguous", text, {"zero": "drop"}, {"zero": "negative"})
