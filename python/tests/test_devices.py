"""A GPU stays open between calls, and the module keeps its stand-ins for the driver to itself."""

import ctypes
import os
import sys
from pathlib import Path

import numpy as np
import pytest

import butterflies as bf
from butterflies import _native

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it looks at /proc and at ELF symbols")

COMPLETE = np.ones((4, 4))


def device_threads() -> set[str]:
    """The threads that each keep one device open."""
    names = Path("/proc/self/task").glob("*/comm")
    return {name.parent.name for name in names if name.read_text().strip() == "bbc-gpu"}


def test_calls_share_one_open_device() -> None:
    assert bf.count(COMPLETE, device="emulator").balanced == 36
    opened = device_threads()
    assert opened
    assert bf.count(COMPLETE, algorithm="g-bbc", device="emulator").balanced == 36
    bf.census(COMPLETE, shuffles=2, device="emulator")
    assert device_threads() == opened


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_opens_its_own() -> None:
    bf.count(COMPLETE, device="emulator")
    if (child := os.fork()) == 0:
        try:
            os._exit(bf.count(COMPLETE, device="emulator").balanced)
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 36


def test_no_driver_function_is_exported() -> None:
    library = ctypes.CDLL(_native.__file__)
    assert hasattr(library, "PyInit__native")
    assert not any(hasattr(library, name) for name in ("cuInit", "cuLaunchKernel", "cuMemAlloc_v2"))
