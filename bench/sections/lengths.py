"""Path lengths: at the defaults, with `anytime`, and between random poses beside OMPL."""
import math
from statistics import median
from typing import Any

from bench.context import Bench, progress
from bench.meter import Meter
from bench.problems import Problem
from bench.report import Report, excess_percent, mean
from support.oracle import Checker, Json

# What OMPL reaches in 10 s on the paper's maps. Generated maps have no known lengths.
PAPER_MEAN_LENGTH = {"simple": 38.37, "hard": 37.51}


def peer_length(bench: Bench, problem: Problem) -> float | None:
    lengths = [bench.ompl.length(problem, planner, 4)
               for planner in ("RRTstar", "RRTConnectRestarts")]
    return min((length for length in lengths if length is not None), default=None)


def checked(report: Report, daemon: Meter, problem: Problem, **options: Any) -> Json:
    answer = daemon.solve(problem.query, **options)
    if "path" in answer:
        if fault := Checker(problem.environment, problem.query["robot"]).fault(answer["path"]):
            report.faults.append(f"{problem.name} {problem.query} {options}: {fault}")
    return answer


def run(bench: Bench) -> Report:
    report, ratios, missed, details = Report(), [], 0, []
    for family, problems in bench.families().items():
        defaults, finest, excess = [], [], []
        for problem in progress(family, problems):
            with bench.daemon() as daemon:
                daemon.load(problem.environment)
                defaults.append(checked(report, daemon, problem))
                finest.append(checked(report, daemon, problem, anytime=True, max_resolution=288))
                if problem.known_length:
                    over = 100 * (finest[-1]["length"] / problem.known_length - 1)
                    excess.append(math.inf if math.isnan(over) else over)
                details.append(f"{problem.name}\tdefaults {defaults[-1]['length']:.4f}\tanytime "
                               f"{finest[-1]['length']:.4f}\tknown {problem.known_length}\n")
                for posed in problem.with_random_poses(3)[:bench.size(3, 1)]:
                    ours, theirs = checked(report, daemon, posed), peer_length(bench, posed)
                    details.append(f"{problem.name}\trandom {ours['length']:.4f}\tOMPL {theirs}"
                                   f"\t{posed.query}\n")
                    if theirs and "path" in ours:
                        ratios.append(ours["length"] / theirs)
                    missed += theirs is not None and "path" not in ours
        report.target(f"{family}: mean length at the defaults", mean(a["length"] for a in defaults),
                      digits=5, most=PAPER_MEAN_LENGTH.get(family) if len(excess) == 10 else None)
        report.target(f"{family}: median time of refining, by the wall clock",
                      median([a["timing"]["refine_ms"] for a in defaults if "path" in a]
                             or [math.nan]), "ms")
        report.target(f"{family}: mean length with `anytime` to 288",
                      mean(a["length"] for a in finest), digits=5)
        if excess:
            report.target(f"{family}: the same, worst map over its best known length",
                          max(excess), "%", most=0.5)
    report.target(f"{len(ratios)} random queries: geometric mean over OMPL's length after 4 s",
                  excess_percent(ratios), "%", most=0.2)
    report.target("Random queries that only OMPL solves, at the defaults", missed)
    (bench.out / "lengths.tsv").write_text("".join(details))
    return report
