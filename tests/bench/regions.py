#!/usr/bin/env python3
"""The region graph: time and memory per state, to build it and to check nested CTL on it."""

from __future__ import annotations

from collections.abc import Iterator

import measure


def free_clocks(clocks: int, ceiling: int) -> str:
    """Reaches every region, with a step per clock in nearly each."""
    return f"""clock x[{clocks}];
automaton P {{
  initial location s;
  s -> s select i : int[0,{clocks - 1}] when x[i] <= {ceiling} do x[i] = 0;
}}
system P;
query on regions: AG (x[0] <= {ceiling} imply EF (x[0] == 0 && EG x[0] >= 0));
"""


def fischer(processes: int, bound: int) -> str:
    return f"""typedef int[1,{processes}] id_t;
int[0,{processes}] id;
automaton P(const id_t pid) {{
  clock x;
  initial location idle;
  location req invariant x <= {bound};
  location wait, cs;
  idle -> req when id == 0 do x = 0;
  req -> wait when x <= {bound} do x = 0, id = pid;
  wait -> req when id == 0 do x = 0;
  wait -> cs when x > {bound} && id == pid;
  cs -> idle do id = 0;
}}
system P;
query on regions: AG (P(1).req imply EF P(1).cs);
"""


def rows(bench: measure.Bench) -> Iterator[list[object]]:
    for name, text in [("4 free clocks", free_clocks(4, 9)), ("Fischer, 5", fischer(5, 2))]:
        model = bench.write("model.dta", text)
        built = bench.dtac("graph", "regions", model, "--json")
        checked = bench.dtac("check", model, "--json")
        states: int = built.json()["states"]
        cells: list[object] = [name, states, built.json()["edges"]]
        for run in (built, checked):
            cells += [measure.figure(run.seconds), round(run.megabytes * 2**20 / states)]
        yield cells


def main() -> None:
    parser = measure.parser(__doc__)
    parser.set_defaults(repeat=1)
    header = ["Model", "States", "Edges", "Build, s", "Bytes per state", "With CTL, s", "Bytes per state"]
    with measure.Bench(parser.parse_args()) as bench:
        measure.print_table(header, rows(bench))


if __name__ == "__main__":
    main()
