"""Time to unfold graph rules and to lower deadlines.

`info` runs every pass; `build` also writes UPPAAL XML.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import measure


def automaton(members: Iterable[str]) -> str:
    return "\n".join(["automaton P {", *members, "}", "system P;", ""])


def switches(count: int, shared: bool = False) -> str:
    """2^count configurations. With `shared`, every switch also reads one edge that can go."""
    keep = "keep main; " if shared else ""
    members = ["initial location a; location b;", "main: b -> a;"]
    members += [
        f"rule r{i} at a {{ {keep}forbid e{i}; add e{i}: a -> b on s{i}; }}" for i in range(count)
    ]
    return automaton(members + (["rule off at a { remove main; }"] if shared else []))


def dials(count: int, positions: int) -> str:
    """positions^count configurations, each with `count` transformations."""
    members = ["initial location a; location b;"]
    for dial in range(count):
        members.append(f"a -> b on d{dial}_0;")
        members += [
            f"rule r{dial}_{i} at a {{ remove a -> b on d{dial}_{i};"
            f" add a -> b on d{dial}_{(i + 1) % positions}; }}"
            for i in range(positions)
        ]
    return automaton(members)


def moving_edge(locations: int) -> str:
    """One rule with variables walks an edge along a chain: a configuration per location."""
    members = ["initial location hub;", *(f"location l{i};" for i in range(locations))]
    members += [f"l{i} -> l{i + 1};" for i in range(locations - 1)]
    members.append("hub -> l0 on go;")
    members.append(
        "rule advance(p, q) at hub { keep p -> q; remove hub -> p on go; add hub -> q on go; }"
    )
    return automaton(members)


def pipeline(steps: int) -> str:
    """A chain of actions, each started the moment the one before it ends."""
    members = ["clock x;", "initial location l0;"]
    for i in range(steps):
        members.append(f"action a{i} lasts {1 + i % 7}; location l{i + 1};")
        wait = f" after a{i - 1} eager" if i else ""
        members.append(f"l{i} -> l{i + 1} start a{i} as x{wait};")
    return automaton(members)


MODELS = [
    ("40 switches", switches(40), "bits"),
    ("40 switches behind a main switch", switches(40, shared=True), "bits"),
    ("13 switches", switches(13), "enumerate"),
    ("4 dials of 10 positions", dials(4, 10), "enumerate"),
    ("1 dial of 10,000 positions", dials(1, 10_000), "enumerate"),
    ("An edge moved along 10,000 locations", moving_edge(10_000), "enumerate"),
    ("2,000 eager actions in sequence", pipeline(2_000), "bits"),
]


def rows(bench: measure.Bench) -> Iterator[list[object]]:
    for position, (name, text, mode) in enumerate(MODELS):
        model = bench.write(f"unfolding{position}.dta", text)
        option = f"--unfold={mode}"
        info = bench.dtac("info", model, option, "--json")
        build = bench.dtac("build", model, option, "-o", bench.scratch / "out.xml")
        found = info.json()["automata"][0]
        yield [
            name,
            found.get("configurations", "-"),
            found.get("transformations", "-"),
            found["edges"],
            measure.figure(info.seconds),
            measure.figure(build.seconds),
            measure.figure(build.megabytes),
        ]


def refusal(bench: measure.Bench) -> Iterator[list[object]]:
    for position, (name, text, _) in enumerate(MODELS[:2]):
        model = bench.write(f"refused{position}.dta", text)
        command = [bench.program, "build", model, "--unfold=enumerate"]
        yield [name, measure.figure(bench.run(command, exits=(3,)).seconds)]


def main() -> None:
    with measure.Bench(measure.parser(__doc__).parse_args()) as bench:
        header = ["Model", "Configurations", "Transformations", "Edges"]
        measure.print_table([*header, "`info`, s", "`build`, s", "`build`, MB"], rows(bench))
        measure.print_table(["Refusing to enumerate", "Seconds"], refusal(bench))


if __name__ == "__main__":
    main()
