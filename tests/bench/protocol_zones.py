"""Protocols with many zones for each discrete state, with each process spelled out."""

from __future__ import annotations

from network import Integer, Location, Network, Process
from protocol_networks import Protocol, at_most_one


def corsso(size: int) -> Network:
    """CorSSO, a distributed single sign-on.

    A client picks a policy, which asks for one to four certificates. Each takes more than 2 to get,
    and all must be there within 10.
    """
    most = 4
    network = Network(invariant="!(Client1.served && Client1.held1 == 0)")
    for me in range(1, size + 1):
        x, y, held, policy = f"x{me}", f"y{me}", f"held{me}", f"policy{me}"
        places = [Location("proving"), Location("served")]
        integers = [Integer(held, 0, most), Integer(policy, 0, most)]
        client = network.add(Process(f"Client{me}", [x, y], places, integers))
        gain = [f"{held}={held}+1", f"{x}=0"]
        client.edge("proving", "proving", f"{policy}>0 && {held}<{most} && {x}>2", do=gain)
        for needed in range(1, most + 1):
            start = [f"{policy}={needed}", f"{held}=0", f"{x}=0", f"{y}=0"]
            client.edge("proving", "proving", f"{policy}==0", do=start)
            client.edge("proving", "served", f"{policy}=={needed} && {held}>={needed} && {y}<10")
        client.edge("served", "proving", do=[f"{policy}=0"])
    return network


def shared_lock(size: int) -> Network:
    """Workers give up on a lock that they do not get at once, and the lock rests after each use."""
    numbers = range(1, size + 1)
    network = Network(invariant=at_most_one(f"Worker{me}.holding" for me in numbers))
    for me in numbers:
        x = f"x{me}"
        places = [Location("idle"), Location("asking"), Location("holding", f"{x}<=3")]
        worker = network.add(Process(f"Worker{me}", [x], places))
        worker.edge("idle", "asking", do=[f"{x}=0"])
        worker.edge("asking", "idle", f"{x}>=1")
        worker.edge("asking", "holding", f"{x}<1", "acquire!", [f"{x}=0"])
        worker.edge("holding", "idle", f"{x}>=1", "release!")
    lock = network.add(Process("Lock", ["rest"], [Location("free"), Location("taken")]))
    lock.edge("free", "taken", "rest>=1", "acquire?")
    lock.edge("taken", "free", sync="release?", do=["rest=0"])
    return network


def job_shop(size: int) -> Network:
    """Each job visits three of four machines, for uncertain times, and may miss a deadline."""
    machines, tasks = 4, 3
    network = Network([Integer(f"busy{machine}", 0, 1) for machine in range(machines)])
    network.invariant = "!(Job0.running1 && Job1.running0)"
    for me in range(size):
        x = f"x{me}"
        places: list[Location] = []
        job = network.add(Process(f"Job{me}", [x], places))
        for task in range(tasks):
            busy = f"busy{(me + task * (1 if me % 2 == 0 else 3)) % machines}"
            least = 2 + (3 * me + 5 * task) % 7
            waiting, running = f"waiting{task}", f"running{task}"
            places += [Location(waiting), Location(running, f"{x}<={least + 2}")]
            job.edge(waiting, running, f"{busy}==0", do=[f"{busy}=1", f"{x}=0"])
            job.edge(running, f"waiting{task + 1}", f"{x}>={least}", do=[f"{busy}=0"])
        places += [Location(f"waiting{tasks}"), Location("shipped")]
        job.edge(f"waiting{tasks}", "shipped", sync="ship!")
    office = network.add(Process("Office", ["now"], [Location("open")]))
    office.edge("open", "open", f"now<={8 * size}", "ship?")
    return network


def pipeline(size: int) -> Network:
    """A media player. Frames come with jitter, and a stage drops one that the next cannot take."""
    network = Network()
    source = network.add(Process("Source", ["x0"], [Location("on", "x0<=9")]))
    source.edge("on", "on", "x0>=7", "frame1!", ["x0=0"])
    for me in range(1, size + 1):
        x, least = f"x{me}", 3 + me % 4
        places = [Location("idle"), Location("working", f"{x}<={least + 3}")]
        stage = network.add(Process(f"Stage{me}", [x], places))
        stage.edge("idle", "working", sync=f"frame{me}?", do=[f"{x}=0"])
        stage.edge("working", "working", sync=f"frame{me}?")
        stage.edge("working", "idle", f"{x}>={least}", f"frame{me + 1}!" if me < size else "")
    return network


def retransmission(size: int) -> Network:
    """Bounded retransmission, on a shared line that may lose a frame or its acknowledgement."""
    numbers, attempts = range(1, size + 1), 4
    network = Network()
    network.invariant = " && ".join(f"Sender{me}.lost{me} < {attempts}" for me in numbers)
    places = [Location("free")]
    line = network.add(Process("Line", ["y"], places))
    for me in numbers:
        frame, answer = f"frame{me}", f"answer{me}"
        places += [Location(frame, "y<=2"), Location(answer, "y<=2")]
        line.edge("free", frame, sync=f"send{me}?", do=["y=0"])
        line.edge(frame, answer, "y>=1", do=["y=0"])
        line.edge(answer, "free", "y>=1", f"ack{me}!")
        line.edge(frame, "free")
        line.edge(answer, "free")
        x, lost, reset = f"x{me}", f"lost{me}", f"x{me}=0"
        states = [Location("ready"), Location("waiting", f"{x}<=5"), Location("resting", f"{x}<=8")]
        sender = network.add(Process(f"Sender{me}", [x], states, [Integer(lost, 0, attempts)]))
        sender.edge("ready", "waiting", sync=f"send{me}!", do=[reset])
        sender.edge("waiting", "ready", sync=f"ack{me}?", do=[f"{lost}=0"])
        sender.edge("waiting", "ready", f"{x}==5 && {lost}<{attempts - 1}", do=[f"{lost}={lost}+1"])
        sender.edge("waiting", "resting", f"{x}==5 && {lost}=={attempts - 1}", do=[reset])
        sender.edge("resting", "ready", f"{x}==8", do=[f"{lost}=0"])
    return network


MANY_ZONES = [
    Protocol("corsso", 3, corsso, has_example=False),
    Protocol("shared-lock", 6, shared_lock, has_example=False),
    Protocol("job-shop", 5, job_shop, has_example=False),
    Protocol("pipeline", 8, pipeline, has_example=False),
    Protocol("retransmission", 4, retransmission, has_example=False),
]
