"""Threads, throughput and latency under wrk. These alone are in wall-clock time."""
import concurrent.futures
import contextlib
import itertools
import json
import pathlib
import subprocess
import threading
import time
from typing import Any

from bench.context import Bench, progress
from bench.meter import NAME, PATIENT, Meter
from bench.report import Report, table
from support.oracle import Json
from support.service import plan_request
from support.warehouse import warehouse

SCRIPT = pathlib.Path(__file__).parents[1] / "wrk.lua"


def wrk(bench: Bench, daemon: Meter, queries: list[Json], connections: int,
        **options: Any) -> dict[str, float]:
    bodies = daemon.folder / "bodies"
    bodies.write_text("".join(json.dumps(plan_request(NAME, query, **options)) + "\n"
                              for query in queries))
    output = subprocess.check_output(
        ["wrk", "-t1", f"-c{connections}", f"-d{bench.size(5, 2, 1)}s", "--timeout=30s",
         f"--script={SCRIPT}", f"http://127.0.0.1:{daemon.port}/plan", "--", bodies], text=True)
    totals: dict[str, float] = json.loads(output.splitlines()[-1])
    if totals["errors"]:
        raise RuntimeError(f"requests failed under wrk: {totals}")
    return totals


def serve(daemon: Meter, environment: Json, queries: list[Json]) -> list[Json]:
    """Makes the graph ready, and returns the queries that have a path."""
    daemon.load(environment)
    solvable = [query for query in queries if "path" in daemon.solve(query)]
    daemon.finish_work()
    return solvable


def build_seconds(bench: Bench, daemons: int, threads: int, environment: Json,
                  query: Json) -> float:
    """How long so many daemons take to build the same graph, side by side."""
    with contextlib.ExitStack() as stack, concurrent.futures.ThreadPoolExecutor() as pool:
        running = [stack.enter_context(bench.daemon("--build-threads", str(threads)))
                   for _ in range(daemons)]
        for daemon in running:
            daemon.load(environment)
        began = time.perf_counter()
        list(pool.map(lambda d: d.solve(query, refine=False), running))
        seconds = time.perf_counter() - began
    return seconds


def during_builds(bench: Bench, daemon: Meter, queries: list[Json]) -> dict[str, float]:
    """One client's plans, while large graphs are built one after another."""
    large, (query,) = warehouse(bench.size(10, 4, 1), count=1)
    daemon.put("large", large)
    done = threading.Event()

    def build() -> None:
        for i in itertools.takewhile(lambda _: not done.is_set(), range(100)):
            status, answer = daemon.plan("large", query, refine=False, clearance=i / 1000,
                                         **PATIENT)
            if status != 200:
                raise RuntimeError(f"the large build failed: {answer}")

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        builder = pool.submit(build)
        try:
            return wrk(bench, daemon, queries, 1)
        finally:
            done.set()
            builder.result()


def run(bench: Bench) -> Report:
    report, rows = Report(), {}
    environment, queries = warehouse(count=bench.size(100, 100, 3))
    large, (query,) = warehouse(bench.size(4, 2, 1), count=1)
    builds = [[build_seconds(bench, daemons, threads, large, query)
               for daemons, threads in ((1, 1), (1, 2), (2, 1))]
              for _ in progress("builds", range(bench.size(3, 2, 1)))]
    one, two, apart = (min(column) for column in zip(*builds))
    for workers in progress("wrk", (1, 2)):
        with bench.daemon("--workers", str(workers), "--build-threads", "1") as daemon:
            queries = serve(daemon, environment, queries)
            rows[workers, 8, "refined"] = wrk(bench, daemon, queries, 8)
            if workers == 2:
                rows[2, 8, "unrefined"] = wrk(bench, daemon, queries, 8, refine=False)
                idle = rows[2, 1, "refined"] = wrk(bench, daemon, queries, 1)
                busy = rows[2, 1, "refined, during builds"] = during_builds(bench, daemon, queries)
    report.add("What two cores give here: two daemons' builds, over one's", 2 * one / apart, "×")
    report.add("A build on two threads, over one", one / two, "×")
    report.add("Plans per second on two workers, over one",
               rows[2, 8, "refined"]["per_second"] / rows[1, 8, "refined"]["per_second"], "×")
    report.add("99th percentile during large builds, over the idle one",
               busy["p99"] / idle["p99"], "×")
    report.blocks.append(table(
        ["Workers", "Connections", "Plans", "Per second", "Median, ms", "90th, ms", "99th, ms"],
        [[*key, *(row[field] for field in ("per_second", "p50", "p90", "p99"))]
         for key, row in rows.items()]))
    return report
