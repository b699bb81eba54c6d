"""Handing files, and columns in memory, to the reader."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO, Any, TypeAlias

import numpy as np

from . import _native
from ._columns import Column, Place
from ._labels import Naming
from ._messages import Wording, read_error
from ._options import FileOptions, Options

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]


@dataclass(frozen=True)
class Parts:
    """What a `Graph` is made of."""

    native: _native.Graph
    namings: tuple[Naming, Naming]
    name: str
    summary: str
    timed: Reading | None = None
    """The rows behind it, if they may have times."""


@dataclass(frozen=True)
class Reading:
    """An input that is ready to be read, and how to speak of it."""

    input: _native.Input
    namings: tuple[Naming, Naming]
    name: str
    wording: Wording
    may_have_times: bool

    def parts(self, threads: int | None) -> Parts:
        with self.wording.errors():
            native, account = self.input.graph(threads)
        self.wording.warn(account["warnings"] if account else [])
        summary = self.wording.restate(account["summary"]["parts"]) if account else "no rows"
        return Parts(native, self.namings, self.name, summary, self if self.may_have_times else None)


def is_file(source: object) -> bool:
    return isinstance(source, str | os.PathLike) or callable(getattr(source, "read", None))


def of_file(file: Any, keywords: Mapping[str, Any]) -> Reading:
    if not is_file(file):
        raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
    if isinstance(file, str | os.PathLike):
        # A timeline may read it again, from another working directory.
        path = os.path.join(os.getcwd(), os.path.expanduser(os.fsdecode(file)))
        source = _native.Input.of_path(path, Options(keywords, FileOptions, "a file").native)
        name = os.path.basename(path).encode(errors="replace").decode()
    else:
        if isinstance(content := file.read(), str):
            content, keywords = content.encode(), {**keywords, "encoding": "utf-8"}
        source, name = _native.Input.of_bytes(content, Options(keywords, FileOptions, "a file").native), "a stream"
    return Reading(source, (Naming(), Naming()), name, Wording(), may_have_times=True)


def refuse_nan(values: Column, place: Place, options: Options) -> None:
    """Under a list of signs the reader would drop a NaN as it drops any other value, which is a guess."""
    if not options.settles_nan and (nulls := values.null_rows()).any():
        problem = f"{place(int(nulls.argmax()))}: the value is NaN or missing ({nulls.sum():,} in all)"
        raise read_error("NotSigns", f"{problem}; missing=['NaN'] takes it for no edge", {"missing": ["NaN"]})


@dataclass(frozen=True)
class Rows:
    """Edges in memory, with a column for each of their fields."""

    left: Column
    right: Column
    values: Column | None = None
    times: Column | None = None

    def reading(self, options: Options, name: str, wording: Wording, *, has_two_sides: bool) -> Reading:
        columns = [column for column in (self.left, self.right, self.values, self.times) if column is not None]
        if len(set(map(len, columns))) > 1:
            raise ValueError("the lengths differ: " + ", ".join(f"{len(part)} in {part.name}" for part in columns))
        place = wording.place or str
        self.left.refuse_nulls(place, "label")
        self.right.refuse_nulls(place, "label")
        if self.times is not None:
            self.times.refuse_nulls(place, "time")
        if self.values is not None and not (options.ignores_values or options.given.get("skip_bad_rows")):
            refuse_nan(self.values, place, options)

        strict = bool(options.given.get("strict"))
        if options.given.get("sides") == "mixed":
            (codes, texts), left_naming = self.left.followed_by(self.right).labels(strict=strict)
            left, right = ((half, texts) for half in np.split(codes, 2))
            right_naming = left_naming
        else:
            (left, left_naming), (right, right_naming) = (
                self.left.labels(strict=strict),
                self.right.labels(strict=strict),
            )
        rows = {
            "left": left,
            "right": right,
            "values": None if self.values is None else self.values.values(),
            "times": None if self.times is None else self.times.times(),
            "has_two_sides": has_two_sides,
        }
        native_options = options.native if self.values is None else options.native_for(self.values.cells.dtype)
        source = _native.Input.of_rows(rows, native_options)
        return Reading(source, (left_naming, right_naming), name, wording, may_have_times=self.times is not None)
