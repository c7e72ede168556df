#!/usr/bin/env python3
"""Check that folders include each other only as docs/architecture.md allows."""
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

BASE = ("support/base",)
SUPPORT = (*BASE, "support")
IR = (*SUPPORT, "ir")
ANALYSES = (*IR, "ir/analysis")
# From the bottom up: each may include those before it.
RUNTIME = tuple(f"runtime/{layer}" for layer in
                "model base dbm successors store trace walks search backward games smc main cluster".split())
WITHOUT_CIRCLES = ("runtime/successors", "runtime/walks", "runtime/search", "runtime/backward", "runtime/smc",
                   "runtime/games", "runtime/cluster")
BACKENDS = ("backends/uppaal", "backends/dot", "backends/dta", "backends/checker",
            "backends/html")
ENGINES = ("engines/ctl", "engines/nets", "engines/plants", "engines/simulator")
PASSES = ("passes", "passes/regions")
BELOW_THE_DRIVER = (*ANALYSES, "frontend", *PASSES, *BACKENDS, "report", *RUNTIME, *ENGINES,
                    "engines/certify")

# What each part may include beside itself. A file belongs to the longest part that holds it.
MAY_INCLUDE: dict[str, tuple[str, ...]] = {
    "support/base": (),
    "support": BASE,
    "ir": SUPPORT,
    "ir/analysis": IR,
    "frontend": IR,
    "passes": ANALYSES,
    # The region graph and the engines check the runtime and the analyses, so they use neither.
    "passes/regions": IR,
    **{engine: (*IR, "report", "passes/regions", *ENGINES[:position])
       for position, engine in enumerate(ENGINES)},
    # The certifier checks every engine, so it rests on the IR alone.
    "engines/certify": (*IR, "report"),
    **{backend: ANALYSES for backend in BACKENDS},
    "backends/checker": (*ANALYSES, "report", "runtime/model"),
    "backends/html": (*IR, "report", "backends/dot"),
    "report": BASE,
    **{layer: (*BASE, "report", *RUNTIME[:position]) for position, layer in enumerate(RUNTIME)},
    "driver/jobs": BELOW_THE_DRIVER,
    "driver/lsp": (*BELOW_THE_DRIVER, "driver/jobs"),
    "driver/cli": (*BELOW_THE_DRIVER, "driver/jobs", "driver/lsp"),
    "driver/verifyta": (*BELOW_THE_DRIVER, "driver/jobs", "driver/cli"),
    "driver/main.c": (*SUPPORT, "driver/cli", "driver/verifyta"),
}


def part_of(path: str) -> str | None:
    holders = [part for part in MAY_INCLUDE if path == part or path.startswith(part + "/")]
    return max(holders, key=len) if holders else None


def violations_in(file: Path, name: str) -> list[str]:
    part = part_of(name)
    if part is None:
        return [f"{name}:1: error: its folder has no row in {Path(__file__).name}"]
    found = []
    for number, line in enumerate(file.read_text().splitlines(), 1):
        match = re.match(r'\s*#\s*include "(.*)"', line)
        # A bare name is a file that the build generates for this folder.
        if not match or "/" not in match[1]:
            continue
        if ".." in match[1] or part_of(match[1]) not in (part, *MAY_INCLUDE[part]):
            found.append(f"{name}:{number}: error: {part} may not include {match[1]}")
    return found


def circles_in(root: Path, folder: str) -> list[str]:
    """A module is a source file with its header. The folder must be readable from the bottom up."""
    uses: dict[str, set[str]] = {}
    for file in sorted((root / folder).glob("*.[ch]")):
        module = f"{folder}/{file.stem}"
        included = re.findall(r'^#include "(.*)\.h"', file.read_text(), re.MULTILINE)
        uses.setdefault(module, set()).update(set(included) - {module})
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as circle:
        return [f"{folder}: error: its files include each other: {' -> '.join(circle.args[1])}"]
    return []


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent
    folders = sorted({part.split("/")[0] for part in MAY_INCLUDE})
    found = [violation for folder in folders for file in sorted((root / folder).rglob("*.[chly]"))
             for violation in violations_in(file, file.relative_to(root).as_posix())]
    found += [circle for folder in WITHOUT_CIRCLES for circle in circles_in(root, folder)]
    for line in found:
        print(line, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
