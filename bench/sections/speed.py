"""Cold and warm plans on the simple and hard maps, beside the release and RRTConnect."""
from typing import NamedTuple

from bench.context import Bench, progress
from bench.meter import Meter
from bench.problems import Problem
from bench.report import Report, figure, mean, median, table


class Figures(NamedTuple):
    cold_ms: float
    unrefined_ms: float
    refined_ms: float
    length: float


def cold_ms(daemon: Meter, problem: Problem, refine: bool) -> float:
    """From an empty daemon to a stored graph and an answer, the map's upload included."""
    def upload_and_plan() -> None:
        daemon.load(problem.environment)
        daemon.solve(problem.query, refine=refine)
    return daemon.cost_ms(upload_and_plan)[0]


def measure(daemon: Meter, problem: Problem, repeats: int) -> Figures:
    return Figures(cold_ms(daemon, problem, refine=False),
                   daemon.warm_ms(problem.query, repeats, refine=False),
                   daemon.warm_ms(problem.query, repeats), daemon.solve(problem.query)["length"])


def summary(maps: list[Figures]) -> Figures:
    *times, lengths = zip(*maps)
    return Figures._make([*map(median, times), mean(lengths)])


def run(bench: Bench) -> Report:
    report, rows, repeats = Report(), [], bench.size(30, 10, 2)
    for family, problems in bench.families(quick=None).items():
        pairs, peers = [], []
        for problem in progress(family, problems):
            pairs.append([measure(daemon, problem, repeats) for daemon in bench.both()])
            peers.append(bench.ompl.first_path(problem, 0.25, bench.size(41, 41, 3)))
        before, now = (summary(list(maps)) for maps in zip(*pairs))
        peer_ms, peer_length = median(ms for ms, _ in peers), mean(cost for _, cost in peers)
        rows += [[family, name, *row[:3], row.unrefined_ms / peer_ms, row.refined_ms / peer_ms,
                  figure(row.length, 5)]
                 for name, row in (("Today", now), ("Release 0.1.0", before))]
        rows.append([family, "RRTConnect", "", "", peer_ms, "", "", figure(peer_length, 5)])
        report.headline(f"Plan on a {family} map", "ms", now.refined_ms, before.refined_ms, peer_ms)
        report.headline("Its mean length", "", now.length, before.length, peer_length, digits=4)
    report.blocks.append(table(
        ["Maps", "Planner", "Cold, ms", "Warm and unrefined, ms", "Warm, ms",
         "Unrefined over RRTConnect", "Warm over RRTConnect", "Mean length"], rows))
    return report
