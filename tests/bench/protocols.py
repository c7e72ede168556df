#!/usr/bin/env python3
"""Times `dtac check` on protocols, alone or beside TChecker.

Every figure is of the whole process, with a warm cache. Raw figures are at -O0, which turns off
every reduction. The columns "Reduced" are for the default options, on one thread. TChecker runs
`tck-reach -a aLU-covreach` in both search orders, and the quicker one counts. Nothing is kept from
one run to the next, except compiled checkers under --cache and TChecker's figures under --figures.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import measure
from measure import Bench, Run, figure
from protocol_networks import FURTHER, STANDARD, Protocol
from protocol_zones import MANY_ZONES

EXAMPLES = measure.ROOT / "examples" / "protocols"
SMALL = replace(STANDARD[0], size=4)
VERIFIED_SIZES = (2, 3, 4)
SHORT_RUN_REPEATS = 10


@dataclass(frozen=True)
class Peer:
    order: str
    run: Run

    @property
    def stored(self) -> int:
        return int(re.findall(r"STORED_STATES (\d+)", self.run.output)[0])


@dataclass(frozen=True)
class Result:
    protocol: Protocol
    one_thread: Run
    two_thread_gain: float | None
    reduced: Run
    peer: Peer | None


class PeerFigures:
    """What TChecker did in earlier runs, by its program and its input.

    The better search order holds for any way of timing. A time is used only by runs that have the
    same --cpu and --repeat.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._entries: dict[str, dict[str, Any]] = {}
        if path and path.exists():
            self._entries = json.loads(path.read_text(encoding="utf-8"))

    def entry(self, tchecker: Path, protocol: Protocol) -> dict[str, Any]:
        text = protocol.network(protocol.size).tchecker()
        digest = hashlib.sha256(tchecker.read_bytes() + text.encode()).hexdigest()
        return self._entries.setdefault(f"{protocol.name} {protocol.size} {digest[:16]}", {})

    def save(self) -> None:
        if self._path:
            self._path.write_text(json.dumps(self._entries, indent=1) + "\n", encoding="utf-8")


def model_arguments(bench: Bench, protocol: Protocol, written_out: bool) -> list[object]:
    if written_out or not protocol.has_example:
        name = f"{protocol.name}-{protocol.size}.dta"
        return [bench.write(name, protocol.network(protocol.size).dta())]
    return [EXAMPLES / f"{protocol.name}.dta", "-D", f"N={protocol.size}"]


def tchecker_command(bench: Bench, tchecker: Path, protocol: Protocol, order: str) -> list[object]:
    text = protocol.network(protocol.size).tchecker()
    model = bench.write(f"{protocol.name}-{protocol.size}.tck", text)
    return [tchecker, "-a", "aLU-covreach", "-s", order, model]


def run_tchecker(bench: Bench, tchecker: Path, protocol: Protocol) -> Peer:
    """The second order is stopped once it has lost; the winner is repeated like our own runs."""
    first, second = (tchecker_command(bench, tchecker, protocol, way) for way in protocol.orders)
    order, command, run = protocol.orders[0], first, bench.run(first)
    try:
        other = bench.run(second, timeout=1.1 * run.elapsed + 0.1)
        if other.seconds < run.seconds:
            order, command, run = protocol.orders[1], second, other
    except measure.TimedOut:
        pass
    repeats = [bench.run(command) for _ in range(bench.repeat - 1)]
    return Peer(order, measure.quickest([run, *repeats]))


def recall_tchecker(bench: Bench, options: argparse.Namespace, protocol: Protocol) -> Peer:
    figures = PeerFigures(options.figures)
    entry = figures.entry(options.tchecker, protocol)
    timing = f"{'cpu' if bench.cpu else 'wall'}, best of {bench.repeat}"
    if "order" not in entry:
        peer = run_tchecker(bench, options.tchecker, protocol)
        entry.update({"order": peer.order, timing: asdict(peer.run)})
    elif timing not in entry:
        command = tchecker_command(bench, options.tchecker, protocol, entry["order"])
        entry[timing] = asdict(bench.best(command))
    figures.save()
    return Peer(entry["order"], Run(**entry[timing]))


