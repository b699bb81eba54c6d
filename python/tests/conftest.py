"""Graphs, and answers for them that owe nothing to the module."""

import csv
import io
import json
import subprocess
import sysconfig
from collections.abc import Iterator, Mapping
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.typing import NDArray

Signs = NDArray[np.int64]
BBC = str(Path(sysconfig.get_path("scripts"), "bbc"))
CHECKOUT = Path(__file__).parents[2]


def random_signs(seed: int, shape: tuple[int, int] = (12, 17), density: float = 0.5) -> Signs:
    chances = [1 - density, 0.65 * density, 0.35 * density]
    return np.random.default_rng(seed).choice([0, 1, -1], size=shape, p=chances)


def by_scipy(matrix: Any) -> tuple[int, int]:
    """The balanced and the unbalanced butterflies, from two sparse products."""
    signed = sp.csr_array(matrix, dtype=np.int64)
    common, net = (sp.triu(part @ part.T, k=1).data for part in (abs(signed), signed))
    unbalanced = int(common @ common - net @ net) // 4
    return int(common @ (common - 1)) // 2 - unbalanced, unbalanced


def by_brute_force(signs: Signs) -> Iterator[tuple[tuple[int, int], tuple[int, int], bool]]:
    """Each butterfly's rows and columns, and whether it is balanced."""
    for top, bottom in combinations(range(len(signs)), 2):
        products = signs[top] * signs[bottom]
        for first, second in combinations(np.flatnonzero(products).tolist(), 2):
            yield (top, bottom), (first, second), bool(products[first] == products[second])


def balance(result: Any) -> tuple[int, int]:
    return result.balanced, result.unbalanced


def rows_of(table: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    return list(zip(*(column.tolist() for column in table.values()), strict=True))


def as_text(table: Mapping[str, Any]) -> list[list[str]]:
    return [list(table), *([str(cell) for cell in row] for row in rows_of(table))]


def command(*arguments: object) -> str:
    return subprocess.run([BBC, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def command_json(*arguments: object) -> Any:
    return json.loads(command(*arguments, "--json"))


def command_csv(*arguments: object) -> list[list[str]]:
    return list(csv.reader(io.StringIO(command(*arguments))))


@pytest.fixture
def signs() -> Signs:
    return random_signs(1)


@pytest.fixture
def ratings() -> dict[str, list[Any]]:
    """Columns with text labels, repeated pairs, and times out of order."""
    draw = np.random.default_rng(2).integers
    return {
        "user": [f"u{number}" for number in draw(15, size=400)],
        "item": draw(100, 125, size=400).tolist(),
        "rating": draw(0, 6, size=400).tolist(),
        "time": draw(1_600_000_000, 1_620_000_000, size=400).tolist(),
    }


@pytest.fixture
def ratings_file(ratings: dict[str, list[Any]], tmp_path: Path) -> Path:
    with (path := tmp_path / "ratings.csv").open("w", newline="") as file:
        csv.writer(file).writerows([list(ratings), *zip(*ratings.values(), strict=True)])
    return path
