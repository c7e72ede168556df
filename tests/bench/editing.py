#!/usr/bin/env python3
"""The language server: what an edit and a request cost on a long model, and its memory over many edits.

Times are always of CPU, for the server and its workers together.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path

import measure
from lsp_client import Client, position

LINES = 5000
STAGES = 20
ROUNDS = 50


def station(number: int) -> str:
    lines = [f"// Station {number} passes each part on to the next.", f"automaton Station{number} {{", "  clock x;"]
    lines += ["  int[0,MOST] parts;", "  bool has_room() { return parts < MOST; }", "  initial location s0;"]
    lines += [f"  location s{i} invariant x <= {i + 5};" for i in range(1, STAGES)]
    lines += [f"  s0 -> s1 when has_room() sync pass[{number}]? do x = 0, parts++;"]
    lines += [f"  s{i} -> s{i + 1} when x >= {i} && total < MOST do x = 0, total++;" for i in range(1, STAGES - 1)]
    lines += [f"  s{STAGES - 1} -> s0 sync pass[({number} + 1) % N]! do parts--, total = 0;", "}", ""]
    return "\n".join(lines) + "\n"


def model(lines: int) -> str:
    count = -(-lines // station(0).count("\n"))
    head = f"const int N = {count}, MOST = 100;\nint total = 0;\nchan pass[N];\n"
    names = ", ".join(f"Station{i}" for i in range(count))
    return head + "".join(map(station, range(count))) + f"system {names};\nquery: A[] Station0.parts <= MOST;\n"


class Editor:
    def __init__(self, bench: measure.Bench, text: str) -> None:
        self.text = text
        self.uri = bench.write("edited.dta", text).as_uri()
        self.client = Client([str(bench.program), "lsp"])
        self.client.initialize(bench.folder)
        self.client.open(self.uri, text)
        assert self.client.published(self.uri) == []
        self.digit = text.index("total = 0") + len("total = ")

    def edit(self, character: str) -> None:
        """Replaces one character, and waits for the diagnostics. A letter is an error."""
        span = {"start": position(self.text, self.digit), "end": position(self.text, self.digit + 1)}
        self.client.change(self.uri, {"range": span, "text": character})
        assert bool(self.client.published(self.uri)) == character.isalpha()

    def ask(self, method: str) -> None:
        place = position(self.text, self.text.rindex("parts"))
        assert self.client.call("textDocument/" + method, {"textDocument": {"uri": self.uri}, "position": place})

    def status(self) -> list[str]:
        return Path(f"/proc/{self.client.process.pid}/stat").read_text().rpartition(")")[2].split()

    def seconds(self) -> float:
        return sum(map(int, self.status()[11:15])) / os.sysconf("SC_CLK_TCK")

    def kibibytes(self) -> int:
        return int(self.status()[21]) * os.sysconf("SC_PAGE_SIZE") // 1024


def time_rows(bench: measure.Bench, editor: Editor) -> Iterator[list[object]]:
    def milliseconds(step: Callable[[], None]) -> float:
        before = editor.seconds()
        for _ in range(ROUNDS):
            step()
        return (editor.seconds() - before) / ROUNDS * 1000

    steps: dict[str, Callable[[], None]] = {
        "An edit that leaves an error": lambda: editor.edit("z"),
        "An edit without error, through all passes": lambda: editor.edit("1"),
        "Hover": lambda: editor.ask("hover"),
        "Completion": lambda: editor.ask("completion"),
        "Outline": lambda: editor.ask("documentSymbol"),
    }
    for name, step in steps.items():
        yield [name, measure.figure(min(milliseconds(step) for _ in range(bench.repeat)))]


def memory_rows(editor: Editor, edits: int) -> Iterator[list[object]]:
    for done in range(1, edits + 1):
        editor.edit("1z"[done % 2])
        if done in (100, 1000, edits):
            yield [done, editor.kibibytes()]


def main() -> None:
    parser = measure.parser(__doc__)
    parser.add_argument("--edits", type=int, default=10000, metavar="N", help="for the memory (default 10000)")
    parser.add_argument("--lines", type=int, default=LINES, metavar="N", help="of the model in those edits")
    options = parser.parse_args()
    with measure.Bench(options) as bench:
        editor = Editor(bench, model(LINES))
        measure.print_table([f"On {len(editor.text.splitlines()):,} lines", "CPU, ms"], time_rows(bench, editor))
        editor.client.finish()
        editor = Editor(bench, model(options.lines))
        header = [f"Edits of {len(editor.text.splitlines()):,} lines", "Server's memory, KiB"]
        measure.print_table(header, memory_rows(editor, options.edits))
        editor.client.finish()


if __name__ == "__main__":
    main()
