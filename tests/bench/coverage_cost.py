#!/usr/bin/env python3
"""`dtac coverage` against `A[] true` on the protocols of examples/protocols/.

Coverage ends once everything has been seen. So each model also gets an automaton with an edge that
never fires, which makes the search visit every state. The runs of the two commands alternate.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import measure
from protocol_networks import STANDARD

EXAMPLES = measure.ROOT / "examples" / "protocols"
NEVER = "automaton Never { initial location a; location b; a -> b when false; }\nsystem Never, "


def rows(bench: measure.Bench) -> Iterator[list[object]]:
    for protocol in STANDARD:
        original = EXAMPLES / f"{protocol.name}.dta"
        text = re.sub(r"^system ", NEVER, original.read_text(encoding="utf-8"), flags=re.MULTILINE)
        model = bench.write(original.name, text)
        options = ["-w", "--json", "-D", f"N={protocol.size}", "-q", "A[] true"]
        commands = [
            [bench.program, "check", model, *options],
            [bench.program, "coverage", model, *options],
            [bench.program, "coverage", original, *options],
        ]
        rounds = [
            [bench.run(command, exits=(0, 1)) for command in commands]
            for _ in range(bench.repeat + 1)
        ]
        plain, whole, usual = (measure.quickest(runs) for runs in zip(*rounds[1:]))
        yield [
            protocol.name,
            protocol.size,
            whole.json()["stats"]["stored"],
            measure.figure(plain.seconds),
            measure.figure(whole.seconds),
            f"{whole.seconds / plain.seconds:.2f}",
            measure.figure(usual.seconds),
        ]


def main() -> None:
    with measure.Bench(measure.parser(__doc__).parse_args()) as bench:
        header = ["Model", "N", "Stored", "`A[] true`", "Coverage", "Ratio", "Model as it is"]
        measure.print_table(header, rows(bench))


if __name__ == "__main__":
    main()
