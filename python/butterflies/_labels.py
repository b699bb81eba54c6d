"""From the library's labels, which are numbers or text, back to the caller's own."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
SIDES = ("left", "right")


def objects(items: Collection[Any]) -> Array:
    """An array that holds `items` as they are, even if they are tuples."""
    return np.fromiter(items, dtype=object, count=len(items))


def as_array(items: Any) -> Array:
    """An array of integers if the items are all such, and otherwise one that leaves their types alone."""
    if hasattr(items, "__array__"):
        return np.asarray(items)
    items = list(items)
    if set(map(type, items)) <= {int} and -(2**63) <= min(items, default=0) and max(items, default=0) < 2**63:
        return np.array(items, dtype=np.int64)
    return objects(items)


def joined(first: Array, second: Array) -> Array:
    """One after the other. NumPy alone would turn numbers into text or floats, to find a common type."""
    if first.dtype.kind == second.dtype.kind:
        return np.concatenate([first, second])
    parts = (objects(list(part)) if part.dtype.kind in "mM" else part.astype(object) for part in (first, second))
    return np.concatenate(list(parts))


def encodable(texts: list[str]) -> list[str]:
    """With escapes for lone surrogates, which UTF-8 cannot hold."""
    return [text if text.isascii() else text.encode(errors="backslashreplace").decode() for text in texts]


@dataclass(frozen=True)
class Naming:
    """What the library's labels of one side stand for. By default they stand for themselves."""

    dtype: np.dtype[Any] | None = None
    """The type that whole numbers had."""

    originals: Array | None = None
    texts: list[str] | None = None
    """How each of `originals` was spelled. With none, the library's labels are positions among them."""

    @classmethod
    def by_text(cls, originals: Array, on_twins: Callable[[Any, Any], None]) -> "Naming":
        """Spell each distinct label as a file would, so that seeded results are those of the command.

        `on_twins` is told of the first two that are spelled alike, such as 7 and "7". They stay different vertices.
        """
        texts = encodable(list(map(str, originals if originals.dtype.kind in "fmM" else originals.tolist())))
        if len(set(texts)) < len(texts):
            first: dict[str, int] = {}
            twin = next(place for place, text in enumerate(texts) if first.setdefault(text, place) != place)
            on_twins(originals[first[texts[twin]]], originals[twin])
            texts = encodable([f"{label!r} ({position})" for position, label in enumerate(originals)])
        return cls(originals=originals, texts=texts)

    def positions(self, labels: Array | list[str]) -> Array:
        """Where among the originals each of the library's `labels` is."""
        if self.texts is None:
            return np.asarray(labels, dtype=np.uint32)
        places = {text: position for position, text in enumerate(self.texts)}
        texts = labels if isinstance(labels, list) else map(str, labels.tolist())
        return np.fromiter(map(places.__getitem__, texts), dtype=np.uint32, count=len(labels))

    def restore(self, labels: Array | list[str]) -> Array:
        if self.originals is not None:
            return self.originals[self.positions(labels)]
        if isinstance(labels, list):
            return objects(labels)
        if self.dtype is not None:
            return labels.astype(self.dtype)
        return labels.astype(np.int64) if labels.max(initial=0) < 2**63 else labels
