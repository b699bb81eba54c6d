"""The files that are counted, made on first use."""

import gzip
import shutil
import subprocess
import sys
from pathlib import Path

STAND_INS = ["nap", "nips", "lf", "mv", "je", "dg", "ep", "bc", "kdd", "aol"]
LARGEST = ["wide", "netflix", "yahoo"]
SHAPES = [
    "giant-hub",
    "hub-on-larger-side",
    "hubs-on-both-sides",
    "large-blocks",
    "left-larger",
    "right-larger",
    "small-blocks",
    "two-hubs",
    "uniform-dense",
    "uniform-medium",
    "uniform-sparse",
    "uniform-sparse-x10",
]
# `containers.py` writes these.
CONTAINERS = ["csv", "parquet", "zstd-parquet", "reviews-parquet", "names-csv", "names-parquet", "jsonl"]
SHEETS = ["xlsx", "stray-xlsx"]
# The edges of each page of a fan and of a book, whose names end in their number of edges.
HUB_SHAPES = {"fan": "0 {0} 1\n{0} {0} 1\n{0} {1} 1\n", "book": "0 {0} 1\n{0} 0 1\n{0} {0} {2}\n"}
WIDE = "--left 400000 --right 250000 --edges 50000000 --skew 1.82"


def plain(name: str, folder: Path, bbc: Path) -> Path:
    path = folder / f"{name}.txt"
    if path.exists():
        return path
    if name in SHAPES:
        subprocess.run([sys.executable, Path(__file__).with_name("shapes.py"), folder], check=True)
    elif (parts := name.split("-"))[0] in HUB_SHAPES:
        with path.open("w") as rows:
            rows.write("0 0 1\n")
            rows.writelines(HUB_SHAPES[parts[0]].format(i, i + 1, (-1) ** i) for i in range(1, int(parts[1]) // 3))
    else:
        shape = WIDE.split() if name == "wide" else ["--like", name]
        subprocess.run([bbc, "generate", *shape, "--seed", "1", "--output", path], check=True)
    return path


def spelled(source: Path, spelling: str) -> Path:
    """The graph of `source` with text ids, with ids of ten digits, gzipped, in a container, or as it is."""
    path = source.with_suffix(f".{spelling}") if spelling else source
    if path.exists():
        return path
    # Files are streamed, since Linux counts this process's peak memory into that of its children.
    if spelling in CONTAINERS + SHEETS:
        subprocess.run([sys.executable, Path(__file__).with_name("containers.py"), "write", source, path], check=True)
        return path
    if spelling == "gzip":
        with source.open("rb") as unpacked, gzip.open(path, "wb", 6) as packed:
            shutil.copyfileobj(unpacked, packed)
        return path
    row = {"text": "user_{},B00{:09}X,{}\n", "long": "50{}\t7{:09}\t{}\n"}[spelling]
    with source.open() as lines, path.open("w") as rows:
        edges = (map(int, line.split()) for line in lines)
        rows.writelines(row.format(40_000_000 + 59 * left, 2_701 * right, sign) for left, right, sign in edges)
    return path
