"""The real daemon, for tests: every answer is checked against openapi.yaml."""
import json
import os
import pathlib
import re
from typing import Any

from support.contract import check_answer
from support.oracle import Json
from support.process import Process
from support.service import ROOT
from support.wire import Answer, send

RVGD = pathlib.Path(os.environ.get("RVGD", ROOT / "build/rvgd"))
SANITIZED = os.environ.get("RVGD_VARIANT") in ("asan", "tsan")


class Daemon(Process):
    """Runs for the length of a `with` block, and must then exit cleanly on SIGTERM."""

    def __init__(self, folder: pathlib.Path, *flags: object, **options: Any) -> None:
        super().__init__(RVGD, folder, flags, **options)

    def __enter__(self) -> "Daemon":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self.process.returncode is None:
            assert self.stop() == 0, self.log_tail()
        fault = re.search("Sanitizer|runtime error:|check_failed", self.log.read_text())
        assert not fault, fault.string[max(fault.start() - 300, 0):][:6000]

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def restart(self) -> None:
        assert self.stop() == 0, self.log_tail()
        self.start()

    def call(self, method: str, route: str, body: Any = None,
             headers: dict[str, str] | None = None) -> Answer:
        """Each call has a connection of its own, so threads may share a daemon."""
        answer = send(self.port, method, route, body, headers or {})
        check_answer(method, route, answer.status, answer.headers, answer.content)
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

    def events(self, name: str) -> list[Json]:
        whole_lines = self.log.read_text().split("\n")[:-1]
        return [event for event in map(json.loads, whole_lines) if event["event"] == name]
