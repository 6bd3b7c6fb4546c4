"""A seeded mix of demanding clients, each within the limits, beside one that makes small plans."""
import collections
import concurrent.futures
import contextlib
import http.client
import json
import math
import random
import socket
import statistics
import threading
import time
from collections.abc import Callable

from support.notation import box
from support.oracle import Json
from support.service import Client
from support.wire import TIMEOUT

ACROSS: Json = {"start": "a", "goal": "b"}
ORDER = {"version": "2.1.0", "manufacturer": "m", "serialNumber": "7", "orderId": "1"}
# What a demanding request may be told. Anything else is a fault.
REFUSALS = ("timeout", "overloaded", "limit_exceeded")
# The promise of docs/operation.md.
SMALL_PLAN_SECONDS = OVERRUN_SECONDS = 1


def site(size: float, obstacles: list[list[list[float]]]) -> Json:
    """Its places lie along the lower edge, which the obstacles must leave free."""
    return {"boundary": box(0, 0, size, size), "obstacles": obstacles,
            "robots": {"amr": {"footprint": box(-0.6, -0.4, 0.6, 0.4)}},
            "places": {"a": {"x": 2, "y": 2, "theta": 0}, "b": {"x": 10, "y": 2, "theta": 1}}}


def room(wall_height: float) -> Json:
    return site(12, [box(5, 0, 7, wall_height)])


def posts(side: int) -> Json:
    corners = [(round(5 + 4 * i + math.sin(7 * j + i), 3), round(5 + 4 * j + math.sin(5 * i), 3))
               for i in range(side) for j in range(side)]
    return site(4 * side + 12, [box(x, y, x + 0.5, y + 0.5) for x, y in corners])


