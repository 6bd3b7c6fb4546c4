"""Awkward robots in random clutter: is each path that OMPL finds found, and as short?"""
import concurrent.futures
import functools
import json
import pathlib
import shutil
from typing import NamedTuple

from shapely.geometry import Polygon

from bench.context import Bench, progress
from bench.meter import PATIENT
from bench.ompl import Ompl
from bench.problems import SUFFIX, Problem
from bench.report import Report, mean, table
from support.clutter import MARGIN, ROBOTS, world
from support.oracle import Checker
from support.service import Client

OPTIONS = {"max_resolution": 288}
PEER_SECONDS = 0.25
MUCH_LONGER = 1.05  # such a world is saved, though only the mean is judged


class Outcome(NamedTuple):
    robot: str
    ours: float | None
    fatter: float | None  # OMPL's length for the fatter robot
    theirs: float | None  # OMPL's best for either robot
    verdict: str


def peer_lengths(ompl: Ompl, problem: Problem) -> tuple[float | None, float | None]:
    outline = Polygon(problem.footprint).buffer(MARGIN, resolution=2).exterior.coords[:-1]
    robots = {problem.query["robot"]: {"footprint": [[round(x, 6), round(y, 6)]
                                                     for x, y in outline]}}
    fattened = Problem(problem.name, {**problem.environment, "robots": robots}, problem.query)
    fatter, same = (ompl.length(p, "RRTConnectRestarts", PEER_SECONDS) for p in (fattened, problem))
    return fatter, min((length for length in (fatter, same) if length), default=None)


def trial(ompl: Ompl, port: int, folder: pathlib.Path, seed: int) -> Outcome:
    problem, client = Problem(f"clutter-{seed}", *world(seed)), Client(port)
    fatter, theirs = peer_lengths(ompl, problem)
    client.put(problem.name, problem.environment)
    status, answer = client.plan(problem.name, problem.query, **OPTIONS, **PATIENT)
    client.call("DELETE", f"/environments/{problem.name}")
    ours, verdict = answer.get("length"), ""
    if status != 200:
        verdict = "error" if answer["code"] != "no_path" else "missed" if fatter else ""
    elif Checker(problem.environment).fault(answer["path"]):
        verdict = "collides"
    elif theirs and ours > MUCH_LONGER * theirs:
        verdict = "longer"
    if verdict:
        known = {"known_cost": theirs, "slack": MUCH_LONGER} if theirs else {}
        stem = folder / f"{verdict}-{seed}"
        stem.with_suffix(".json").write_text(json.dumps(problem.environment))
        stem.with_suffix(SUFFIX).write_text(
            json.dumps({"queries": [{**problem.query, **OPTIONS, **known}]}))
    return Outcome(problem.query["robot"], ours, fatter, theirs, verdict)


def excess(outcomes: list[Outcome]) -> float:
    """By how many percent rvgd's paths are longer, on average, where both have one."""
    return mean([100 * (o.ours / o.theirs - 1) for o in outcomes if o.ours and o.theirs] or [None])


def run(bench: Bench) -> Report:
    report, folder = Report(), bench.out / "clutter"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with bench.daemon("--build-threads", "2", "--memory-mb", "512", "--store-mb", "64") as daemon:
        with concurrent.futures.ProcessPoolExecutor() as pool:
            trials = pool.map(functools.partial(trial, bench.ompl, daemon.port, folder),
                              bench.seeds)
            outcomes = list(progress("worlds", trials, len(bench.seeds)))
    for verdict, what in (("collides", "Paths that collide"), ("error", "Errors"),
                          ("missed", "Worlds with no path, where OMPL has one for a fatter robot")):
        count = sum(o.verdict == verdict for o in outcomes)
        report.target(what, count, most=0)
        if count:
            report.faults.append(f"{what}: see {folder}/{verdict}-*")
    report.target("Mean length over OMPL's", excess(outcomes), "%", most=1)
    groups = {robot: [o for o in outcomes if o.robot == robot] for robot in ROBOTS}
    report.blocks.append(table(
        ["Robot", "Worlds", "rvgd solves", "OMPL solves", "OMPL, fatter robot", "Only OMPL solves",
         "Mean excess, %", "Over 5 % longer"],
        [[robot, len(group), sum(bool(o.ours) for o in group), sum(bool(o.theirs) for o in group),
          sum(bool(o.fatter) for o in group), sum(bool(o.theirs and not o.ours) for o in group),
          excess(group), sum(o.verdict == "longer" for o in group)]
         for robot, group in {**groups, "all": outcomes}.items()]))
    return report
