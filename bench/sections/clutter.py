"""Awkward robots in random clutter: is each path that OMPL finds found, and as cheap?"""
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
from bench.problems import FREE_REVERSING, SUFFIX, Problem
from bench.report import Report, mean, table
from support.clutter import DRIVES, MARGIN, ROBOTS, world
from support.oracle import Checker
from support.service import Client

HOLONOMIC_OPTIONS = {"max_resolution": 288}
HOLONOMIC_SECONDS = 0.25
MUCH_LONGER = 1.05  # such a world is counted and saved, but does not fail the run


class Outcome(NamedTuple):
    group: str  # the robot if it is holonomic, and otherwise its drive
    ours: float | None
    theirs: float | None
    verdict: str


def peer_lengths(ompl: Ompl, problem: Problem) -> tuple[float | None, float | None]:
    """OMPL's length for a robot that is a little fatter, and its best for either."""
    outline = Polygon(problem.robot["footprint"]).buffer(MARGIN, resolution=2).exterior.coords[:-1]
    robots = {problem.query["robot"]: {"footprint": [[round(x, 6), round(y, 6)]
                                                     for x, y in outline]}}
    fattened = Problem(problem.name, {**problem.environment, "robots": robots}, problem.query)
    fatter, same = (ompl.cost(p, "RRTConnectRestarts", HOLONOMIC_SECONDS)
                    for p in (fattened, problem))
    return fatter, min((length for length in (fatter, same) if length), default=None)


def trial(ompl: Ompl, port: int, folder: pathlib.Path, driven_seconds: float,
          case: tuple[int, str | None]) -> Outcome:
    (seed, drive), client = case, Client(port)
    environment, query = world(seed, drive)
    problem = Problem(f"{drive or 'holonomic'}-{seed}", environment,
                      {**query, **(FREE_REVERSING if drive else HOLONOMIC_OPTIONS)})
    if drive:
        must_find = theirs = ompl.cost(problem, "RRTConnectRestarts", driven_seconds)
    else:
        must_find, theirs = peer_lengths(ompl, problem)
    client.put(problem.name, problem.environment)
    status, answer = client.plan(problem.name, problem.query, **PATIENT)
    client.call("DELETE", f"/environments/{problem.name}")
    ours, verdict = answer.get("length"), ""
    if status != 200:
        verdict = "error" if answer["code"] != "no_path" else "missed" if must_find else ""
    elif Checker(problem.environment).fault(answer["path"]):
        verdict = "wrong"
    elif theirs and ours > MUCH_LONGER * theirs:
        verdict = "longer"
    if verdict:
        known = {"known_cost": theirs, "slack": MUCH_LONGER} if theirs else {}
        stem = folder / f"{verdict}-{problem.name}"
        stem.with_suffix(".json").write_text(json.dumps(problem.environment))
        stem.with_suffix(SUFFIX).write_text(
            json.dumps({"queries": [{**problem.query, **known}]}))
    return Outcome(drive or problem.query["robot"], ours, theirs, verdict)


def excess(outcomes: list[Outcome]) -> float:
    """By how many percent rvgd's paths are longer, on average, where both have one."""
    return mean([100 * (o.ours / o.theirs - 1) for o in outcomes if o.ours and o.theirs])


def run(bench: Bench) -> Report:
    report, folder = Report(), bench.out / "clutter"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    seeds, seconds = bench.worlds or range(bench.size(2000, 48, 2)), bench.size(4, 0.5, 0.1)
    cases: list[tuple[int, str | None]] = [(seed, None) for seed in seeds]
    # The robot follows the seed, so this gives each robot each drive.
    cases += [(seed, list(DRIVES)[seed // len(ROBOTS) % len(DRIVES)]) for seed in seeds]
    with bench.daemon("--build-threads", "2", "--store-mb", "64") as daemon:
        with concurrent.futures.ProcessPoolExecutor() as pool:
            trials = pool.map(functools.partial(trial, bench.ompl, daemon.port, folder, seconds),
                              cases)
            outcomes = list(progress("worlds", trials, len(cases)))
    for verdict, what in (("wrong", "Paths that collide or cannot be driven"), ("error", "Errors"),
                          ("missed", "Worlds in which a path is missed")):
        count = sum(o.verdict == verdict for o in outcomes)
        report.add(what, count)
        if count:
            report.faults.append(f"{what}: see {folder}/{verdict}-*")
    report.add("OMPL's time for a driven robot", seconds, "s", digits=1)
    groups = {name: [o for o in outcomes if o.group == name] for name in (*ROBOTS, *DRIVES)}
    report.blocks.append(table(
        ["Robot or drive", "Worlds", "rvgd solves", "OMPL solves", "Only OMPL solves",
         "Mean length over OMPL's, %", "Over 5 % longer"],
        [[name, len(group), sum(bool(o.ours) for o in group), sum(bool(o.theirs) for o in group),
          sum(bool(o.theirs and not o.ours) for o in group), excess(group),
          sum(o.verdict == "longer" for o in group)] for name, group in groups.items() if group]))
    return report