def run_protocol(bench: Bench, options: argparse.Namespace, protocol: Protocol) -> Result:
    model = model_arguments(bench, protocol, options.written_out)
    return Result(
        protocol,
        bench.check(*model, "-O0", "-j", 1),
        None if options.one_thread or bench.cpu else bench.thread_gain(*model, "-O0"),
        bench.check(*model, "-j", 1),
        recall_tchecker(bench, options, protocol) if options.tchecker else None,
    )


def stored(run: Run) -> int:
    return int(run.json()["queries"][0]["stats"]["stored"])


def columns(result: Result) -> dict[str, object]:
    ours, peer = result.one_thread, result.peer
    row: dict[str, object] = {
        "Model": result.protocol.name,
        "N": result.protocol.size,
        "Stored": stored(ours),
        "Seconds": figure(ours.seconds),
        "MB": figure(ours.megabytes),
    }
    if result.two_thread_gain:
        row["Two threads"] = f"{result.two_thread_gain:.2f}x"
    if peer:
        row["TChecker stored"] = f"{peer.stored:,} ({peer.order})"
        row["TChecker seconds"] = figure(peer.run.seconds)
        row["TChecker MB"] = figure(peer.run.megabytes)
        row["Faster by"] = f"{peer.run.seconds / ours.seconds:.1f}x"
        if result.two_thread_gain:
            ratio = peer.run.seconds / ours.seconds * result.two_thread_gain
            row["On two threads"] = f"{ratio:.1f}x"
        row["Memory share"] = f"{ours.megabytes / peer.run.megabytes:.2f}"
    row["Reduced: stored"] = stored(result.reduced)
    row["Reduced: MB"] = figure(result.reduced.megabytes)
    row["Reduced: gain"] = f"{ours.seconds / result.reduced.seconds:.2f}x"
    return row


def compare(bench: Bench, options: argparse.Namespace, chosen: Sequence[Protocol]) -> list[Result]:
    """Prints each protocol's row as soon as it is measured."""
    results = [run_protocol(bench, options, chosen[0])]

    def rows() -> Iterator[list[object]]:
        yield list(columns(results[0]).values())
        for protocol in chosen[1:]:
            results.append(run_protocol(bench, options, protocol))
            yield list(columns(results[-1]).values())

    measure.print_table(list(columns(results[0])), rows())
    return results


def protocol_summary(results: Sequence[Result]) -> Iterator[list[object]]:
    beside = [(result.one_thread, result.peer.run) for result in results if result.peer]
    if beside:
        speeds = [theirs.seconds / ours.seconds for ours, theirs in beside]
        memory = geometric_mean(ours.megabytes / theirs.megabytes for ours, theirs in beside)
        yield ["Raw speed over TChecker, geometric mean", figure(geometric_mean(speeds))]
        yield ["Raw speed over TChecker, least", figure(min(speeds))]
        yield ["Peak memory over TChecker's, geometric mean", figure(memory)]
    gains = [result.two_thread_gain for result in results if result.two_thread_gain]
    if gains:
        yield ["Two threads over one, geometric mean", figure(geometric_mean(gains))]
    if gains and beside:
        both = geometric_mean(speeds) * geometric_mean(gains)
        yield ["Raw speed over TChecker on two threads, geometric mean", figure(both)]
    reductions = (result.one_thread.seconds / result.reduced.seconds for result in results)
    yield ["Gain of reductions, geometric mean", figure(geometric_mean(reductions))]


