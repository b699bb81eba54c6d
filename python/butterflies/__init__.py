"""Exact counts of balanced butterflies in signed bipartite graphs.

A butterfly is two left vertices that share two right neighbours. It is balanced when an even number of its
four edges are negative.

>>> import butterflies as bf, numpy as np
>>> bf.count(np.array([[1, -1], [-1, 1]])).balanced
1

Each analysis takes a `Graph`, or anything from which one follows without more words: a SciPy or NumPy matrix,
a networkx graph or a file. `Graph.from_frame` takes pandas, Polars and other Arrow frames.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._public import *

    __version__: str
else:
    # The `bbc` command lives in this package too, and should not wait for NumPy or share memory with its threads.
    def __getattr__(name):
        if name == "__version__":
            return import_module("._native", __name__).VERSION
        if name == "__all__" or (not name.startswith("_") and name in __getattr__("__all__")):
            return getattr(import_module("._public", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return [*__getattr__("__all__"), "__version__"]
