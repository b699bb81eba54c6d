"""Warnings and errors."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._native import ReadError

if TYPE_CHECKING:
    from ._native import ColumnSample, Said, _Part


class ReadWarning(UserWarning):
    """There is reason to doubt that the graph is the one that was meant.

    Like a `ReadError`, it has the `line` of a file or None, `remedies` and `columns`.
    """

    line: int | None
    remedies: list[dict[str, Any]]
    columns: "list[ColumnSample]"


class AnalysisWarning(UserWarning):
    """There is reason to doubt a result, or to expect a very long wait for it."""


def warn(text: str | Warning, category: type[Warning]) -> None:
    """Warn at the line that called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def read_error(kind: str, text: str, *remedies: dict[str, object]) -> ReadError:
    """An error like the reader's own."""
    error = ReadError(text)
    error.kind, error.line, error.remedies = kind, None, list(remedies)
    error.columns = []
    error._parts = []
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

    def restate(self, parts: "list[_Part]") -> str:
        return "".join(map(self._text_of, parts))

    def _text_of(self, part: "_Part") -> str:
        if isinstance(part, int):
            return self.place(part - 1) if self.place else f"line {part}"
        if isinstance(part, tuple):
            return f"{self.value_keyword}=NAME" if self.place else part[0]
        return part

    def warn(self, messages: "list[Said]") -> None:
        for said in messages:
            warning = ReadWarning(self.restate(said["parts"]))
            warning.line = None if self.place else said["line"]
            warning.remedies = said["remedies"]
            warning.columns = said["columns"]
            warn(warning, ReadWarning)

    @contextmanager
    def errors(self) -> Iterator[None]:
        try:
            yield
        except ReadError as error:
            if self.place and error._parts:
                error.args = (self.restate(error._parts),)
                error.line = None
            raise
