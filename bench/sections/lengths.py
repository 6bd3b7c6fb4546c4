"""Path lengths: at the defaults, with `anytime`, and between random poses beside OMPL."""
import math
from typing import Any

from bench.context import Bench, progress
from bench.meter import Meter
from bench.problems import Problem
from bench.report import Report, excess_percent, mean
from support.oracle import Checker, Json


def peer_length(bench: Bench, problem: Problem, seconds: float) -> float | None:
    lengths = [bench.ompl.cost(problem, planner, seconds)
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
    seconds, most = bench.size(4, 1, 0.1), bench.size(288, 288, 36)
    for family, problems in bench.families().items():
        defaults, finest, excess = [], [], []
        for problem in progress(family, problems):
            with bench.daemon() as daemon:
                daemon.load(problem.environment)
                defaults.append(checked(report, daemon, problem))
                finest.append(checked(report, daemon, problem, anytime=True, max_resolution=most))
                if problem.known_length:
                    over = 100 * (finest[-1]["length"] / problem.known_length - 1)
                    excess.append(math.inf if math.isnan(over) else over)
                details.append(f"{problem.name}\tdefaults {defaults[-1]['length']:.4f}\tanytime "
                               f"{finest[-1]['length']:.4f}\tknown {problem.known_length}\n")
                for posed in problem.with_random_poses(3)[:bench.size(3, 1, 1)]:
                    ours = checked(report, daemon, posed)
                    theirs = peer_length(bench, posed, seconds)
                    details.append(f"{problem.name}\trandom {ours['length']:.4f}\tOMPL {theirs}"
                                   f"\t{posed.query}\n")
                    if theirs and "path" in ours:
                        ratios.append(ours["length"] / theirs)
                    missed += theirs is not None and "path" not in ours
        maps = f"{len(problems)} {family} maps"
        report.add(f"{maps}: mean length at the defaults", mean(a["length"] for a in defaults),
                   digits=5)
        report.add(f"{maps}: with `anytime` to {most}", mean(a["length"] for a in finest), digits=5)
        if excess:
            report.add(f"{maps}: the same, worst map over its best known length", max(excess), "%")
    report.add(f"{len(ratios)} random queries: geometric mean over OMPL's length after {seconds} s",
               excess_percent(ratios), "%")
    report.add("Random queries that only OMPL solves, at the defaults", missed)
    (bench.out / "lengths.tsv").write_text("".join(details))
    return report
