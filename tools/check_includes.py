#!/usr/bin/env python3
"""Check that folders include each other only as docs/architecture.md allows."""
import re
import sys
from pathlib import Path

RUNTIME = "backends/checker/runtime"
BELOW_THE_DRIVER = ("frontend", "passes", "backends")


def part_of(path: str) -> str:
    """The folder whose rule applies to a file."""
    if path.startswith(RUNTIME + "/"):
        return RUNTIME
    folders = path.split("/")
    return "/".join(folders[:2]) if folders[0] == "backends" else folders[0]


def may_include(part: str, other: str) -> bool:
    if part in (other, "driver"):
        return other != "tests"
    if part == "ir":
        return other == "support"
    if part == "backends/checker" and other == RUNTIME:
        return True
    return part != RUNTIME and part.startswith(BELOW_THE_DRIVER) and other in ("ir", "support")


def violations(root: Path) -> list[str]:
    found = []
    for folder in ("support", "ir", *BELOW_THE_DRIVER, "driver"):
        for file in sorted((root / folder).rglob("*.[chly]")):
            name = file.relative_to(root).as_posix()
            for number, line in enumerate(file.read_text().splitlines(), 1):
                match = re.match(r'\s*#\s*include "(.*)"', line)
                if not match:
                    continue
                # A bare name is a file that the build generates for this folder.
                header = match[1]
                if ".." in header or "/" in header and not may_include(part_of(name), part_of(header)):
                    found.append(f"{name}:{number}: error: {part_of(name)} may not include {header}")
    return found


def main() -> int:
    found = violations(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent)
    for line in found:
        print(line, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
