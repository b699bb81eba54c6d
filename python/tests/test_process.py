"""Threads, signals, forks and memory: what the module leaves alone, and what the command does."""

import os
import signal
import subprocess
import sys
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from textwrap import dedent

import pytest
from conftest import BBC, balance, by_scipy, command_json, random_signs

import butterflies as bf

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they use /proc, signals and limits")

PATIENCE = 120
"""Seconds after which a process counts as hung."""


def output_of(script: str, *arguments: object) -> list[str]:
    call = [sys.executable, "-c", dedent(script), *map(str, arguments)]
    return subprocess.run(call, check=True, stdout=subprocess.PIPE, text=True, timeout=PATIENCE).stdout.split()


def test_threads_count_at_once() -> None:
    matrices = [random_signs(seed, (40, 50)) for seed in range(12)]
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda seed: bf.count(matrices[seed], threads=1 + seed % 3), range(12))
    assert list(map(balance, found)) == list(map(by_scipy, matrices))


@pytest.mark.parametrize("work", ["bf.census(graph, shuffles=10**7)", "bf.bicliques(graph, 9, 9)", "bf.read(pipe)"])
def test_another_thread_runs_and_interrupts_endless_work(work: str, tmp_path: Path) -> None:
    os.mkfifo(pipe := tmp_path / "pipe")
    script = f"""
        import os, signal, sys, threading, time, numpy as np, butterflies as bf
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # With one sign throughout, the bicliques would follow from a formula at once.
        signs = np.random.default_rng(1).choice([1, -1], (200, 200), p=[0.9, 0.1])
        graph, pipe = bf.Graph.from_matrix(signs), sys.argv[1]
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {work}
        except KeyboardInterrupt:
            print("interrupted", bf.count(np.ones((3, 3))).balanced)
        # Work that went on would keep using the processor.
        while True:
            before = time.process_time()
            time.sleep(0.2)
            if time.process_time() - before < 0.002:
                break
    """
    assert output_of(script, pipe) == ["interrupted", "9"]


def test_a_forked_child_counts() -> None:
    script = """
        import multiprocessing, butterflies as bf
        graph = bf.generate(left=20, right=20, edges=200)
        def count(device): return bf.count(graph, device=device).balanced
        print(count("cpu"), count("emulator"))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(*pool.map(count, ["cpu", "emulator"] * 2))
    """
    found = output_of(script)
    assert found == [found[0]] * 6


def test_the_module_needs_only_numpy_and_takes_no_signal() -> None:
    script = """
        import sys, numpy
        sys.modules.update(dict.fromkeys(["scipy", "pandas", "polars", "pyarrow", "networkx"]))
        def handled(): return [line for line in open("/proc/self/status") if line.startswith(("SigCgt", "SigIgn"))]
        import threading; threading.Thread().start()
        before = handled()
        import butterflies as bf
        print(bf.census(numpy.ones((3, 3)), device="emulator").balanced, handled() == before)
    """
    assert output_of(script) == ["9", "True"]


def test_frames_need_no_pyarrow() -> None:
    script = """
        import sys
        sys.modules["pyarrow"] = None
        import pandas, polars, butterflies as bf
        for frame in (pandas.DataFrame, polars.DataFrame):
            print(bf.count(bf.Graph.from_frame(frame({"a": list("aabb"), "b": list("xyxy")}), "a", "b")).balanced)
    """
    assert output_of(script) == ["1", "1"]


def test_out_of_memory_is_an_exception() -> None:
    script = """
        import resource, numpy as np, butterflies as bf
        graph = bf.Graph.from_matrix(np.ones((20_000, 2)))
        size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (size + (50 << 20), resource.RLIM_INFINITY))
        try:
            bf.list_butterflies(graph)
        except MemoryError as error:
            print("limit=" in str(error))
        try:
            bf.local(graph, "pair")
        except MemoryError:
            resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
            print("refused", bf.count(np.ones((3, 3))).balanced)
    """
    assert output_of(script) == ["True", "refused", "9"]


