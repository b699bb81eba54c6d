"""Timing whole processes.

Contenders take turns within each round, so that a slow spell of the machine hits all of them.
Every exact answer is checked against the first.
"""

import json
import os
import shlex
import statistics
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from contenders import Contender
from graphs import spelled

# Seconds by step, `whole` for the process, `megabytes` at the peak, and `balanced`.
Figures = dict[str, float]
# By graph and then by contender. `None` is a run that passed the time limit.
Results = dict[str, dict[str, Figures | None]]

# A contender is not run again once its runs on a graph add up to this.
ENOUGH_SECONDS = 4
ENOUGH_PATIENT_SECONDS = 25
PATIENT_SECONDS = 900


@dataclass
class Outcome:
    figures: Figures
    answer: tuple[int, int] | None


def parse(output: str) -> Outcome:
    if not output.startswith("{"):
        balanced, unbalanced, seconds = output.split()[:3]
        return Outcome({"count": float(seconds)}, (int(balanced), int(unbalanced)))
    result = json.loads(output)
    figures = dict(result["seconds"])
    if "estimate" in result:
        figures["balanced"] = result["estimate"]["balanced"]["value"]
    elif "balanced" in result and "epsilon" not in result:
        return Outcome({**figures, "balanced": result["balanced"]}, (result["balanced"], result["unbalanced"]))
    return Outcome(figures, None)


def run(contender: Contender, graph: Path, limit: float) -> Outcome | None:
    command = [*contender.command, str(spelled(graph, contender.spelling))]
    threads = dict.fromkeys(("OMP_NUM_THREADS", "POLARS_MAX_THREADS", "RAYON_NUM_THREADS"), str(contender.threads))
    limit = PATIENT_SECONDS if contender.patient else limit
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | threads, text=True) as process:
        alarm = threading.Timer(limit, process.kill)
        alarm.start()
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        whole = time.perf_counter() - began
        alarm.cancel()
    if status != 0:
        if whole >= limit:
            return None
        sys.exit(f"{shlex.join(command)} failed")
    outcome = parse(output)
    outcome.figures |= {"whole": whole, "megabytes": usage.ru_maxrss * 1024 / 1e6}
    outcome.figures["after reading"] = whole - outcome.figures.get("read", 0)
    return outcome


def measure(graph: Path, contenders: dict[str, Contender], rounds: int, limit: float) -> dict[str, Figures | None]:
    """The median figures of each contender on `graph`."""
    runs: dict[str, list[Figures]] = {name: [] for name in contenders}
    waiting = dict(contenders)
    expected = None
    warm_up(graph)
    for _ in range(rounds):
        for name, contender in list(waiting.items()):
            outcome = run(contender, graph, limit)
            if outcome:
                expected = expected or outcome.answer
                if outcome.answer not in (None, expected):
                    sys.exit(f"{name} gave {outcome.answer} on {graph}, not {expected}")
                runs[name].append(outcome.figures)
            enough = ENOUGH_PATIENT_SECONDS if contender.patient else ENOUGH_SECONDS
            if not outcome or sum(figures["whole"] for figures in runs[name]) > enough:
                del waiting[name]
    return {name: medians(all_runs) if all_runs else None for name, all_runs in runs.items()}


def warm_up(graph: Path) -> None:
    """Brings the file into the page cache."""
    with graph.open("rb") as file:
        while file.read(1 << 20):
            pass


def medians(runs: list[Figures]) -> Figures:
    return {key: statistics.median(figures[key] for figures in runs) for key in runs[0]}
