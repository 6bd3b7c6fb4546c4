"""Cold and warm plans, beside RRTConnect in the same run."""
from statistics import median

from bench.context import Bench, progress
from bench.problems import Problem
from bench.report import Report

COLD_MS = {"simple": 12, "hard": 156}


def first_plan_ms(bench: Bench, problem: Problem, refine: bool = False) -> float:
    """From an empty daemon to a stored graph and an answer, the map's upload included."""
    with bench.daemon() as daemon:
        def upload_and_plan() -> None:
            daemon.load(problem.environment)
            daemon.solve(problem.query, refine=refine)
        return daemon.cost_ms(upload_and_plan)[0]


def rrt_connect_ms(bench: Bench, problem: Problem) -> float:
    runs = bench.ompl.run(problem, "RRTConnect", 0.25, bench.size(41, 11))
    return 1e3 * median(float(run["cpu_s"]) for run in runs)


def run(bench: Bench) -> Report:
    report, repeats = Report(), bench.size(30, 10)
    for family, problems in bench.families().items():
        rows = []
        for problem in progress(family, problems):
            cold = median(first_plan_ms(bench, problem) for _ in range(bench.size(3, 1)))
            with bench.daemon() as daemon:
                daemon.load(problem.environment)
                daemon.graph(problem.query)
                rows.append((cold, daemon.warm_ms(problem.query, repeats, refine=False),
                             daemon.warm_ms(problem.query, repeats),
                             rrt_connect_ms(bench, problem)))
        cold, plain, refined, peer = (median(column) for column in zip(*rows))
        report.target(f"{family}: first plan on a cold map, unrefined", cold, "ms",
                      most=COLD_MS.get(family))
        report.target(f"{family}: RRTConnect and its simplifier", peer, "ms")
        for kind, cost, bound in (("unrefined", plain, 3), ("refined", refined, 15)):
            report.target(f"{family}: warm plan, {kind}", cost, "ms")
            report.target(f"{family}: the same, over RRTConnect", cost / peer, "×", most=bound)
    return report
