"""The `bbc` command that the wheel installs."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    """Make this process look as a Rust program's does at its start, and hand it over."""
    # A signal that was ignored from the start stays so, as it must for a job in the background.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGXFSZ"):
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if stream is None:
            # This takes the closed stream's number, which the next file would get otherwise.
            os.open(os.devnull, os.O_RDWR)
    _native.run_command(["bbc", *sys.argv[1:]])
