"""The programs that are timed. Each prints JSON, or `balanced unbalanced seconds`."""

import sys
from dataclasses import dataclass
from pathlib import Path

from graphs import CONTAINERS, SHEETS

BENCHES = Path(__file__).resolve().parent
SHUFFLES = 999
NULLS = ("global", "left", "right", "both", "degrees")


@dataclass(frozen=True)
class Contender:
    command: list[str]
    threads: int
    # How the graph's file is spelled; see `graphs.spelled`.
    spelling: str = ""
    # Whether it may take minutes. The others are stopped at the time limit.
    patient: bool = False


def all_contenders(bbc: Path, threads: int) -> dict[str, Contender]:
    def run(options: str, on: int = threads, spelling: str = "") -> Contender:
        command = [str(bbc), *options.split(), "--json", "--quiet", "--threads", str(on)]
        return Contender(command, on, spelling, patient="--algorithm" not in options)

    contenders = {
        "hybrid": run("count"),
        "one thread": run("count", on=1),
        "portable": run("count --vectors portable"),
        "census": run("census"),
        "estimate": run("estimate --keep 0.02"),
        "bitruss": run("bitruss -k 20 --epsilon 0.3 --output /dev/null"),
        "book": run("bitruss -k 1 --epsilon 0.3 --output /dev/null"),
        "camps": run("camps --output /dev/null"),
        "edges": run("edges --output /dev/null"),
        "polars, writing": Contender(
            [sys.executable, str(BENCHES / "containers.py"), "writing"], threads, patient=True
        ),
        "scipy": Contender([sys.executable, str(BENCHES / "scipy_peer.py")], 1),
        "python": Contender([sys.executable, str(BENCHES / "python_csr.py")], threads),
        "updates": Contender([str(bbc.parent / "examples/update_speed")], threads),
    }
    for name in ("m-bbc", "bb2k", "sbclist++"):
        contenders[name] = run(f"count --algorithm {name}")
    for item in ("vertex", "edge"):
        contenders[f"per {item}"] = run(f"local --per {item} --top 0")
    for spelling in ("text", "long", "gzip"):
        contenders[spelling] = run("count", spelling=spelling)
    for spelling in CONTAINERS + SHEETS:
        contenders[spelling] = run("count --columns user,item,sign", spelling=spelling)
    for spelling in CONTAINERS:
        polars = [sys.executable, str(BENCHES / "containers.py"), "polars"]
        contenders[f"polars, {spelling}"] = Contender(polars, threads, spelling, patient=True)
    for null in NULLS:
        contenders[null] = run(f"census --null {null} --shuffles {SHUFFLES}")
    for work, per in (("left tips", "vertex --side left"), ("right tips", "vertex --side right"), ("wings", "edge")):
        peel = f"peel --per {per} --top 0"
        contenders[work] = run(f"{peel} --by all", on=1)
        contenders[f"{work}, balanced"] = run(f"{peel} --by balanced", on=1)
        contenders[f"{work}, all threads"] = run(f"{peel} --by all")
    return contenders
