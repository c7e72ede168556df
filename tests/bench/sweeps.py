#!/usr/bin/env python3
"""Sweeps from a cold cache beside a single check, and what shared code costs a long point."""

from __future__ import annotations

import shlex
import shutil
from collections.abc import Iterator

import measure

EXAMPLES = measure.ROOT / "examples"
ANY_VERDICT = (0, 1)
SWEEPS = [
    ("Fischer, 3 processes", ["protocols/fischer.dta", "-DN=3"], "K"),
    ("Fail-over", ["fail-over.dta"], "TIMEOUT"),
    ("Alternating bit", ["alternating-bit.dta"], "TIMEOUT"),
]
LONG_POINTS = [
    ("Fischer, 9 processes, `-O0`", ["protocols/fischer.dta", "-DN=9", "-O0"]),
    ("Train gate, 5 trains, `-O0`", ["protocols/train-gate.dta", "-DN=5", "-O0"]),
    ("CFMA/MAC, statistical", ["cfma.dta", "-DSTATIC=4", "--only=associated_at_once", "--epsilon=0.003"]),
]
POINTS = 100


def from_cold_cache(bench: measure.Bench, command: measure.Command) -> tuple[measure.Run, int]:
    """The run, and how often it started the C compiler."""
    cache, log = bench.scratch / "cold", bench.scratch / "compilations"
    shutil.rmtree(cache, ignore_errors=True)
    log.write_text("", encoding="utf-8")
    script = f'echo >> {shlex.quote(str(log))}; exec {shlex.join(measure.c_compiler())} "$@"'
    environment = {"XDG_CACHE_HOME": str(cache), "CC": shlex.join(["sh", "-c", script, "cc"])}
    run = bench.run(command, exits=ANY_VERDICT, environment=environment)
    return run, len(log.read_text(encoding="utf-8"))


def sweep_rows(bench: measure.Bench) -> Iterator[list[object]]:
    for name, (model, *options), constant in SWEEPS:
        given = [str(EXAMPLES / model), *options, "-w"]
        sweep = [bench.program, "sweep", *given, f"-D{constant}=1..{POINTS}"]
        runs = [from_cold_cache(bench, sweep) for _ in range(bench.repeat)]
        check, _ = from_cold_cache(bench, [bench.program, "check", *given])
        best = measure.quickest(run for run, _ in runs)
        yield [name, runs[0][1], measure.figure(best.seconds), measure.figure(check.seconds)]


def long_point_rows(bench: measure.Bench) -> Iterator[list[object]]:
    for name, (model, *options) in LONG_POINTS:
        commands = [[bench.program, word, EXAMPLES / model, *options, "-j1"] for word in ("check", "sweep")]
        # The first round warms the cache.
        rounds = [[bench.run(each, exits=ANY_VERDICT) for each in commands] for _ in range(bench.repeat + 1)]
        yield [name, *(measure.figure(measure.quickest(runs).seconds) for runs in zip(*rounds[1:]))]


def main() -> None:
    with measure.Bench(measure.parser(__doc__).parse_args()) as bench:
        header = [f"{POINTS} points of", "Compilations", "Sweep, s", "One check, s"]
        measure.print_table(header, sweep_rows(bench))
        measure.print_table(["One long point", "`check`, s", "`sweep`, s"], long_point_rows(bench))


if __name__ == "__main__":
    main()