class Crowd:
    def __init__(self, daemon: Client, seed: int, clients: int = 8) -> None:
        self.daemon, self.seed, self.clients = daemon, seed, clients
        self.runs = 0
        self.lock = threading.Lock()
        self.counts: collections.Counter[str] = collections.Counter()
        self.faults: list[str] = []
        self.small_plan_seconds: list[float] = []
        self.overrun_seconds: list[float] = [0]  # past a request's own timeout
        self.large_map = json.dumps(posts(120)).encode()
        daemon.put("crowd-room", room(5))

    def ask(self, kind: str, method: str, route: str, body: Json | bytes) -> None:
        """Only a refusal is parsed. Parsing a large answer would stall the other clients' threads,
        and that time would count against the daemon."""
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        began = time.monotonic()
        connection = http.client.HTTPConnection("127.0.0.1", self.daemon.port, timeout=TIMEOUT)
        with contextlib.closing(connection):
            connection.request(method, route, data)
            reply = connection.getresponse()
            status, answer = reply.status, reply.read()
        seconds = time.monotonic() - began
        code = json.loads(answer)["code"] if status >= 300 else ""
        with self.lock:
            self.counts[f"{kind} {status} {code}".strip()] += 1
            if isinstance(body, dict) and "timeout_ms" in body:
                self.overrun_seconds.append(seconds - body["timeout_ms"] / 1000)
            if status >= 300 and code not in REFUSALS:
                self.faults.append(f"{kind}: {status} {answer!r}")

    def hold(self, kind: str, route: str, bodies: list[Json], seconds: float) -> None:
        """Sends all at once, reads nothing, and leaves."""
        with contextlib.ExitStack() as connections:
            for body in bodies:
                data = json.dumps(body).encode()
                connection = connections.enter_context(socket.socket())
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
                connection.connect(("127.0.0.1", self.daemon.port))
                connection.sendall(f"POST {route} HTTP/1.1\r\nHost: rvgd\r\n"
                                   f"Content-Length: {len(data)}\r\n\r\n".encode() + data)
            time.sleep(seconds)
        with self.lock:
            self.counts[kind] += 1

    def demands(self, rng: random.Random) -> list[Callable[[], None]]:
        plan: Json = {"environment": "crowd-room", **ACROSS,
                      "timeout_ms": rng.choice((50, 300, 1500))}
        long_plan = {**plan, "via": ["b", "a"] * rng.choice((100, 1000, 4000))}
        build = {**plan, "environment": "crowd-posts", "clearance": rng.randrange(100) / 1000,
                 "resolution": rng.choice((36, 360, 720))}
        matrix: Json = {"environment": "crowd-room", "starts": ["a"] * rng.choice((2, 100)),
                        "goals": ["b"] * 2000, "refine": True, "timeout_ms": plan["timeout_ms"]}
        fine = {**plan, "max_step": rng.choice((0.0002, 0.002))}
        order: Json = {**fine, "vda5050": {**ORDER, "mapId": "m" * rng.choice((4, 5000))}}
        return [
            lambda: self.ask("long plan", "POST", "/plan", long_plan),
            lambda: self.ask("large build", "POST", "/plan", build),
            lambda: self.ask("matrix", "POST", "/matrix", matrix),
            lambda: self.ask("large order", "POST", "/plan", order),
            lambda: self.ask("large map", "PUT", f"/environments/crowd-{rng.randrange(4)}",
                             self.large_map),
            lambda: self.hold("burst", "/plan", [{**long_plan, "timeout_ms": 600000}] * 20, 1),
            lambda: self.hold("slow readers", "/plan", [{**fine, "timeout_ms": 600000}] * 10, 1),
        ]

    def demand(self, number: int, deadline: float) -> None:
        """The clients begin with one kind each, so even a slow machine meets every kind."""
        rng = random.Random(f"{self.seed} {self.runs} {number}")
        kinds = self.demands(rng)
        kinds[number % len(kinds)]()
        while time.monotonic() < deadline:
            time.sleep(0.05)
            rng.choice(self.demands(rng))()

    def plan_small(self, deadline: float) -> None:
        """On a ready map, and on a small one that no cache has seen."""
        rng = random.Random(f"{self.seed} {self.runs}")
        while not self.small_plan_seconds or time.monotonic() < deadline:
            name = rng.choice(("crowd-room", "crowd-room", "crowd-new"))
            if name == "crowd-new":
                self.daemon.put(name, room(rng.uniform(3, 6)))
            began = time.monotonic()
            status, answer = self.daemon.plan(name, ACROSS)
            self.small_plan_seconds.append(time.monotonic() - began)
            if status != 200:
                self.faults.append(f"small plan on {name}: {status} {answer}")
            time.sleep(0.05)

    def run(self, seconds: float) -> None:
        self.daemon.put("crowd-posts", posts(30))
        deadline = time.monotonic() + seconds
        with concurrent.futures.ThreadPoolExecutor(self.clients) as threads:
            demanding = [threads.submit(self.demand, i, deadline) for i in range(self.clients)]
            self.plan_small(deadline)
            for client in demanding:
                client.result()
        for name in ("posts", *range(4)):
            self.daemon.call("DELETE", f"/environments/crowd-{name}")
        self.runs += 1

    def judge(self, peak_mb: float, most_mb: int) -> list[str]:
        """Print what was seen, and return the faults, those of time and memory included."""
        for outcome, count in sorted(self.counts.items()):
            print(f"{count:8} {outcome}")
        small = self.small_plan_seconds
        print(f"{len(small)} small plans: median {statistics.median(small):.3f} s")
        faults = list(self.faults)
        for what, value, most in [
                ("slowest small plan, s", max(small), SMALL_PLAN_SECONDS),
                ("longest overrun, s", max(self.overrun_seconds), OVERRUN_SECONDS),
                ("peak memory, MB", peak_mb, most_mb)]:
            print(f"{what}: {value:.3f} (at most {most})")
            faults += [f"{what}: {value:.3f}"] if value > most else []
        return faults
