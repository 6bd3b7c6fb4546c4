"""What the tests of a deployment share: commands, a client, and steady traffic."""
import collections
import contextlib
import http.client
import pathlib
import subprocess
import threading
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from support.oracle import Json
from support.process import wait_until
from support.service import ROOT
from support.wire import send

PLAN = {"environment": "warehouse", "robot": "amr", "start": "dock-1", "goal": "aisle-3"}


def run(*command: object, cwd: pathlib.Path = ROOT, **options: Any) -> str:
    """The command's output. A failure shows all that it printed."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          cwd=cwd, timeout=900, **options)
    assert done.returncode == 0, f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}"
    return str(done.stdout).strip()


def room(width: float) -> Json:
    return {"boundary": [[0, 0], [width, 0], [width, 8], [0, 8]],
            "obstacles": [[[4, 0], [5, 0], [5, 5], [4, 5]]],
            "robots": {"box": {"footprint": [[-0.5, -0.3], [0.5, -0.3], [0.5, 0.3], [-0.5, 0.3]]}},
            "places": {"a": {"x": 2, "y": 2, "theta": 0}, "b": {"x": 7, "y": 2, "theta": 0}}}


class Reply(NamedTuple):
    status: int
    json: Any
    replica: str
    etag: str


class Proxy:
    """A client of HAProxy that never tries a request twice."""

    def __init__(self, port: int, headers: dict[str, str] | None = None) -> None:
        self.port, self.headers = port, headers or {}

    def call(self, method: str, route: str, body: Json | None = None,
             headers: dict[str, str] | None = None) -> Reply:
        try:
            answer = send(self.port, method, route, body, {**self.headers, **(headers or {})})
        except (OSError, http.client.HTTPException) as error:
            return Reply(0, repr(error), "", "")
        return Reply(answer.status, answer.content, answer.headers.get("Rvgd-Replica", ""),
                     answer.headers.get("ETag", ""))

    def ask_each(self, count: int, method: str, route: str,
                 body: Json | None = None) -> list[Reply]:
        """Repeats a request until count replicas have answered; gives each one's first reply."""
        replies: dict[str, Reply] = {}

        def all_have_answered() -> bool:
            reply = self.call(method, route, body)
            if reply.replica:
                replies.setdefault(reply.replica, reply)
            return len(replies) >= count

        wait_until(all_have_answered, f"{count} replicas answer {route}")
        return list(replies.values())

    @contextlib.contextmanager
    def under_load(self, clients: int = 4) -> Iterator[None]:
        """Plans steadily during the block, and asserts that every plan gave the same path."""
        wanted = self.call("POST", "/plan", PLAN).json["path"]
        outcomes: list[str] = []
        done, deadline = threading.Event(), time.monotonic() + 600

        def client() -> None:
            while not done.wait(0.01) and time.monotonic() < deadline:
                reply = self.call("POST", "/plan", PLAN)
                right = reply.status == 200 and reply.json["path"] == wanted
                outcomes.append("right" if right else f"{reply.status} {reply.json}")

        def more_plans() -> None:
            enough = len(outcomes) + 50
            wait_until(lambda: len(outcomes) >= enough, "50 more plans are answered")

        threads = [threading.Thread(target=client) for _ in range(clients)]
        for thread in threads:
            thread.start()
        try:
            more_plans()
            yield
            more_plans()
        finally:
            done.set()
            for thread in threads:
                thread.join()
        print(f"{len(outcomes)} plans under load")
        assert collections.Counter(outcomes) == {"right": len(outcomes)}
