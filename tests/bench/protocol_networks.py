"""The models of examples/protocols/, for any number of processes, with each one spelled out."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from network import Integer, Location, Network, Process


def at_most_one(conditions: Iterable[str]) -> str:
    return f"{' + '.join(conditions)} <= 1"


def fischer(size: int) -> Network:
    numbers = range(1, size + 1)
    network = Network([Integer("id", 0, size)], at_most_one(f"P{me}.cs" for me in numbers))
    for me in numbers:
        x = f"x{me}"
        places = [Location("idle"), Location("req", f"{x}<=10"), Location("wait"), Location("cs")]
        process = network.add(Process(f"P{me}", [x], places))
        process.edge("idle", "req", "id==0", do=[f"{x}=0"])
        process.edge("req", "wait", f"{x}<=10", do=[f"{x}=0", f"id={me}"])
        process.edge("wait", "req", "id==0", do=[f"{x}=0"])
        process.edge("wait", "cs", f"{x}>10 && id=={me}")
        process.edge("cs", "idle", do=["id=0"])
    return network


def csmacd(size: int) -> Network:
    frame, sigma = 808, 26
    network = Network()
    places = [Location("idle"), Location("active"), Location("collision", f"y<{sigma}")]
    places.append(Location("notify", committed=True))
    bus = network.add(Process("Bus", ["y"], places, [Integer("next", 1, size + 1, 1)]))
    bus.edge("idle", "active", sync="begin?", do=["y=0"])
    bus.edge("active", "collision", f"y<{sigma}", "begin?", ["y=0"])
    bus.edge("active", "active", f"y>={sigma}", "busy!")
    bus.edge("active", "idle", sync="end?", do=["y=0"])
    bus.edge("collision", "notify", f"y<{sigma}", do=["next=1"])
    bus.edge("notify", "idle", f"next=={size + 1} && y<{sigma}", do=["y=0", "next=1"])
    for me in range(1, size + 1):
        bus.edge("notify", "notify", f"next=={me}", f"collided{me}!", ["next=next+1"])
        x, collided = f"x{me}", f"collided{me}?"
        reset, soon = [f"{x}=0"], f"{x}<{2 * sigma}"
        places = [Location("wait"), Location("send", f"{x}<={frame}"), Location("retry", soon)]
        station = network.add(Process(f"Station{me}", [x], places))
        station.edge("wait", "send", "", "begin!", reset)
        station.edge("wait", "retry", "", "busy?", reset)
        station.edge("wait", "wait", "", collided, reset)
        station.edge("wait", "retry", "", collided, reset)
        station.edge("send", "wait", f"{x}=={frame}", "end!", reset)
        station.edge("send", "retry", f"{x}<{sigma}", collided, reset)
        station.edge("retry", "send", soon, "begin!", reset)
        station.edge("retry", "retry", soon, "busy?", reset)
        station.edge("retry", "retry", soon, collided, reset)
    return network


def fddi_station(me: int, rotation: int, slot: int) -> Process:
    t, take, release = f"t{me}", f"take{me}?", f"release{me}!"
    places: list[Location] = []
    station = Process(f"Station{me}", [t, f"a{me}", f"b{me}"], places)
    for turn, other in (("a", "b"), ("b", "a")):
        idle, late, early, extra = (f"{name}_{turn}" for name in ("idle", "late", "early", "extra"))
        places += [Location(idle), Location(late, f"{t}<={slot}"), Location(early, f"{t}<={slot}")]
        places.append(Location(extra, f"{turn}{me}<={rotation + slot}"))
        station.edge(idle, late, f"{t}>={rotation}", take, [f"{t}=0", f"{other}{me}=0"])
        station.edge(idle, early, f"{t}<{rotation}", take, [f"{t}=0", f"{other}{me}=0"])
        station.edge(late, f"idle_{other}", f"{t}=={slot}", release)
        station.edge(early, extra, f"{t}=={slot}")
        station.edge(extra, f"idle_{other}", sync=release)
    return station


def fddi(size: int) -> Network:
    numbers = range(1, size + 1)
    network = Network(processes=[fddi_station(me, 50 * size, 20) for me in numbers])
    places: list[Location] = []
    ring = network.add(Process("Ring", ["t"], places))
    for me in numbers:
        places += [Location(f"passing{me}", "t<=0"), Location(f"held{me}")]
        ring.edge(f"passing{me}", f"held{me}", "t==0", f"take{me}!")
        ring.edge(f"held{me}", f"passing{me % size + 1}", sync=f"release{me}?", do=["t=0"])
    return network


def critical_region(size: int) -> Network:
    network = Network([Integer("id", 0, size)])
    counter = network.add(Process("Counter", [], [Location("off"), Location("counting")]))
    counter.edge("off", "counting", "id==0", do=["id=1"])
    counter.edge("counting", "counting", f"id<{size}", do=["id=id+1"])
    counter.edge("counting", "counting", f"id=={size}", do=["id=1"])
    for me in range(1, size + 1):
        arbiter = network.add(Process(f"Arbiter{me}", [], [Location("req"), Location("ack")]))
        arbiter.edge("req", "ack", f"id=={me}", f"enter{me}?", ["id=0"])
        arbiter.edge("ack", "req", sync=f"leave{me}?", do=[f"id={me}"])
    for me in range(1, size + 1):
        x, reset = f"x{me}", [f"x{me}=0"]
        places = [Location("not_ready"), Location("testing", f"{x}<=10")]
        places += [Location("critical", f"{x}<=20"), Location("retesting", f"{x}<=10")]
        places += [Location("requesting"), Location("safe"), Location("error")]
        cell = network.add(Process(f"Cell{me}", [x], places))
        cell.edge("not_ready", "testing", f"{x}<=20", do=reset)
        cell.edge("testing", "not_ready", f"{x}>=10", do=reset)
        cell.edge("testing", "requesting", f"{x}<=9")
        cell.edge("requesting", "critical", sync=f"enter{me}!", do=reset)
        cell.edge("critical", "error", f"{x}>=20")
        cell.edge("critical", "retesting", f"{x}<=9", f"leave{me}!", reset)
        cell.edge("retesting", "error", f"{x}>=10")
        cell.edge("retesting", "safe", f"{x}<=9")
    return network


def train(me: int) -> Process:
    x, reset = f"x{me}", [f"x{me}=0"]
    places = [Location("safe"), Location("near", f"{x}<=20"), Location("stopped")]
    places += [Location("starting", f"{x}<=15"), Location("crossing", f"{x}<=5")]
    process = Process(f"Train{me}", [x], places)
    process.edge("safe", "near", sync=f"approach{me}!", do=reset)
    process.edge("near", "crossing", f"{x}>=10", do=reset)
    process.edge("near", "stopped", f"{x}<=10", f"stop{me}?")
    process.edge("stopped", "starting", sync=f"go{me}?", do=reset)
    process.edge("starting", "crossing", f"{x}>=7", do=reset)
    process.edge("crossing", "safe", f"{x}>=3", f"leave{me}!")
    return process


def train_gate(size: int) -> Network:
    numbers = range(1, size + 1)
    network = Network(invariant=at_most_one(f"Train{me}.crossing" for me in numbers))
    queue = [Integer("queue", 0, size - 1, size=size), Integer("head", 0, size - 1)]
    places = [Location("free"), Location("busy"), Location("stopping", committed=True)]
    gate = network.add(Process("Gate", [], places, [*queue, Integer("length", 0, size)]))
    for me in numbers:
        first = f"length>0 && queue[head]=={me - 1}"
        last = f"length>0 && queue[(head+length+{size - 1})%{size}]=={me - 1}"
        push = [f"queue[(head+length)%{size}]={me - 1}", "length=length+1"]
        gate.edge("free", "busy", first, f"go{me}!")
        gate.edge("free", "busy", "length==0", f"approach{me}?", push)
        gate.edge("busy", "stopping", sync=f"approach{me}?", do=push)
        gate.edge("busy", "free", first, f"leave{me}?", [f"head=(head+1)%{size}", "length=length-1"])
        gate.edge("stopping", "busy", last, f"stop{me}!")
        network.add(train(me))
    return network


def philosophers(size: int) -> Network:
    network = Network(invariant="!(Philosopher0.eating && Philosopher1.eating)")
    for right in range(size):
        left, x, reset = (right - 1) % size, f"x{right}", [f"x{right}=0"]
        places = [Location("idle"), Location("reaching", f"{x}<=3")]
        places += [Location("eating", f"{x}<=10"), Location("leaving", f"{x}<=0")]
        philosopher = network.add(Process(f"Philosopher{right}", [x], places))
        philosopher.edge("idle", "reaching", sync=f"take{left}!", do=reset)
        philosopher.edge("reaching", "idle", f"{x}>=3", f"release{left}!")
        philosopher.edge("reaching", "eating", f"{x}<=3", f"take{right}!", reset)
        philosopher.edge("eating", "leaving", f"{x}>=10", f"release{right}!", reset)
        philosopher.edge("leaving", "idle", sync=f"release{left}!")
    for me in range(size):
        fork = network.add(Process(f"Fork{me}", [], [Location("free"), Location("taken")]))
        fork.edge("free", "taken", sync=f"take{me}?")
        fork.edge("taken", "free", sync=f"release{me}?")
    return network


def fire_alarm(size: int) -> Network:
    network = Network()
    for me in range(size):
        x, slot, cycle = f"x{me}", 10 + 20 * me, 50 * size
        ends = {"before": slot, "sending": slot + 5, "sent": slot + 10, "done": cycle}
        places = [Location(name, f"{x}<={end}") for name, end in ends.items()]
        sensor = network.add(Process(f"Sensor{me}", [x], places))
        sensor.edge("before", "sending", f"{x}>={slot}")
        sensor.edge("sending", "sent", sync="alive!")
        sensor.edge("sent", "done", sync="ack?")
        sensor.edge("sent", "done", f"{x}>={slot + 10}")
        sensor.edge("done", "before", f"{x}>={cycle}", do=[f"{x}=0"])
    central = network.add(Process("Central", [], [Location("up")]))
    central.edge("up", "up", sync="alive?")
    central.edge("up", "up", sync="ack!")
    return network


def lynch_shavit(size: int) -> Network:
    numbers = range(1, size + 1)
    integers = [Integer("id", 0, size), Integer("flag", 0, 1)]
    network = Network(integers, at_most_one(f"P{me}.cs" for me in numbers))
    for me in numbers:
        x, reset = f"x{me}", f"x{me}=0"
        timed = ("claiming", "testing", "raising", "retesting", "lowering", "releasing")
        places = [Location("idle"), Location("pausing"), Location("cs")]
        places += [Location(name, f"{x}<=16") for name in timed]
        process = network.add(Process(f"P{me}", [x], places))
        process.edge("idle", "claiming", "id==0", do=[reset])
        process.edge("claiming", "pausing", do=[f"id={me}", reset])
        process.edge("pausing", "idle", f"id!={me}")
        process.edge("pausing", "testing", f"{x}>16 && id=={me}", do=[reset])
        process.edge("testing", "idle", "flag==1")
        process.edge("testing", "raising", "flag==0", do=[reset])
        process.edge("raising", "retesting", do=["flag=1", reset])
        process.edge("retesting", "idle", f"id!={me}")
        process.edge("retesting", "cs", f"id=={me}")
        process.edge("cs", "lowering", do=[reset])
        process.edge("lowering", "releasing", do=["flag=0", reset])
        process.edge("releasing", "idle", do=["id=0"])
    return network


def milner(size: int) -> Network:
    network = Network(invariant=at_most_one(f"Cycler{me}.holding" for me in range(size)))
    places = [Location("ready", committed=True), Location("done")]
    network.add(Process("Starter", [], places)).edge("ready", "done", sync="token0!")
    for me in range(size):
        held, task, token = f"held{me}", f"task{me}", f"token{me}?"
        places = [Location("waiting"), Location("holding", f"{held}<=20")]
        places += [Location("working", f"{task}<=120"), Location("late", f"{task}<=120")]
        cycler = network.add(Process(f"Cycler{me}", [held, task], places))
        cycler.edge("waiting", "holding", sync=token, do=[f"{held}=0"])
        cycler.edge("holding", "working", f"{held}>=5", f"token{(me + 1) % size}!", [f"{task}=0"])
        cycler.edge("working", "waiting", f"{task}>=80")
        cycler.edge("working", "late", sync=token)
        cycler.edge("late", "holding", f"{task}>=80", do=[f"{held}=0"])
    return network


def election(size: int) -> Network:
    numbers = range(1, size + 1)
    losers = " && ".join(f"!Node{me}.leader" for me in numbers[:-1])
    network = Network([Integer(f"best{me}", 0, size) for me in numbers], losers)
    for me in numbers:
        left, x, reset = me % size + 1, f"x{me}", f"x{me}=0"
        own, heard, hear = f"best{me}", f"best{left}", f"link{left}?"
        places = [Location("asleep"), Location("sending", f"{x}<=5")]
        places += [Location("listening"), Location("leader")]
        node = network.add(Process(f"Node{me}", [x], places))
        node.edge("asleep", "sending", do=[f"{own}={me}", reset])
        node.edge("asleep", "sending", f"{heard}>{me}", hear, [f"{own}={heard}", reset])
        node.edge("asleep", "sending", f"{heard}<{me}", hear, [f"{own}={me}", reset])
        node.edge("sending", "listening", f"{x}>=2", f"link{me}!")
        node.edge("sending", "sending", f"{heard}>{own}", hear, [f"{own}={heard}"])
        node.edge("sending", "sending", f"{heard}<={own}", hear)
        node.edge("listening", "sending", f"{heard}>{own}", hear, [f"{own}={heard}", reset])
        node.edge("listening", "listening", f"{heard}<={own} && {heard}!={me}", hear)
        node.edge("listening", "leader", f"{heard}=={me} && {own}=={me}", hear)
    return network


@dataclass(frozen=True)
class Protocol:
    name: str
    size: int  # N, for the benchmark
    network: Callable[[int], Network]
    orders: tuple[str, str] = ("bfs", "dfs")  # TChecker's, the likely winner first
    has_example: bool = True  # a file of that name in examples/protocols/


STANDARD = [
    Protocol("fischer", 9, fischer),
    Protocol("csmacd", 10, csmacd),
    Protocol("fddi", 16, fddi, ("dfs", "bfs")),
    Protocol("critical-region", 4, critical_region),
    Protocol("train-gate", 5, train_gate),
    Protocol("philosophers", 7, philosophers),
    Protocol("fire-alarm", 16, fire_alarm),
]
FURTHER = [
    Protocol("lynch-shavit", 8, lynch_shavit),
    Protocol("milner", 10, milner),
    Protocol("election", 7, election),
]
