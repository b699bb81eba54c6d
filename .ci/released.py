#!/usr/bin/env python3
"""Checks that what was written against the releases still works.

Usage: released.py BBC            check today's command, library and Python sources
       released.py BBC --freeze   record the promises of BBC, which must be the latest release's own binary
"""

import ast
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

RELEASES = ["b1e24ea", "11fa466"]
ROOT = Path(__file__).resolve().parent.parent
PROMISES = ROOT / ".ci/released.json"
EXAMPLE = "examples/drug-target.csv"
NULLS = ["global", "left", "right", "degrees"]
# GRAPH stands for a generated file, TIMED for the same with times, and SHARDS for the shards that the release wrote.
JSON_COMMANDS = [
    f"count {EXAMPLE}",
    f"count {EXAMPLE} --shard 1/2",
    f"count {EXAMPLE} --device emulator --profile",
    f"verify {EXAMPLE} --device emulator",
    f"census {EXAMPLE} --null degrees --shuffles 9",
    *(f"local {EXAMPLE} --per {per}" for per in ("vertex", "edge", "pair")),
    *(f"peel {EXAMPLE} --per {per}" for per in ("vertex", "edge")),
    f"edges {EXAMPLE}",
    f"list {EXAMPLE}",
    f"bitruss {EXAMPLE} -k 1 --epsilon 0.3",
    f"bicliques {EXAMPLE} -p 2 -q 2",
    f"bench {EXAMPLE} --runs 1",
    "estimate GRAPH --keep 0.5",
    "timeline TIMED --every 1000",
    "merge SHARDS",
    "generate --like se --output /dev/null",
    "devices",
]
# The output of each must stay the same to the byte. After a bar comes the field of the JSON that must.
EXACT_COMMANDS = [
    "generate --left 300 --right 200 --edges 5000 --skew 1.5 --seed 3",
    f"edges {EXAMPLE}",
    f"edges {EXAMPLE} --random-signs 0.6 --seed 2",
    "edges GRAPH --output-format jsonl",
    "local GRAPH --per vertex",
    "local GRAPH --per vertex --side right --top 30",
    "local GRAPH --per edge --sort unbalanced-share",
    "local GRAPH --per pair --min-common 3 --sort disagree",
    "local GRAPH --per edge --json|rows",
    "list GRAPH --class incoherent --limit 5000",
    "peel GRAPH --per vertex --sort balanced",
    "peel GRAPH --per edge --by all --at-least 20",
    "timeline TIMED --every 500 --window 1500",
    *(f"census GRAPH --null {x} --shuffles 9 --seed 4 --json|statistics" for x in NULLS),
    "estimate GRAPH --keep 0.6 --seed 5 --json|estimate",
    "merge SHARDS --json|balanced",
]


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, cwd=ROOT, text=True)


def unpack(release: str) -> Path:
    folder = ROOT / "target/released" / release
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    subprocess.run(
        ["tar", "-xC", folder], input=subprocess.check_output(["git", "archive", release], cwd=ROOT), check=True
    )
    return folder


def check_rust(folder: Path) -> None:
    """Type-checks a release's command, examples and tests of the library against today's library."""
    workspace, library = folder / "Cargo.toml", folder / "host/Cargo.toml"
    workspace.write_text(re.sub(r"members = .*", 'members = ["cli", "host"]', workspace.read_text()))
    today = f'[dependencies]\ntoday = {{ package = "bbc", path = "{ROOT}/host", features = ["containers"] }}'
    manifest = re.sub(r'path = "\.\./(.*?)"(, version = ".*?")?', rf'path = "{ROOT}/\1"', library.read_text())
    library.write_text(manifest.replace("[dependencies]", today, 1))
    (folder / "host/src/lib.rs").write_text("pub use today::*;\n")
    shutil.copy(ROOT / "Cargo.lock", folder)
    output("cargo", "check", "--quiet", "--workspace", "--all-targets", "--manifest-path", workspace)


