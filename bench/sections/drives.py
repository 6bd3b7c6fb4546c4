"""Differential and steered robots in a hall, beside OMPL."""
import concurrent.futures

from bench.context import Bench, progress
from bench.meter import Meter
from bench.problems import FREE_REVERSING, Problem
from bench.report import Report, excess_percent, mean, median, percentile, table
from support.oracle import Checker, Json
from support.warehouse import VEHICLES, warehouse

FIRST_PATH_SECONDS = 2
BEST_PATH_SECONDS = 4
KINDS = {"amr": "differential", "forklift": "steered", "tugger": "steered, forward only"}


def solve_all(report: Report, daemon: Meter, checker: Checker, queries: list[Json]) -> list[Json]:
    answers = [daemon.solve(query) for query in queries]
    report.faults += [f"{query}: {fault}" for query, answer in zip(queries, answers)
                      if "path" in answer and (fault := checker.fault(answer["path"]))]
    return answers


def against_ompl(bench: Bench, report: Report, daemon: Meter, checker: Checker,
                 problems: list[Problem]) -> list[object]:
    robot = problems[0].query["robot"]
    ours = solve_all(report, daemon, checker, [{**p.query, **FREE_REVERSING} for p in problems])
    solved = [problem for problem, answer in zip(problems, ours) if "path" in answer]
    our_ms = median(daemon.each_ms([problem.query for problem in solved]))
    peer_ms = median(bench.ompl.first_path(problem, FIRST_PATH_SECONDS, bench.size(5, 1, 1))[0]
                     for problem in progress(robot, solved))
    seconds = bench.size(BEST_PATH_SECONDS, BEST_PATH_SECONDS, 0.2)
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        best = list(pool.map(lambda p: bench.ompl.cost(p, "RRTConnectRestarts", seconds),
                             problems[:bench.size(None, 4, 1)]))
    pairs = [(answer, theirs) for answer, theirs in zip(ours, best) if theirs]
    report.headline(f"Plan in a hall: {KINDS[robot]}", "ms", our_ms, ompl=peer_ms)
    return [f"`{robot}`", len(solved), our_ms, peer_ms, our_ms / peer_ms, len(best),
            sum("path" not in answer for answer, _ in pairs),
            excess_percent([a["cost"] / theirs for a, theirs in pairs if "path" in a])]


def alone(bench: Bench, report: Report, daemon: Meter, checker: Checker,
          queries: list[Json]) -> list[object]:
    first_ms = daemon.first_plan_ms(queries[0])
    answers = [a for a in solve_all(report, daemon, checker, queries) if "path" in a]
    plans = daemon.each_ms(queries)
    return [f"{len(answers)} of {len(queries)}", first_ms, median(plans), percentile(plans, 99),
            mean(answer["cusps"] for answer in answers),
            daemon.matrix_ms(queries[:bench.size(10, 5, 2)])]


def run(bench: Bench) -> Report:
    report, own_rows, peer_rows = Report(), [], []
    cases = [*((1, robot) for robot in VEHICLES), (bench.size(10, 10, 2), "amr")]
    if bench.setting == "full":
        cases.append((10, "forklift"))
    for halls, robot in progress("vehicles", cases):
        count = bench.size(100, 40 if halls == 1 else 20, 2)
        environment, queries = warehouse(halls, count=count, robot=robot, driven=True)
        checker = Checker(environment, robot)
        with bench.daemon() as daemon:
            daemon.load(environment)
            own_rows.append([halls, f"`{robot}`", *alone(bench, report, daemon, checker, queries)])
            if halls == 1:
                problems = [Problem(robot, environment, query) for query in queries[:20]]
                peer_rows.append(against_ompl(bench, report, daemon, checker, problems))
    side = bench.size(10, 5, 2)
    report.blocks += [
        table(["Halls", "Robot", "Solved", "First plan, ms", "Median plan, ms",
               "99th percentile, ms", "Cusps a trip", f"Matrix of {side} by {side}, ms"], own_rows),
        table(["Robot", "Queries timed", "rvgd, ms", "RRTConnect, ms", "Ratio", "Queries costed",
               "Only OMPL solves", "Cost over OMPL's best, %"], peer_rows)]
    return report
