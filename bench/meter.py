"""A daemon whose work is measured in its own CPU time."""
import http.client
import json
import math
import pathlib
import statistics
import time
from collections.abc import Callable
from typing import Any, TypeVar

from support.oracle import Json
from support.service import Service, plan_request

T = TypeVar("T")
NAME = "map"
PATIENT = {"timeout_ms": 280_000}


class Meter(Service):
    def __enter__(self) -> "Meter":
        self.start()
        return self

    def settle(self) -> None:
        """Waits for work that outlives an answer, such as the write to the store."""
        def busy() -> bool:
            try:
                states = [stat.read_text().rpartition(")")[2].split()[0] for stat in
                          pathlib.Path(f"/proc/{self.process.pid}/task").glob("*/stat")]
            except OSError:  # a thread has just ended
                return True
            return "R" in states or "D" in states

        while True:
            before = self.cpu_seconds()
            time.sleep(0.01)
            if not busy() and self.cpu_seconds() - before < 1e-3:
                return

    def cost_ms(self, work: Callable[[], T]) -> tuple[float, T]:
        """The CPU time that work causes in the daemon, and its result."""
        self.settle()
        before = self.cpu_seconds()
        result = work()
        self.settle()
        return 1e3 * (self.cpu_seconds() - before), result

    def load(self, environment: Json) -> None:
        self.put(NAME, environment)

    def solve(self, query: Json, **options: Any) -> Json:
        """The answer, with a length of nan where there is no path. Any other error raises."""
        status, answer = self.plan(NAME, query, **PATIENT, **options)
        if status == 200:
            return dict(answer)
        if answer["code"] != "no_path":
            raise RuntimeError(f"rvgd answered {status} {answer} to {query} with {options}")
        return {"length": math.nan}

    def graph(self, query: Json, source: str = "built", **options: Any) -> float:
        """The CPU ms to get a graph from that source, by a plan that goes nowhere."""
        cost, answer = self.cost_ms(
            lambda: self.solve({**query, "goal": query["start"]}, refine=False, **options))
        if answer.get("graph") != source:
            raise RuntimeError(f"wanted a graph that is '{source}', and got {answer}")
        return cost

    def warm_ms(self, query: Json, repeats: int, **options: Any) -> float:
        """The median CPU time of one plan on a ready graph, over a kept connection."""
        body = json.dumps(plan_request(NAME, query, **options)).encode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        marks = []
        for _ in range(repeats + 1):
            connection.request("POST", "/plan", body)
            reply = connection.getresponse()
            answer = reply.read()
            if reply.status != 200 and json.loads(answer)["code"] != "no_path":
                raise RuntimeError(f"rvgd answered {reply.status} {answer!r}")
            # The kernel adds a thread's time to the process's clock when the thread sleeps.
            time.sleep(0.0005)
            marks.append(self.cpu_seconds())
        connection.close()
        return 1e3 * statistics.median(b - a for a, b in zip(marks, marks[1:]))
