#!/usr/bin/env python3
"""Times `dtac certify` on the protocols of examples/protocols/, alone or beside TChecker's search.

The certifier runs on all cores. With --cpu, its time is the sum over them.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import measure
from measure import Bench, figure
from protocol_networks import STANDARD, Protocol
from protocols import choose, model_arguments, run_tchecker


def row(bench: Bench, tchecker: Path | None, protocol: Protocol) -> list[object]:
    model = model_arguments(bench, protocol, written_out=False)
    file = bench.folder / f"{protocol.name}.cert"
    written = bench.check(*model, "--certificate", file)
    certified = bench.dtac("certify", *model, file, "--json")
    states = certified.json()["queries"][0]["states"]
    cells: list[object] = [protocol.name, protocol.size, states]
    cells += map(figure, (file.stat().st_size / states, written.seconds, certified.seconds))
    if tchecker:
        theirs = run_tchecker(bench, tchecker, protocol).run.seconds
        cells += [figure(theirs), f"{certified.seconds / theirs:.2f}"]
    return cells


def parse_options() -> argparse.Namespace:
    parser = measure.parser(__doc__)
    parser.add_argument("--tchecker", type=Path, metavar="PATH", help="TChecker 0.8's tck-reach")
    parser.add_argument("--models", type=choose, nargs="+", default=[STANDARD], metavar="NAME[=N]")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    header = ["Model", "N", "States", "Bytes a state", "Check and write", "Certify"]
    header += ["TChecker", "Certify over TChecker"] if options.tchecker else []
    chosen = [protocol for group in options.models for protocol in group]
    with Bench(options) as bench:
        measure.print_table(header, (row(bench, options.tchecker, each) for each in chosen))


if __name__ == "__main__":
    main()
