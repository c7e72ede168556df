"""A network of timed automata with every process spelled out, and its .dta and TChecker texts.

Guards, invariants and updates are strings in the syntax that both tools share. Every name is
unique in the network, since TChecker has one scope. A sender's and a receiver's updates must
commute, as the tools order them differently.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Integer:
    name: str
    low: int
    high: int
    initial: int = 0
    size: int = 1  # an array if more

    def dta(self) -> str:
        declaration = f"int[{self.low},{self.high}] {self.name}"
        if self.size == 1:
            return f"{declaration} = {self.initial};"
        return f"{declaration}[{self.size}] = {{{', '.join([str(self.initial)] * self.size)}}};"

    def tchecker(self) -> str:
        return f"int:{self.size}:{self.low}:{self.high}:{self.initial}:{self.name}"


@dataclass(frozen=True)
class Location:
    name: str
    invariant: str = ""
    committed: bool = False


@dataclass(frozen=True)
class Edge:
    source: str
    target: str
    when: str
    sync: str  # `channel!`, `channel?` or nothing
    do: Sequence[str]


def _event(sync: str) -> str:
    return sync.replace("!", "_send").replace("?", "_receive") or "internal"


def _attributes(pairs: Sequence[tuple[str, str | bool]]) -> str:
    """Those that are set; True stands for one without a value."""
    texts = (f"{key}:{'' if value is True else value}" for key, value in pairs if value)
    return "{" + " : ".join(texts) + "}"


@dataclass
class Process:
    name: str
    clocks: Sequence[str]
    locations: Sequence[Location]  # the initial one first
    integers: Sequence[Integer] = ()
    edges: list[Edge] = field(default_factory=list)

    def edge(
        self, source: str, target: str, when: str = "", sync: str = "", do: Sequence[str] = ()
    ) -> None:
        self.edges.append(Edge(source, target, when, sync, do))

    def uses(self, sync: str) -> bool:
        return any(edge.sync == sync for edge in self.edges)

    def dta(self) -> Iterator[str]:
        yield f"automaton {self.name} {{"
        yield from (f"  clock {clock};" for clock in self.clocks)
        yield from (f"  {integer.dta()}" for integer in self.integers)
        for position, location in enumerate(self.locations):
            kind = "initial " * (position == 0) + "committed " * location.committed
            invariant = f" invariant {location.invariant}" if location.invariant else ""
            yield f"  {kind}location {location.name}{invariant};"
        for edge in self.edges:
            clauses = (("when", edge.when), ("sync", edge.sync), ("do", ", ".join(edge.do)))
            text = "".join(f" {word} {clause}" for word, clause in clauses if clause)
            yield f"  {edge.source} -> {edge.target}{text};"
        yield "}"

    def tchecker(self) -> Iterator[str]:
        yield f"process:{self.name}"
        yield from (f"clock:1:{clock}" for clock in self.clocks)
        yield from (integer.tchecker() for integer in self.integers)
        for position, location in enumerate(self.locations):
            attributes = _attributes(
                [
                    ("initial", position == 0),
                    ("committed", location.committed),
                    ("invariant", location.invariant),
                ]
            )
            yield f"location:{self.name}:{location.name}{attributes}"
        for edge in self.edges:
            attributes = _attributes([("provided", edge.when), ("do", "; ".join(edge.do))])
            yield f"edge:{self.name}:{edge.source}:{edge.target}:{_event(edge.sync)}{attributes}"


@dataclass
class Network:
    integers: Sequence[Integer] = ()
    invariant: str = "true"  # what dtac proves; TChecker explores every state and tests nothing
    processes: list[Process] = field(default_factory=list)

    def add(self, process: Process) -> Process:
        self.processes.append(process)
        return process

    def channels(self) -> list[str]:
        edges = (edge for process in self.processes for edge in process.edges)
        return list(dict.fromkeys(edge.sync[:-1] for edge in edges if edge.sync))

    def dta(self) -> str:
        lines = [integer.dta() for integer in self.integers]
        lines += [f"chan {channel};" for channel in self.channels()]
        lines += [line for process in self.processes for line in process.dta()]
        lines.append(f"system {', '.join(process.name for process in self.processes)};")
        lines.append(f"query safe: A[] {self.invariant};")
        return "\n".join(lines) + "\n"

    def _synchronisations(self, channel: str) -> list[str]:
        send, receive = f"{channel}!", f"{channel}?"
        pairs = [
            f"sync:{sender.name}@{_event(send)}:{receiver.name}@{_event(receive)}"
            for sender in self.processes
            if sender.uses(send)
            for receiver in self.processes
            if receiver is not sender and receiver.uses(receive)
        ]
        if not pairs:  # TChecker would let such an edge fire alone
            raise ValueError(f"channel {channel} has only one end")
        return pairs

    def tchecker(self) -> str:
        lines = ["system:benchmark", f"event:{_event('')}"]
        lines += [f"event:{_event(name + end)}" for name in self.channels() for end in "!?"]
        lines += [integer.tchecker() for integer in self.integers]
        lines += [line for process in self.processes for line in process.tchecker()]
        lines += [line for name in self.channels() for line in self._synchronisations(name)]
        return "\n".join(lines) + "\n"
