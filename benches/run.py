#!/usr/bin/env python3
"""Builds bbc, times it and its peers, and rewrites the tables of docs/benchmarks.md.
The raw figures go to target/benchmarks.json."""

import argparse
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import graphs
from contenders import all_contenders
from tables import TABLES, markdown
from timing import Results, measure

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/benchmarks.md"


def build() -> Path:
    target = ROOT / "target"
    programs = ["--bin", "bbc", "--example", "update_speed"]
    subprocess.run(["cargo", "build", "--release", "--locked", *programs, "--target-dir", target], cwd=ROOT, check=True)
    return target / "release/bbc"


def wanted_runs(tables: list[str], skipped: list[str]) -> dict[str, list[str]]:
    """The contenders that `tables` need on each graph."""
    wanted: dict[str, dict[str, None]] = {}
    for row in (row for table in tables for row in TABLES[table] if row.graph not in skipped):
        for figure in row.columns.values():
            wanted.setdefault(row.graph, {}).update(dict.fromkeys(figure.contenders(row.graph)))
    return {graph: list(names) for graph, names in wanted.items()}


def rewrite_page(results: Results) -> None:
    """Each table follows a comment with its name."""
    pattern = r"(<!-- (\w+) -->\n)(?:\|.*\n)*"
    PAGE.write_text(re.sub(pattern, lambda found: found[1] + markdown(TABLES[found[2]], results), PAGE.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(TABLES), help="print these tables, and leave the page alone")
    parser.add_argument("--skip", nargs="+", default=[], metavar="GRAPH", help="graphs to leave out")
    parser.add_argument("--bbc", type=Path, help="time this binary, and build none")
    parser.add_argument("--folder", type=Path, default=ROOT / "target/stand-ins", help="where graphs are kept")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--timeout", type=float, default=30, help="seconds for one run of a slow peer")
    args = parser.parse_args()

    bbc = args.bbc or build()
    contenders = all_contenders(bbc, args.threads)
    args.folder.mkdir(parents=True, exist_ok=True)
    results: Results = {}
    for graph, names in wanted_runs(args.only or list(TABLES), args.skip).items():
        print(graph, file=sys.stderr)
        chosen = {name: contenders[name] for name in names if name in contenders}
        results[graph] = measure(graphs.plain(graph, args.folder, bbc), chosen, args.rounds, args.timeout)
        (ROOT / "target/benchmarks.json").write_text(json.dumps(results, indent=1))
    if args.only:
        print("\n".join(markdown(TABLES[table], results) for table in args.only))
    else:
        rewrite_page(results)


if __name__ == "__main__":
    main()
