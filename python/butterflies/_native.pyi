from collections.abc import Mapping, Sequence
from typing import Any, NoReturn, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

_Threads: TypeAlias = int | None
_Indices: TypeAlias = NDArray[np.uint32]
_Counts: TypeAlias = NDArray[np.uint64]
_Bounded: TypeAlias = tuple[float, float, float, bool]
_Part: TypeAlias = str | int | tuple[str]

VERSION: str

class ReadError(ValueError):
    """The input is broken, or could mean several things."""

    kind: str
    line: int | None
    remedies: list[dict[str, Any]]
    columns: list[ColumnSample]
    _parts: list[_Part]

@type_check_only
class ColumnSample(TypedDict):
    position: int
    name: str | None
    role: str | None
    values: list[str]

@type_check_only
class Said(TypedDict):
    parts: list[_Part]
    line: int | None
    remedies: list[dict[str, Any]]
    columns: list[ColumnSample]

@type_check_only
class Account(TypedDict):
    summary: Said
    sign_rule: str
    warnings: list[Said]

@type_check_only
class _Column(TypedDict):
    kind: str
    cells: NDArray[np.uint8]
    words: list[bytes] | list[str]
    nulls: NDArray[np.bool_]

@type_check_only
class _Count(TypedDict):
    balanced: int
    unbalanced: int
    algorithm: str
    device: str
    seconds: float
    shard: tuple[int, int] | None
    fingerprint: str | None

@type_check_only
class _Census(TypedDict):
    statistics: list[tuple[str, dict[str, Any]]]
    converged: bool | None
    shuffles: int
    warnings: list[str]
    svg: str

@type_check_only
class _Estimate(TypedDict):
    balanced: _Bounded
    unbalanced: _Bounded
    butterflies: _Bounded
    balanced_fraction: _Bounded | None
    warnings: list[str]
    sample_edges: int

@type_check_only
class _Timeline(TypedDict):
    time: NDArray[Any]
    counts: list[_Counts]
    shares: list[NDArray[np.float64]]
    svg: str
    warnings: list[str]

@final
class Options:
    def __new__(cls, keywords: Mapping[str, object]) -> Options: ...

@final
class Graph:
    def shape(self) -> tuple[int, int]: ...
    def edge_count(self) -> int: ...
    def negative_edge_count(self) -> int: ...
    def labels(self, side: str) -> _Counts | list[str]: ...
    def edges(self) -> tuple[_Indices, _Indices, NDArray[np.int8]]: ...
    def moved(self, shape: tuple[int, int], indices: tuple[_Indices, _Indices], threads: _Threads) -> Graph: ...

@final
class Input:
    @staticmethod
    def of_path(path: str, options: Options) -> Input: ...
    @staticmethod
    def of_bytes(content: bytes, options: Options) -> Input: ...
    @staticmethod
    def of_rows(rows: Mapping[str, object], options: Options) -> Input: ...
    def graph(self, threads: _Threads) -> tuple[Graph, Account | None]: ...

def arrow_columns(capsule: object, names: Sequence[str]) -> list[_Column]: ...
def read_csr(
    shape: tuple[int, int], arrays: tuple[_Indices, _Indices, NDArray[Any]], options: Options, threads: _Threads
) -> tuple[Graph, Account]: ...
def generate(like: str | None, overrides: Mapping[str, object], seed: int, threads: _Threads) -> Graph: ...
def count(graph: Graph, algorithm: str | None, device: str | None, shard: str | None, threads: _Threads) -> _Count: ...
def bicliques(graph: Graph, p: int, q: int, threads: _Threads) -> str: ...
def biclique_warnings(graph: Graph, p: int, q: int, threads: _Threads) -> list[str]: ...
def merge(results: Sequence[tuple[str, int, int, str | None]]) -> tuple[int, int]: ...
def devices() -> list[tuple[str, bool, str, list[str]]]: ...
def class_sets() -> list[tuple[str, list[str]]]: ...
def census(graph: Graph, request: Mapping[str, object], threads: _Threads) -> _Census: ...
def per_vertex(graph: Graph, threads: _Threads) -> list[list[_Counts]]: ...
def per_edge(graph: Graph, threads: _Threads) -> list[_Counts]: ...
def pairs(graph: Graph, side: str, min_common: int, min_butterflies: int, threads: _Threads) -> list[_Counts]: ...
def butterflies(
    graph: Graph, classes: Sequence[str], through: Sequence[Sequence[int]], limit: int | None, threads: _Threads
) -> list[_Indices]: ...
def tips(graph: Graph, side: str, by: str, threads: _Threads) -> _Counts: ...
def wings(graph: Graph, by: str, threads: _Threads) -> _Counts: ...
def bitruss(graph: Graph, k: int, epsilon: float, threads: _Threads) -> Graph: ...
def camps(graph: Graph, seed: int, threads: _Threads) -> tuple[list[NDArray[np.uint8]], int]: ...
def caterpillars(
    graph: Graph, left: _Indices, right: _Indices, threads: _Threads
) -> tuple[list[str], NDArray[np.int64]]: ...
def pair_rows(input: Input, threads: _Threads) -> tuple[Graph, _Indices, Account]: ...
def estimate_graph(graph: Graph, keep: float, seed: int, threads: _Threads) -> _Estimate: ...
def estimate_input(input: Input, keep: float, seed: int, threads: _Threads) -> tuple[_Estimate, Account]: ...
def timeline(input: Input, request: Mapping[str, object], threads: _Threads) -> tuple[_Timeline, Account]: ...
def run_command(arguments: Sequence[str]) -> NoReturn: ...
