"""The names that the package offers."""

from ._census import Census, Statistics, census
from ._count import Count, Device, bicliques, count, devices, merge
from ._estimate import Estimate, Interval, estimate
from ._graph import Graph, edges, generate, read
from ._local import bitruss, list_butterflies, local, peel
from ._messages import AnalysisWarning, ReadWarning
from ._native import ReadError
from ._options import ReadOptions
from ._sides import Camps, Frustration, camps, caterpillars
from ._table import Table
from ._timeline import Timeline, timeline

__all__ = [
    "AnalysisWarning",
    "Camps",
    "Census",
    "Count",
    "Device",
    "Estimate",
    "Frustration",
    "Graph",
    "Interval",
    "ReadError",
    "ReadOptions",
    "ReadWarning",
    "Statistics",
    "Table",
    "Timeline",
    "bicliques",
    "bitruss",
    "camps",
    "caterpillars",
    "census",
    "count",
    "devices",
    "edges",
    "estimate",
    "generate",
    "list_butterflies",
    "local",
    "merge",
    "peel",
    "read",
    "timeline",
]
