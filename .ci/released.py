#!/usr/bin/env python3
"""Checks that what was written against the release still works.

It builds the source of the released command against today's library. Today's command must then
have every flag, every choice of a value and every JSON field of that one, and write the same rows.

Usage: released.py BBC
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

RELEASE = "b1e24ea"
ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = "examples/drug-target.csv"
JSON_COMMANDS = [
    f"count {EXAMPLE}",
    f"count {EXAMPLE} --shard 1/2",
    f"count {EXAMPLE} --device emulator --profile",
    f"verify {EXAMPLE} --device emulator",
    f"census {EXAMPLE} --shuffles 9",
    f"local {EXAMPLE} --per vertex",
    f"local {EXAMPLE} --per edge",
    f"bicliques {EXAMPLE} -p 2 -q 2",
    f"bench {EXAMPLE} --runs 1",
    "generate --like se --output /dev/null",
    "devices",
]
ROW_COMMANDS = [
    f"local {EXAMPLE} --per vertex",
    f"local {EXAMPLE} --per vertex --side right --top 3",
    f"local {EXAMPLE} --per edge --sort unbalanced-share",
    f"local {EXAMPLE} --per edge --output-format jsonl",
]


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, cwd=ROOT, text=True)


def build_released_command() -> Path:
    folder = ROOT / "target/released"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    archive = subprocess.check_output(["git", "archive", RELEASE, "cli", "Cargo.toml", "patches"], cwd=ROOT)
    subprocess.run(["tar", "-xC", folder], input=archive, check=True)
    shutil.copy(ROOT / "Cargo.lock", folder)
    workspace, package = folder / "Cargo.toml", folder / "cli/Cargo.toml"
    workspace.write_text(re.sub(r"members = .*", 'members = ["cli"]', workspace.read_text()))
    package.write_text(package.read_text().replace('"../host"', '"../../../host"'))
    as_json = "--message-format=json-render-diagnostics"
    messages = output("cargo", "build", "--quiet", "--manifest-path", package, as_json)
    built = [json.loads(line).get("executable") for line in messages.splitlines()]
    return Path(shutil.copy(next(filter(None, built)), folder / "bbc"))


def command_line(bbc: Path) -> set[str]:
    """Each command with each flag and choice that its Bash completion offers."""
    offered = set()
    command = flag = ""
    for line in output(bbc, "completions", "bash").splitlines():
        if found := re.fullmatch(r" {8}(bbc\w*)\)", line):
            command = found[1]
        elif found := re.fullmatch(r" {16}(-[\w-]+)\)", line):
            flag = found[1]
        elif found := re.fullmatch(r' +opts="(.*)"', line):
            offered |= {f"{command} {word}" for word in found[1].split() if word[0] not in "<["}
        elif found := re.search(r'compgen -W "([^$"]*)"', line):
            offered |= {f"{command} {flag} {choice}" for choice in found[1].split()}
    return offered


def fields(value: object, path: str) -> Iterator[str]:
    """The path and the type of everything in a JSON value."""
    yield f"{path}: {type(value).__name__}"
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from fields(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from fields(inner, f"{path}[]")


def promises(bbc: Path) -> set[str]:
    made = command_line(bbc)
    for command in JSON_COMMANDS:
        made.update(fields(json.loads(output(bbc, *command.split(), "--json", "--quiet")), f"`{command}` "))
    for command in ROW_COMMANDS:
        made.add(f"`{command}` writes\n{output(bbc, *command.split(), '--quiet')}")
    return made


def main(bbc: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # The build may write its own `bbc` to the same target folder.
        today = Path(shutil.copy(bbc, scratch))
        released = promises(build_released_command())
        broken = released - promises(today)
    if "bbc__subcmd__count --algorithm hybrid" not in released and "bbc__count --algorithm hybrid" not in released:
        sys.exit("found no flags in the completion script; its layout must have changed")
    if broken:
        sys.exit("Released, but gone:\n" + "\n".join(sorted(broken)))
    print(f"All {len(released)} released flags, choices, fields and tables are there.")


if __name__ == "__main__":
    main(*sys.argv[1:])