def small_model_summary(bench: Bench, written_out: bool) -> Iterator[list[object]]:
    source = bench.write("empty.c", "int main(void) { return 0; }\n")
    compiler = [*measure.c_compiler(), "-O2", source, "-o", bench.scratch / "empty"]
    check = [bench.program, "check", *model_arguments(bench, SMALL, written_out)]
    empty, cold, warm = [], [], []
    for attempt in range(SHORT_RUN_REPEATS):
        cache = {"XDG_CACHE_HOME": str(bench.scratch / f"cold-{attempt}")}
        empty.append(bench.run(compiler).seconds)
        cold.append(bench.run(check, environment=cache).seconds)
        warm.append(bench.run(check, environment=cache).seconds)
    for name, times in (("cold", cold), ("warm", warm)):
        title = (
            f"Fischer N={SMALL.size}, {name} ({min(times) * 1000:.1f} ms), "
            f"over `cc -O2` on an empty program ({min(empty) * 1000:.1f} ms)"
        )
        yield [title, figure(min(times) / min(empty))]


def tchecker_discrete_states(bench: Bench, tchecker: Path, protocol: Protocol) -> int:
    command = tchecker_command(bench, tchecker, protocol, protocol.orders[0])
    graph = bench.run([command[0], "-C", "graph", *command[1:]]).output
    return len(set(re.findall(r'intval="([^"]*)".*vloc="([^"]*)"', graph)))


def verify(bench: Bench, tchecker: Path | None, chosen: Sequence[Protocol]) -> bool:
    """Whether all forms of each protocol reach equally many (locations, variables)."""
    rows = []
    agree = True
    sized = ((each, size) for each in chosen for size in VERIFIED_SIZES if size <= each.size)
    for protocol in (replace(each, size=size) for each, size in sized):
        counts: list[object] = []
        for written_out in (False, True) if protocol.has_example else (True,):
            model = model_arguments(bench, protocol, written_out)
            run = bench.run([bench.program, "check", *model, "-O0", "-j", 1, "--json"])
            counts.append(run.json()["queries"][0]["stats"]["discrete"])
        if tchecker:
            counts.append(tchecker_discrete_states(bench, tchecker, protocol))
        agree &= len(set(counts)) == 1
        no_example = [] if protocol.has_example else ["-"]
        rows.append([protocol.name, protocol.size, *no_example, *counts])
    header = ["Model", "N", "Example", "Written out", *(["TChecker"] if tchecker else [])]
    measure.print_table(header, rows)
    return agree


def choose(text: str) -> list[Protocol]:
    """Reads a word of --models."""
    groups = {"standard": STANDARD, "further": FURTHER, "many-zones": MANY_ZONES}
    groups["all"] = STANDARD + FURTHER + MANY_ZONES
    groups.update({protocol.name: [protocol] for protocol in groups["all"]})
    name, _, size = text.partition("=")
    if name not in groups or (size and (not size.isdecimal() or int(size) < 2)):
        raise argparse.ArgumentTypeError(f"expected NAME or NAME=N, N > 1, of {', '.join(groups)}")
    return [replace(protocol, size=int(size or protocol.size)) for protocol in groups[name]]


def parse_options() -> argparse.Namespace:
    parser = measure.parser(__doc__)
    parser.add_argument("--tchecker", type=Path, metavar="PATH", help="TChecker 0.8's tck-reach")
    parser.add_argument(
        "--figures", type=Path, metavar="FILE", help="keep TChecker's figures here between runs"
    )
    parser.add_argument(
        "--models",
        type=choose,
        nargs="+",
        default=[STANDARD],
        metavar="NAME[=N]",
        help="protocols, or the groups standard (the default), further, many-zones and all",
    )
    parser.add_argument(
        "--written-out", action="store_true", help="give each process an automaton of its own"
    )
    parser.add_argument("--one-thread", action="store_true", help="skip the runs on two threads")
    parser.add_argument("--no-small", action="store_true", help="skip the small model")
    parser.add_argument(
        "--verify", action="store_true", help="only compare counts of discrete states, at small N"
    )
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    chosen = [protocol for group in options.models for protocol in group]
    with Bench(options) as bench:
        if options.verify:
            sys.exit(0 if verify(bench, options.tchecker, chosen) else "the counts differ")
        summary = list(protocol_summary(compare(bench, options, chosen)))
        if not options.no_small:
            summary += small_model_summary(bench, options.written_out)
        measure.print_table(["Ratio", "Measured"], summary)


if __name__ == "__main__":
    main()
