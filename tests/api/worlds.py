"""Environments, requests and checks that the API tests share."""
import contextlib
import fcntl
import functools
import json
import math
import os
import random
import socket
import sqlite3
import subprocess
import weakref

import pytest

from support.notation import box
from support.oracle import Checker, measure, turn
from support.process import PATIENCE, wait_until
from support.service import ROOT
from support.shapes import star


def pose(x, y, theta=0.0):
    """Unlike support.notation's, it always has a heading."""
    return {"x": x, "y": y, "theta": theta}


AMR = box(-0.6, -0.4, 0.6, 0.4)
WAREHOUSE = json.loads((ROOT / "examples/environments/warehouse.json").read_text())
TO_AISLE = {"robot": "amr", "start": "dock-1", "goal": "aisle-3"}

# From one side of the room's wall to the other.
ACROSS = {"start": pose(2, 2), "goal": pose(10, 2)}


def room(wall_height=5, robot=None, **members):
    """12 by 8, with a wall that rises from the floor at x = 5 to 7."""
    return {"boundary": box(0, 0, 12, 8), "obstacles": [box(5, 0, 7, wall_height)],
            "robots": {"amr": {"footprint": AMR, **(robot or {})}}, **members}


@functools.cache
def forest(side, prebuild=()):
    """side * side posts at many angles, with FOREST_WALK free along the lower edge."""
    def post(i, j):
        x, y = 5 + 4 * i + math.sin(7 * j + i), 5 + 4 * j + math.sin(5 * i + j)
        angles = (i + 2 * j + k * math.tau / 5 for k in range(5))
        return [[round(x + 0.4 * math.cos(a), 3), round(y + 0.4 * math.sin(a), 3)] for a in angles]
    return {"boundary": box(0, 0, 4 * side + 6, 4 * side + 6),
            "obstacles": [post(i, j) for i in range(side) for j in range(side)],
            "robots": {"amr": {"footprint": AMR, "prebuild": list(prebuild)}}}


FOREST_WALK = {"start": pose(1.5, 1.5), "goal": pose(9, 1.5)}

# A build that outlasts any test, and fits in ROOMY. Tests wait on it, and never for it. The robot
# has many corners and no symmetry, which makes the build long and leaves the map quick to read.
COG = star(random.Random(1), 0, 0, 0.7, 24)
ENDLESS_MAP = {**forest(40), "robots": {"amr": {"footprint": COG}}}
ENDLESS = {**FOREST_WALK, "resolution": 720, "timeout_ms": 600000}
ROOMY = ("--memory-mb", 1000000, "--build-threads", 1)

# A plan on TRACK that keeps a worker busy until it is cancelled, under LONG_PATHS.
TRACK = room(4, places={"a": pose(2, 2), "b": pose(10, 2, 1)})
LONG_PLAN = {"environment": "track", "start": "a", "goal": "b", "via": ["b", "a"] * 25000,
             "timeout_ms": 600000}
LONG_PATHS = ("--max-path-poses", 100000000)


@contextlib.contextmanager
def store_hung(daemon):
    """No new graph is loaded or built until the block ends. SQLite opens a journal that it finds
    before it reads, and this one is a pipe with no writer."""
    await_store(daemon)
    journal = daemon.db.with_name(f"{daemon.db.name}-journal")
    os.mkfifo(journal)
    try:
        yield
    finally:
        # Under another name it can be kept open until the daemon ends, however late that opens it.
        pipe = journal.rename(daemon.folder / "pipe")
        weakref.finalize(daemon, os.close, os.open(pipe, os.O_RDWR))


@contextlib.contextmanager
def writer_held(daemon, name):
    """Takes the writers' lock on an environment, as another replica would."""
    with (daemon.environments / f".{name}.rvgd-draft").open("w") as draft:
        fcntl.flock(draft, fcntl.LOCK_EX)
        yield


def sql(daemon, *statements):
    """Runs them on the daemon's store, and returns the last one's rows."""
    with contextlib.closing(sqlite3.connect(daemon.db, isolation_level=None)) as database:
        return [database.execute(statement).fetchall() for statement in statements][-1]


def after_mounting(arguments):
    """A launcher that gives the daemon a mount of its own, or None where the system allows none."""
    launcher = ["unshare", "--map-root-user", "--mount", "sh", "-c",
                f'mount {arguments} && exec "$@"', "sh"]
    return None if subprocess.run([*launcher, "true"], capture_output=True).returncode else launcher


def small_disk(folder, kilobytes):
    folder.mkdir()
    return after_mounting(f"-t tmpfs -o size={kilobytes}k tmpfs '{folder}'")


def await_store(daemon):
    wait_until(lambda: daemon.metric("rvgd_store_writes_pending") == 0)


def plan_with_clearance(daemon, step):
    """Each step has a graph of its own in the room. Return where it came from."""
    assert step < 500, "so many graphs must have filled a megabyte"
    origin = daemon.plan("room", **ACROSS, clearance=step / 10000).json["graph"]
    await_store(daemon)
    return origin


def check_plan(environment, answer, start=None, goal=None, robot=None, clearance=0, obstacles=(),
               alpha=1, beta=0):
    """Assert all that the API promises of a path, with the independent oracle. Return the path."""
    assert answer.status == 200, answer.body
    plan, path = answer.json, answer.json["path"]
    assert Checker(environment, robot, clearance, obstacles).fault(path) is None
    for asked, reached in ((start, path[0]), (goal, path[-1])):
        asked = environment["places"][asked] if isinstance(asked, str) else asked or reached
        assert (reached["x"], reached["y"]) == (asked["x"], asked["y"])
        assert abs(turn(reached["theta"], asked.get("theta", reached["theta"]))) < 1e-12
    assert all(-math.pi < step["theta"] <= math.pi for step in path)
    assert all(abs(turn(a["theta"], b["theta"])) <= math.pi / 2 + 1e-9
               for a, b in zip(path, path[1:]))
    length, rotation = measure(path)
    assert [plan["length"], plan["rotation"], plan["cost"]] == pytest.approx(
        [length, rotation, alpha * length + beta * rotation], abs=1e-9)
    return path


def connect(daemon):
    return socket.create_connection(("127.0.0.1", daemon.port), timeout=PATIENCE)


def request_bytes(route, body, method="POST"):
    data = json.dumps(body).encode()
    head = f"{method} {route} HTTP/1.1\r\nHost: rvgd\r\nContent-Length: {len(data)}\r\n\r\n"
    return head.encode() + data


@contextlib.contextmanager
def pending(daemon, route, body):
    """Send a request, and hang up on it when the block ends."""
    with connect(daemon) as connection:
        connection.sendall(request_bytes(route, body))
        yield connection


def read_answer(connection):
    """Return (status, JSON) of the next response on a socket."""
    with connection.makefile("rb") as stream:
        status = int(stream.readline().split()[1])
        headers = dict(line.lower().split(b":", 1) for line in iter(stream.readline, b"\r\n"))
        return status, json.loads(stream.read(int(headers[b"content-length"])))
