"""Deriving a configuration's timed accessibility graph from the last, against building it anew.

Each net has two graphs of 100,000 states: five rings of ten places run side by side, and each
move forces a lamp to blink. The rule makes some moves force a second lamp too, and the states in
which none of those is enabled are the overlap whose steps can be taken over.

"Second graph" is the time of `dtac graph tag` less that of the same net without its rule.
"""

from __future__ import annotations

from collections.abc import Iterator

import measure

RINGS = 5
PLACES = 10
# How many moves the rule changes in each ring.
OVERLAPS = {"low": [3, 3, 3, 3, 3], "medium": [2, 2, 1, 1, 0], "high": [1, 0, 0, 0, 0]}


def net(changed: list[int] | None) -> str:
    lines = ["net Rings {"]
    for ring in range(RINGS):
        lines += [f"  module Ring{ring} {{", f"    place lamp{ring} marked, spare{ring} marked;"]
        for place in range(PLACES):
            here, there = f"p{ring}_{place}", f"p{ring}_{(place + 1) % PLACES}"
            lines.append(f"    place {here}{' marked' if place == 0 else ''};")
            lines.append(f"    transition t{ring}_{place}: {here} [0,4] -> {there};")
        lines += [
            f"    transition blink{ring} any: lamp{ring} -> lamp{ring};",
            f"    transition flash{ring} any: spare{ring} -> spare{ring};",
            f"    transition idle{ring}: off -> off;",
            "  }",
            f"  event idle{ring} -> flash{ring};",
        ]
        lines += [f"  event t{ring}_{place} -> blink{ring};" for place in range(PLACES)]
    lines += ["  module Switch { place off; }", "  initial configuration first;"]
    if changed is not None:
        lines.append("  rule change from first to second {")
        for ring, count in enumerate(changed):
            for place in range(count):
                lines.append(f"    add event t{ring}_{place} -> flash{ring};")
        lines.append("  }")
    return "\n".join([*lines, "}\n"])


def rows(bench: measure.Bench) -> Iterator[list[object]]:
    alone = bench.dtac("graph", "tag", bench.write("alone.dta", net(None)), "--json").seconds
    for name, changed in OVERLAPS.items():
        model = bench.write(f"{name}.dta", net(changed))
        derived = bench.dtac("graph", "tag", model, "--json")
        scratch = bench.dtac("graph", "tag", model, "--json", "-O0")
        second = derived.json()["configurations"][1]
        anew = scratch.json()["configurations"][1]
        assert (second["states"], second["edges"]) == (anew["states"], anew["edges"])
        extra_derived, extra_scratch = derived.seconds - alone, scratch.seconds - alone
        yield [
            name,
            second["states"],
            f"{second['derived'] / second['states']:.0%}",
            measure.figure(1000 * extra_scratch),
            measure.figure(1000 * extra_derived),
            f"{extra_scratch / extra_derived:.1f}" if extra_derived > 0 else "below the noise",
            f"{scratch.seconds / derived.seconds:.2f}",
        ]


def main() -> None:
    parser = measure.parser(__doc__)
    parser.set_defaults(repeat=9)
    with measure.Bench(parser.parse_args()) as bench:
        header = ["Overlap", "States", "Taken over", "Second graph from scratch (ms)"]
        header += ["Second graph derived (ms)", "Gain", "Gain for the whole command"]
        measure.print_table(header, rows(bench))


if __name__ == "__main__":
    main()
