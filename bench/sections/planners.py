"""Length against CPU time, for rvgd and for each of OMPL's planners."""
from statistics import median

from bench import plots
from bench.context import Bench, progress
from bench.problems import Problem
from bench.report import Report, figure, mean, table
from bench.sections.speed import cold_ms
from support.oracle import Json

PLANNERS = {"RRTConnectRestarts": "RRTConnect, restarted", "RRTstar": "RRT*", "BITstar": "BIT*"}
SECONDS = (0.01, 0.1, 1)
SETTINGS: dict[str, Json] = {"unrefined": {"refine": False}, "defaults": {},
                             "resolution 72": {"resolution": 72}}

# (planner, setting) -> (ms, length)
Points = dict[tuple[str, str], tuple[float, float | None]]


def measure(bench: Bench, problem: Problem) -> Points:
    points: Points = {}
    with bench.daemon() as daemon:
        daemon.load(problem.environment)
        for setting, options in SETTINGS.items():
            length = daemon.solve(problem.query, **options)["length"]
            daemon.finish_work()
            points["rvgd, warm", setting] = daemon.warm_ms(problem.query, 9, **options), length
    with bench.daemon() as daemon:
        points["rvgd, cold", "defaults"] = (cold_ms(daemon, problem, refine=True),
                                            points["rvgd, warm", "defaults"][1])
    points["RRTConnect", "simplified"] = bench.ompl.first_path(problem, 0.25, bench.size(41, 41, 3))
    for planner, label in PLANNERS.items():
        for seconds in SECONDS[:bench.size(None, None, 1)]:
            points[label, f"{seconds:g} s"] = (1e3 * seconds,
                                               bench.ompl.cost(problem, planner, seconds))
    return points


def run(bench: Bench) -> Report:
    report, panels, head = Report(), [], ["Planner", "Setting"]
    rows: dict[tuple[str, str], list[str]] = {}
    for family, problems in bench.families().items():
        maps = [measure(bench, problem) for problem in progress(family, problems)]
        panel = plots.Panel(family, "CPU ms", "mean length", {})
        for key in maps[0]:
            cost, length = median(m[key][0] for m in maps), mean(m[key][1] for m in maps)
            panel.lines.setdefault(key[0], []).append((cost, length))
            rows.setdefault(key, []).extend([figure(cost), figure(length, 4)])
        panels.append(panel)
        head += [f"{len(problems)} {family} maps: ms", "Length"]
    report.blocks.append(table(head, [[*key, *cells] for key, cells in rows.items()]))
    plots.draw(bench.out / "plots/planners.svg", panels)
    report.plot("planners.svg", "Mean length against CPU time, for each planner")
    return report
