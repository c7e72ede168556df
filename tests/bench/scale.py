#!/usr/bin/env python3
"""What a state costs as a search grows, and as a model gets more processes; and symmetry.

All but the scalar set run at -O0, since reductions would leave few states to count.
"""

from __future__ import annotations

import measure
from measure import Bench, figure

EXAMPLES = measure.ROOT / "examples" / "protocols"

# ROUNDS multiplies the states and leaves each as large as it was.
FISCHER = """
const int N = 7, ROUNDS = 1;
typedef %s id_t;
id_t owner;
bool taken;
int[0,ROUNDS] round;
automaton P(const id_t me) {
  clock x;
  initial location idle;
  location req invariant x <= 10;
  location wait, cs;
  idle -> req when !taken do x = 0;
  req -> wait when x <= 10 do x = 0, owner = me, taken = true;
  wait -> req when !taken do x = 0;
  wait -> cs when x > 10 && taken && owner == me;
  cs -> idle do taken = false, round = (round + 1) %% ROUNDS;
}
system P;
query: A[] (sum (i : id_t) P(i).cs) <= 1 && round < ROUNDS;
"""

# Fewer laps of a longer ring give the same number of states.
RING = """
const int N = 10;
chan token[N];
int[0,300000] passes;
automaton Node(const int[0,N-1] me) {
  clock x;
  initial location waiting;
  location holding invariant x <= 5;
  location passing invariant x <= 9;
  waiting -> holding sync token[me]? do x = 0;
  holding -> passing when x >= 2;
  passing -> waiting when passes < 300000 sync token[(me + 1) % N]! do passes++;
}
automaton Starter {
  initial committed location ready;
  location done;
  ready -> done sync token[0]!;
}
system Node, Starter;
query: A[] true;
"""


def per_state(bench: Bench, title: str, *arguments: object) -> list[object]:
    run = bench.check(*arguments, "-j", 1)
    stored = run.json()["queries"][0]["stats"]["stored"]
    costs = [run.seconds, run.seconds / stored * 1e6, run.megabytes * 2**20 / stored]
    return [title, stored, *map(figure, costs)]


def ring_row(bench: Bench, processes: int) -> list[object]:
    model = [bench.write("ring.dta", RING), "-D", f"N={processes}", "-O0"]
    first_state = [bench.program, "check", *model, "--max-states", 1]
    cache = {"XDG_CACHE_HOME": str(bench.scratch / f"cold-{processes}")}
    cold = bench.run(first_state, exits=(3,), environment=cache)
    return [*per_state(bench, f"{processes:,}", *model), figure(cold.seconds)]


def main() -> None:
    costs = ["Stored", "Seconds", "µs a state", "Bytes a state"]
    with Bench(measure.parser(__doc__).parse_args()) as bench:
        counted = bench.write("counted.dta", FISCHER % "int[1,N]")
        symmetric = bench.write("symmetric.dta", FISCHER % "scalar[N]")
        fischer, philosophers = EXAMPLES / "fischer.dta", EXAMPLES / "philosophers.dta"
        searches: list[tuple[object, ...]] = [
            *((f"Fischer, 7, counting {n} rounds", counted, f"-DROUNDS={n}", "-O0") for n in (20, 200)),
            *((f"fischer, {n}", fischer, f"-DN={n}", "-O0") for n in (9, 11)),
            *((f"philosophers, {n}", philosophers, f"-DN={n}", "-O0") for n in (7, 8)),
            ("Fischer over a scalar set, 30", symmetric, "-DN=30"),
        ]
        rows = (per_state(bench, str(title), *arguments) for title, *arguments in searches)
        measure.print_table(["Model", *costs], rows)
        rings = (ring_row(bench, processes) for processes in (10, 100, 1000))
        measure.print_table(["Processes", *costs, "Seconds to start, cold"], rings)


if __name__ == "__main__":
    main()
