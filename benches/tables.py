"""The tables of docs/benchmarks.md. They also decide what is run: each contender once for each
graph, however many tables use it."""

from dataclasses import dataclass

from contenders import NULLS, SHUFFLES
from graphs import LARGEST, SHAPES, SHEETS, STAND_INS
from timing import Results


@dataclass(frozen=True)
class Figure:
    """One figure of a contender times `scale`, divided by `over`'s if there is one, less `base`."""

    contender: str
    key: str = "count"
    over: "Figure | None" = None
    scale: float = 1
    base: float = 0
    # Graphs on which it would take too long.
    but: tuple[str, ...] = ()

    def contenders(self, graph: str) -> list[str]:
        if graph in self.but:
            return []
        return [self.contender, *(self.over.contenders(graph) if self.over else [])]

    def cell(self, results: Results, graph: str) -> str:
        row, needed = results.get(graph, {}), self.contenders(graph)
        if not needed or any(name not in row for name in needed):
            return ""
        if any(row[name] is None for name in needed):
            return "timed out"
        value = self.value(results, graph)
        return f"{value:,.0f}" if value >= 99.5 else f"{value:#.3g}" if value < 10 else f"{value:.1f}"

    def value(self, results: Results, graph: str) -> float:
        figures = results[graph][self.contender] or {}
        return figures[self.key] * self.scale / (self.over.value(results, graph) if self.over else 1) - self.base


@dataclass(frozen=True)
class Row:
    title: str
    graph: str
    columns: dict[str, Figure]


def by_graph(graphs: list[str], columns: dict[str, Figure]) -> list[Row]:
    return [Row(graph, graph, columns) for graph in graphs]


def milliseconds(contender: str, key: str = "count") -> Figure:
    return Figure(contender, key, scale=1000)


def peeling(work: str, graph: str) -> Row:
    alone = Figure(work)
    columns = {
        "ms": milliseconds(work),
        "Over `bb2k`": Figure(work, over=Figure("bb2k")),
        "`--by balanced` over it": Figure(f"{work}, balanced", over=alone),
        "Gain from threads": Figure(work, over=Figure(f"{work}, all threads")),
        "Peak MB": Figure(work, "megabytes"),
    }
    return Row(f"{graph}, {work}", graph, columns)


def labels(title: str, spelling: str) -> Row:
    columns = {
        "ms": milliseconds(spelling, "read"),
        "Over plain integers": Figure(spelling, "read", READ),
    }
    return Row(f"dg, {title}", "dg", columns)


def container(title: str, spelling: str, csv: str = "csv", graph: str = "dg") -> Row:
    columns = {
        "ms": milliseconds(spelling, "read"),
        "Over CSV": Figure(spelling, "read", Figure(csv, "read")),
        "Polars, ms": Figure(f"polars, {spelling}", "read", scale=1000, but=(graph,) if spelling in SHEETS else ()),
    }
    return Row(f"{graph}, {title}", graph, columns)


COUNT, READ = Figure("hybrid"), Figure("hybrid", "read")
HUGE = tuple(LARGEST)

