#!/usr/bin/env python3
"""Times synthesis and clock allocation on large inputs, and what allocation saves in checking."""

from __future__ import annotations

import random
from collections.abc import Iterator

import measure
from measure import Bench, figure


def scenarios(count: int, events: int, modes: int) -> str:
    """Random walks over a mode graph in which every mode has four events."""
    chance = random.Random(1)
    targets = [
        [mode % (modes - 1) + 1, *(chance.randrange(1, modes) for _ in range(3))]
        for mode in range(modes)
    ]
    lines = ["modes M {", "  initial mode m0;"]
    lines += [f"  mode m{mode};" for mode in range(1, modes)]
    for mode, row in enumerate(targets):
        lines += [f"  m{mode} -> m{target} on e{event};" for event, target in enumerate(row)]
    for number in range(count):
        mode, steps = 0, []
        for _ in range(events):
            event, band = chance.randrange(4), 10 * chance.randrange(3)
            guard = f" when since(m0) >= {band} && since(m0) < {band + 10}" if mode else ""
            steps.append(f"e{event}{guard};")
            mode = targets[mode][event]
        lines.append(f"  scenario s{number} from m0 to m{mode} {{ {' '.join(steps)} }}")
    return "\n".join([*lines, "}", "system M;", ""])


def ring(locations: int, clocks: int, reach: int, shortcuts: int) -> str:
    """Each edge resets a clock, which is read up to `reach` edges later."""
    chance = random.Random(1)
    lines = ["automaton P {", *(f"  clock c{clock};" for clock in range(clocks))]
    lines += [f"  {'initial ' * (at == 0)}location l{at};" for at in range(locations)]
    for at in range(locations):
        read = (at - chance.randint(1, reach)) % clocks
        lines.append(f"  l{at} -> l{(at + 1) % locations} when c{read} >= 1 do c{at % clocks} = 0;")
    for _ in range(shortcuts):
        lines.append(f"  l{chance.randrange(locations)} -> l{chance.randrange(locations)};")
    return "\n".join([*lines, "}", "system P;", ""])


def stations(count: int, stages: int) -> str:
    """Stations that take turns at one tool; each stage is timed from the one before."""
    lines = [f"typedef int[1,{count}] id_t;", "chan take, give;"]
    lines += ["modes Station(const id_t me) {", "  initial final mode m0;"]
    lines += [f"  mode m{stage};" for stage in range(1, stages)]
    steps = ["e0;"]
    for stage in range(stages):
        sync = {2: " sync take!", 4: " sync give!"}.get(stage, "")
        lines.append(f"  m{stage} -> m{(stage + 1) % stages} on e{stage}{sync};")
        if stage:
            since = f"since(m{stage - 1})"
            steps.append(f"e{stage} when {since} >= {stage} && {since} <= {stage + 2};")
    lines += [f"  scenario job from m0 to m0 {{ {' '.join(steps)} }}", "}"]
    lines.append("automaton Tool { initial location free; location used;")
    lines.append("  free -> used sync take?; used -> free sync give?; }")
    lines.append("system Station, Tool;")
    lines.append("query alone: A[] (sum (i : id_t) (Station(i).m3 || Station(i).m4)) <= 1;")
    return "\n".join([*lines, ""])


def compile_rows(bench: Bench) -> Iterator[list[object]]:
    models = {
        "1,000 scenarios of 50 events, 20 modes": scenarios(1000, 50, 20),
        "1,000 scenarios of 50 events, 2,000 modes": scenarios(1000, 50, 2000),
        "A ring, short ranges": ring(10_000, 1000, 20, 0),
        "A ring, long ranges": ring(10_000, 1000, 999, 0),
        "A ring with 1,000 shortcuts": ring(10_000, 1000, 20, 1000),
    }
    for number, (name, text) in enumerate(models.items()):
        model = bench.write(f"large{number}.dta", text)
        run = bench.dtac("build", model, "-w")
        automaton = bench.run([bench.program, "info", model, "--json"]).json()["automata"][0]
        counts = [automaton[key] for key in ("locations", "edges", "clocks_before", "clocks")]
        yield [name, *counts, figure(run.seconds), figure(run.megabytes)]


def check_rows(bench: Bench, count: int) -> Iterator[list[object]]:
    model = bench.write("stations.dta", stations(count, 8))
    variants: dict[str, list[str]] = {"allocated": [], "`-O0`": ["-O0"]}
    for name, flags in variants.items():
        automata = bench.dtac("info", model, "--json", *flags).json()["automata"]
        clocks = count * sum(automaton["clocks"] for automaton in automata)
        run = bench.check(model, "-j", 1, *flags)
        stored = run.json()["queries"][0]["stats"]["stored"]
        yield [name, clocks, stored, figure(run.seconds), figure(run.megabytes)]


def main() -> None:
    parser = measure.parser(__doc__)
    parser.add_argument("--stations", type=int, default=4, metavar="N", help="in the network")
    options = parser.parse_args()
    with Bench(options) as bench:
        header = ["`dtac build` on", "Locations", "Edges", "Clocks before", "Clocks after"]
        measure.print_table([*header, "Seconds", "MB"], compile_rows(bench))
        title = f"`dtac check` on {options.stations} synthesised stations"
        rows = check_rows(bench, options.stations)
        measure.print_table([title, "Clocks", "Stored", "Seconds", "MB"], rows)


if __name__ == "__main__":
    main()