@pytest.mark.parametrize("work", ["bf.Graph.from_frame(frame, 'a', 'b')", "graph.left"])
def test_text_labels_never_abort_for_lack_of_memory(work: str) -> None:
    script = f"""
        import os, resource, pyarrow as pa, butterflies as bf
        frame = pa.table({{"a": [f"{{row:0200}}" for row in range(50_000)], "b": [1, 2] * 25_000}})
        graph = bf.Graph.from_frame(frame, "a", "b")
        for megabytes in (0, 2, 5, 10, 20, 40):
            if not os.fork():
                size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
                resource.setrlimit(resource.RLIMIT_AS, (size + (megabytes << 20), resource.RLIM_INFINITY))
                try:
                    {work}
                except MemoryError:
                    os._exit(3)
                os._exit(0)
            print(os.waitstatus_to_exitcode(os.wait()[1]))
    """
    assert {"3"} <= set(output_of(script)) <= {"0", "3"}


def archive_that_needs_memory_to_unpack() -> bytes:
    """A tar of blank lines in two zstd frames. The second has a window of 128 MiB, and fills it."""

    def frame(window_log: int, start: bytes, runs: int) -> bytes:
        raw = (len(start) << 3).to_bytes(3, "little") + start
        run = (1 << 20 | 2).to_bytes(3, "little") + b"\n"
        return b"\x28\xb5\x2f\xfd\0" + bytes([window_log - 10 << 3]) + raw + run * runs + b"\1\0\0"

    member = tarfile.TarInfo("edges.txt")
    member.size = (32 + 1024) << 17
    return frame(17, member.tobuf(), 32) + frame(27, b"\n", 1024)


@pytest.mark.parametrize("work", ["bf.generate(left=250_000_000, right=9, edges=9", "bf.read(sys.argv[1]"])
def test_a_call_that_lacks_memory_leaves_another_running(work: str, tmp_path: Path) -> None:
    (archive := tmp_path / "edges.tar.zst").write_bytes(archive_that_needs_memory_to_unpack())
    script = f"""
        import os, resource, sys, butterflies as bf
        from concurrent.futures import ThreadPoolExecutor
        reading, writing = os.pipe()
        waiting = ThreadPoolExecutor().submit(bf.count, f"/dev/fd/{{reading}}", threads=1)
        os.write(writing, b"a x\\n" * 200_000)
        size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (size + (100 << 20), resource.RLIM_INFINITY))
        try:
            {work}, threads=1)
        except MemoryError:
            print("refused")
            resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
            os.write(writing, b"a y\\nb x\\nb y\\n")
        finally:
            os.close(writing)
        print(waiting.result().balanced)
    """
    assert output_of(script, archive) == ["refused", "1"]


def shell(line: str, folder: Path) -> subprocess.CompletedProcess[str]:
    call = ["bash", "-o", "pipefail", "-c", line, BBC]
    return subprocess.run(call, cwd=folder, check=False, capture_output=True, text=True, timeout=PATIENCE)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ('"$0" --version', 0, f"bbc {bf.__version__}"),
        ('"$0" count', 2, "Usage: bbc count"),
        ('"$0" count nowhere.txt', 1, "error: nowhere.txt"),
        ("echo \"a x\" > $'\\xff'; \"$0\" count $'\\xff'", 0, "balanced"),
        ('echo "a x" | "$0" count - >&-', 0, "note:"),
        ('"$0" generate --like se | head -1', 0, "\t"),
        ('ulimit -v 300000; "$0" generate --left 200000000 --right 9 --edges 9 -t 2', 1, "error: out of memory"),
    ],
)
def test_how_the_command_ends(line: str, status: int, words: str, tmp_path: Path) -> None:
    ended = shell(line, tmp_path)
    assert (ended.returncode, words in ended.stdout + ended.stderr, "Traceback" in ended.stderr) == (
        status,
        True,
        False,
    )


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_command_and_leaves_nothing(number: int, tmp_path: Path) -> None:
    os.mkfifo(pipe := tmp_path / "pipe")
    call = [BBC, "edges", str(pipe), "--output", str(tmp_path / "edges.csv")]
    # A test run in the background would pass on an ignored SIGINT.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(call)
    signal.signal(signal.SIGINT, earlier)
    with pipe.open("w"):
        process.send_signal(number)
        assert process.wait(PATIENCE) == -number
    assert os.listdir(tmp_path) == ["pipe"]


def test_the_command_counts_on_the_emulator(ratings_file: Path) -> None:
    found = command_json("count", ratings_file, "--positive-min", 4, "--device", "emulator")
    assert (found["balanced"], found["unbalanced"]) == balance(bf.count(ratings_file, positive_min=4))
