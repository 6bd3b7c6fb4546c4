"""A daemon whose work is measured in its own CPU time."""
import http.client
import json
import math
import pathlib
import re
import statistics
import time
from collections.abc import Callable
from typing import Any, TypeVar

from support.oracle import Json
from support.service import Service, plan_request

T = TypeVar("T")
NAME = "map"
PATIENT = {"timeout_ms": 280_000}
WRITES_PENDING = re.compile(rb"^rvgd_store_writes_pending [1-9]", re.MULTILINE)


class Meter(Service):
    def __enter__(self) -> "Meter":
        self.start()
        return self

    def wait_until_idle(self) -> None:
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

    def finish_work(self) -> float:
        """Waits for what outlives an answer, such as a write to the store. Returns CPU seconds."""
        while True:
            self.wait_until_idle()
            clock = self.cpu_seconds()
            if not WRITES_PENDING.search(self.call("GET", "/metrics")[1]):
                return clock
            time.sleep(0.25)

    def cost_ms(self, work: Callable[[], T], with_store: bool = True) -> tuple[float, T]:
        """The CPU time that work causes in the daemon, and its result.

        Without with_store, a write to the store that the daemon puts off is not counted.
        """
        self.finish_work()
        self.wait_until_idle()
        before = self.cpu_seconds()
        result = work()
        self.wait_until_idle()
        return 1e3 * ((self.finish_work() if with_store else self.cpu_seconds()) - before), result

    def load(self, environment: Json) -> None:
        self.put(NAME, environment)

    def solve(self, query: Json, **options: Any) -> Json:
        """The answer, with a length and cost of nan where there is no path. Other errors raise."""
        status, answer = self.plan(NAME, query, **PATIENT, **options)
        if status == 200:
            return dict(answer)
        if answer["code"] != "no_path":
            raise RuntimeError(f"rvgd answered {status} {answer} to {query} with {options}")
        return {"length": math.nan, "cost": math.nan}

    def first_plan_ms(self, query: Json, source: str = "built", **options: Any) -> float:
        """The CPU time of a plan whose graph must come from that source."""
        cost, answer = self.cost_ms(lambda: self.solve(query, **options))
        if answer.get("graph", source) != source:
            raise RuntimeError(f"wanted a graph that is '{source}', and got {answer}")
        return cost

    def matrix_ms(self, queries: list[Json]) -> float:
        """The CPU time of a matrix from all the queries' starts to all their goals."""
        options = {key: value for key, value in queries[0].items() if key not in ("start", "goal")}
        body: Json = {"environment": NAME, **options, **PATIENT,
                      "starts": [q["start"] for q in queries],
                      "goals": [q["goal"] for q in queries]}
        cost, (status, answer) = self.cost_ms(lambda: self.call("POST", "/matrix", body))
        if status != 200:
            raise RuntimeError(f"/matrix answered {status} {answer}")
        return cost

    def each_ms(self, queries: list[Json], **options: Any) -> list[float]:
        """The CPU time of each plan on a ready graph, over a kept connection."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        marks = []
        for query in queries[:1] + queries:  # the first only opens the connection
            connection.request("POST", "/plan",
                               json.dumps(plan_request(NAME, query, **PATIENT, **options)))
            reply = connection.getresponse()
            answer = reply.read()
            if reply.status != 200 and json.loads(answer)["code"] != "no_path":
                raise RuntimeError(f"rvgd answered {reply.status} {answer!r}")
            # The kernel adds a thread's time to the process's clock when the thread sleeps.
            time.sleep(0.0005)
            marks.append(self.cpu_seconds())
        connection.close()
        return [1e3 * (b - a) for a, b in zip(marks, marks[1:])]

    def warm_ms(self, query: Json, repeats: int, **options: Any) -> float:
        return statistics.median(self.each_ms([query] * repeats, **options))