TABLES: dict[str, list[Row]] = {
    "counting": by_graph(
        STAND_INS + LARGEST,
        {
            "`m-bbc`": Figure("m-bbc", over=COUNT, but=HUGE),
            "`bb2k`": Figure("bb2k", over=COUNT, but=HUGE),
            "`sbclist++`": Figure("sbclist++", over=COUNT, but=("nips", "mv", "je", "dg", "ep", "aol", *HUGE)),
            "SciPy": Figure("scipy", over=COUNT, but=("ep", "aol", *HUGE)),
            "`hybrid`, ms": milliseconds("hybrid"),
        },
    ),
    "reading": by_graph(
        STAND_INS + LARGEST,
        {
            "Reading, ms": milliseconds("hybrid", "read"),
            "Whole process, ms": milliseconds("hybrid", "whole"),
            "Peak MB": Figure("hybrid", "megabytes"),
        },
    ),
    "labels": [labels("text ids", "text"), labels("ten-digit ids", "long"), labels("gzip", "gzip")],
    "containers": [
        container("CSV", "csv"),
        container("Parquet by pyarrow (snappy)", "parquet"),
        container("the same with an unused text column", "reviews-parquet"),
        container("Parquet by Polars (zstd)", "zstd-parquet"),
        container("JSON Lines", "jsonl"),
        container("text ids, CSV", "names-csv", "names-csv"),
        container("text ids, Parquet by pyarrow", "names-parquet", "names-csv"),
        container("a sheet", "xlsx", graph="nap"),
        container("the same with a cell in the last column", "stray-xlsx", graph="nap"),
    ],
    "threads": by_graph(
        ["mv", "dg", "ep", "kdd", "aol"],
        {
            "One thread, counting": Figure("one thread", over=COUNT),
            "One thread, reading": Figure("one thread", "read", READ),
            "`--vectors portable`": Figure("portable", over=COUNT),
        },
    ),
    "shapes": by_graph(
        SHAPES,
        {
            "`m-bbc`": Figure("m-bbc", over=COUNT),
            "`hybrid`, ms": milliseconds("hybrid"),
        },
    ),
    "analyses": by_graph(
        ["mv", "dg", "ep", "bc", "kdd"],
        {
            "`census`": Figure("census", over=COUNT),
            "`local --per vertex`": Figure("per vertex", over=COUNT),
            "`local --per edge`": Figure("per edge", over=COUNT),
        },
    ),
    "shuffles": by_graph(
        ["ho"], {f"`{null}`": Figure(null, over=Figure("census", scale=SHUFFLES)) for null in NULLS}
    ),
    "writing": by_graph(
        ["dg", "ep"],
        {
            "`edges` over `count`": Figure("edges", "whole", Figure("hybrid", "whole")),
            "Writing, ms": milliseconds("edges", "after reading"),
            "Polars, ms": milliseconds("polars, writing", "write"),
        },
    ),
    "camps": by_graph(["ho", "mv", "ep"], {"ms": milliseconds("camps")}),
    "hubs": [
        Row(f"{title}, {edges:,} edges", f"{shape}-{edges}", {"ms": milliseconds(work)})
        for title, shape, work in (("tips of a fan", "fan", "right tips"), ("bitruss of a book", "book", "book"))
        for edges in (200_000, 2_000_000)
    ],
    "peeling": [
        peeling("left tips", "mv"),
        peeling("right tips", "mv"),
        *(peeling("left tips", graph) for graph in ("ho", "bc")),
        *(peeling("wings", graph) for graph in ("ho", "nap", "bc", "mv")),
    ],
    "bitruss": by_graph(["se", "ho"], {"ms": milliseconds("bitruss")}),
    "updates": by_graph(
        ["mv", "bc"],
        {
            "Recount over update": Figure("updates", "recount", Figure("updates", "update")),
            "Update, µs": Figure("updates", "update", scale=1e6),
        },
    ),
    "estimate": by_graph(
        ["netflix", "yahoo"],
        {
            "Error, %": Figure("estimate", "balanced", Figure("hybrid", "balanced"), scale=100, base=100),
            "Whole process over exact reading": Figure("estimate", "whole", READ),
            "Peak memory over exact": Figure("estimate", "megabytes", Figure("hybrid", "megabytes")),
        },
    ),
    "python": by_graph(
        ["mv", "dg", "bc"],
        {
            "Over the command's count": Figure("python", over=COUNT),
            "SciPy over it": Figure("scipy", over=Figure("python")),
            "ms": milliseconds("python"),
        },
    ),
}


def markdown(rows: list[Row], results: Results) -> str:
    cells = [{title: figure.cell(results, row.graph) for title, figure in row.columns.items()} for row in rows]
    titles = [title for title in cells[0] if any(row[title] for row in cells)]
    lines = [["Graph", *titles], ["---", *["--:"] * len(titles)]]
    for row, values in zip(rows, cells, strict=True):
        if any(values.values()):
            lines.append([row.title, *(values[title] for title in titles)])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
