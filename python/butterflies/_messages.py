"""Warnings and errors."""

import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ._native import ReadError


class ReadWarning(UserWarning):
    """There is reason to doubt that the graph is the one that was meant."""


class AnalysisWarning(UserWarning):
    """There is reason to doubt a result, or to expect a very long wait for it."""


def warn(text: str, category: type[Warning]) -> None:
    """Warn at the line that called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def read_error(kind: str, text: str, *remedies: dict[str, object]) -> ReadError:
    """An error like the reader's own."""
    error = ReadError(text)
    error.kind, error.line, error.remedies = kind, None, list(remedies)
    return error


def check_range(name: str, number: int | None, least: int, greatest: int = 2**64 - 1) -> None:
    """Refuse a whole number that is out of range, by the name of its argument."""
    if number is not None and not least <= number <= greatest:
        raise ValueError(f"{name} must be from {least} to {greatest:,}, not {number}")


@dataclass(frozen=True)
class Wording:
    """Restates what the reader says of a file's lines for rows that are in memory."""

    place: Callable[[int], str] | None = None
    """What to call the row at a position. None for a file."""

    value_keyword: str = "value"

    def restate(self, text: str) -> str:
        if (place := self.place) is None:
            return text
        text = re.sub(r"(^|repeats |on |first is )line (\d+)", lambda at: at[1] + place(int(at[2]) - 1), text)
        text = text.replace("columns=[LEFT, RIGHT, VALUE]", f"{self.value_keyword}=NAME")
        return text.replace(" of an edge list in records", "")

    def warn(self, texts: list[str]) -> None:
        for text in texts:
            warn(self.restate(text), ReadWarning)

    @contextmanager
    def errors(self) -> Iterator[None]:
        try:
            yield
        except ReadError as error:
            if self.place:
                error.args, error.line = (self.restate(str(error)),), None
            raise
