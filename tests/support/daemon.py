"""The real daemon, for tests: every answer is checked against openapi.yaml."""
import contextlib
import dataclasses
import http.client
import json
import os
import pathlib
import re
import subprocess
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from support.contract import check_answer
from support.oracle import Json
from support.service import ROOT

RVGD = pathlib.Path(os.environ.get("RVGD", ROOT / "build/rvgd"))
SANITIZED = os.environ.get("RVGD_VARIANT", "release") != "release"
PATIENCE = 120  # seconds; only a hang takes this long, even under a sanitizer on a busy machine

Found = TypeVar("Found")


def wait_until(condition: Callable[[], Found | None], what: str = "") -> Found:
    """Poll until the condition gives something true, and return that."""
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what or condition}"
        time.sleep(0.005)
    return found


@dataclasses.dataclass
class Answer:
    status: int
    headers: Any
    body: bytes
    json: Any  # None unless the body is JSON

    @property
    def error(self) -> tuple[int, str | None]:
        return self.status, self.json.get("code") if isinstance(self.json, dict) else None


class Daemon:
    """Runs in folder for the length of a `with` block, and must then exit cleanly on SIGTERM.

    launcher is a command that runs the daemon's own, such as ["prlimit", "--fsize=1000"].
    """

    def __init__(self, folder: pathlib.Path, *flags: object,
                 environments: pathlib.Path | None = None, env: dict[str, str] | None = None,
                 launcher: Sequence[str] = ()) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.environments = environments or folder / "environments"
        self.db = folder / "graphs.db"
        self.flags = [str(flag) for flag in flags]
        self.env = {**os.environ, **(env or {})}
        self.launcher = launcher
        self.port = 0

    def __enter__(self) -> "Daemon":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self.process.returncode is None:
            status = self.stop()
            assert status == 0, self.log()[-6000:]
        assert not re.search("Sanitizer|runtime error:|check_failed", self.log()), self.log()[-6000:]

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def start(self) -> None:
        """The first start takes a free port, and a restart takes another."""
        command = [*self.launcher, str(RVGD), "--listen", "127.0.0.1:0", "--db", str(self.db),
                   "--environments", str(self.environments), *self.flags]
        with (self.folder / "log").open("a") as log:
            earlier = len(self.log())
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=self.env)

        def find_port() -> re.Match[str] | None:
            assert self.process.poll() is None, f"rvgd did not start: {self.log()}"
            return re.search(r'"listening","address":"[^"]*:(\d+)"', self.log()[earlier:])

        self.port = int(wait_until(find_port, "rvgd to listen")[1])

    def stop(self) -> int:
        self.process.terminate()
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.kill()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def restart(self) -> None:
        assert self.stop() == 0, self.log()[-6000:]
        self.start()

    def call(self, method: str, route: str, body: Any = None,
             headers: dict[str, str] | None = None) -> Answer:
        """Each call has a connection of its own, so threads may share a daemon."""
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        with contextlib.closing(connection):
            connection.request(method, route, body, headers or {})
            reply = connection.getresponse()
            data = reply.read()
        is_json = data and "json" in reply.getheader("Content-Type", "")
        answer = Answer(reply.status, reply.headers, data, json.loads(data) if is_json else None)
        check_answer(method, route, answer.status, answer.headers, answer.json if is_json else data)
        return answer

    def put(self, name: str, environment: Json) -> Answer:
        answer = self.call("PUT", f"/environments/{name}", environment)
        assert answer.status in (200, 201), answer.body
        return answer

    def plan(self, name: str, **fields: Any) -> Answer:
        return self.call("POST", "/plan", {"environment": name, **fields})

    def graphs(self, name: str) -> list[Json]:
        return list(self.call("GET", f"/environments/{name}/graphs").json["graphs"])

    def metric(self, sample: str) -> float:
        """The value of one line of /metrics; 0 if there is none."""
        lines = self.call("GET", "/metrics").body.decode().splitlines()
        return float(dict(line.rsplit(" ", 1) for line in lines).get(sample, 0))

    def log(self) -> str:
        return (self.folder / "log").read_text()

    def events(self, name: str) -> list[Json]:
        whole_lines = self.log().split("\n")[:-1]
        return [event for event in map(json.loads, whole_lines) if event["event"] == name]