def python_names(package: Path) -> set[str]:
    """The public functions, methods and fields, and each parameter with its position and its default."""
    modules = {path.name: ast.parse(path.read_text()) for path in package.glob("*.py")}
    public = {node.value for node in ast.walk(modules["_public.py"]) if isinstance(node, ast.Constant)}

    def names(node: ast.stmt, owner: str) -> Iterator[str]:
        if isinstance(node, ast.AnnAssign):
            yield owner + ast.unparse(node.target)
        elif isinstance(node, ast.ClassDef):
            yield from (name for inner in node.body for name in names(inner, f"{node.name}."))
        elif isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            name, given = owner + node.name, node.args
            defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults + given.kw_defaults
            yield from (f"{name}({position}: {one.arg})" for position, one in enumerate(given.args))
            for one, default in zip(given.args + given.kwonlyargs, defaults, strict=True):
                yield f"{name}({one.arg}={default and ast.unparse(default)})"

    tops = (node for module in modules.values() for node in module.body)
    kept = (node for node in tops if (name := getattr(node, "name", "")) in public or name.endswith("Options"))
    return {f"butterflies.{name}" for node in kept for name in names(node, "")} | set(map(str, public))


def command_line(bbc: Path) -> dict[str, set[str]]:
    """For each command, each flag and choice that its Bash completion offers."""
    offered: dict[str, set[str]] = {}
    flag, words = "", set[str]()
    for line in output(bbc, "completions", "bash").splitlines():
        if found := re.fullmatch(r" {8}(bbc\w*)\)", line):
            words = offered.setdefault(found[1].replace("__subcmd", ""), set())
        elif found := re.fullmatch(r" {16}(-[\w-]+)\)", line):
            flag = found[1]
        elif found := re.fullmatch(r' +opts="(.*)"', line):
            words |= {word for word in found[1].split() if word[0] not in "<["}
        elif found := re.search(r'compgen -W "([^$"]*)"', line):
            words |= {f"{flag}={choice}" for choice in found[1].split()}
    return {command: words for command, words in offered.items() if words}


def fields(value: object, path: str) -> Iterator[str]:
    """The path and the type of everything in a JSON value."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from fields(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from fields(inner, f"{path}[]")
    else:
        yield f"{path}:{type(value).__name__}"


def promises(bbc: Path, shards: str | None, scratch: Path) -> dict[str, set[str]]:
    edges = output(bbc, *EXACT_COMMANDS[0].split())
    (scratch / "GRAPH").write_text(edges)
    (scratch / "TIMED").write_text("".join(f"{row}\t{7 * at % 5003}\n" for at, row in enumerate(edges.splitlines())))

    def run(command: str) -> str:
        return output(bbc, *(scratch / word if word.isupper() else word for word in command.split()), "--quiet")

    written = (json.loads(run(f"count GRAPH --shard {index}/2 --json")) | {"input": None} for index in (1, 2))
    shards = shards or "".join(json.dumps(shard, separators=(",", ":")).replace(" ", "\\u0020") for shard in written)
    (scratch / "SHARDS").write_text(shards)
    made = command_line(bbc) | {"SHARDS": {shards}}
    for command in JSON_COMMANDS:
        made[f"{command} --json"] = set(fields(json.loads(run(f"{command} --json")), ""))
    for command in EXACT_COMMANDS:
        words, _, field = command.partition("|")
        text = json.dumps(json.loads(run(words))[field]) if field else run(words)
        made[command] = {hashlib.sha256(text.encode()).hexdigest()[:16]}
    return made


def main(bbc: str, freeze: str = "") -> None:
    released = {} if freeze else json.loads(PROMISES.read_text())
    with tempfile.TemporaryDirectory() as scratch:
        today = promises(Path(bbc).resolve(), released.get("SHARDS"), Path(scratch))
    if freeze:
        PROMISES.write_text(json.dumps({key: " ".join(sorted(words)) for key, words in today.items()}, indent=0) + "\n")
        return
    broken = [
        f"{key}: {word}" for key, words in released.items() for word in words.split() if word not in today.get(key, ())
    ]
    folders = list(map(unpack, RELEASES))
    broken += python_names(folders[-1] / "python/butterflies") - python_names(ROOT / "python/butterflies")
    if broken:
        sys.exit("Released, but gone or changed:\n" + "\n".join(sorted(broken)))
    for folder in folders:
        check_rust(folder)
    print("The released functions, flags, fields, rows, seeds and shards are all there.")


if __name__ == "__main__":
    main(*sys.argv[1:])
