"""A hall with 40 zones, a preferred clearance and limits, beside the plain hall."""
from bench.context import Bench, progress
from bench.report import Report, median, percentile, table
from support.oracle import Json
from support.warehouse import warehouse
from support.zoning import hall_zones

LIMITS = {"speed": 1.5, "turn_rate": 1, "acceleration": 0.5}
PREFERRED = {"preferred_clearance": 0.5}


def measure(bench: Bench, environment: Json, queries: list[Json]) -> tuple[int, list[float]]:
    """How many queries have a path, and the time of each."""
    with bench.daemon() as daemon:
        daemon.load(environment)
        solved = sum("path" in daemon.solve(query) for query in queries)
        daemon.finish_work()
        return solved, daemon.each_ms(queries)


def run(bench: Bench) -> Report:
    report, rows = Report(), []
    cases = {"holonomic": ("amr", False), "differential": ("amr", True),
             "steered": ("forklift", True)}
    for drive, (robot, driven) in progress("drives", cases.items()):
        count = bench.size(100, 20 if driven else 100, 2)
        plain, queries = warehouse(count=count, robot=robot, driven=driven)
        ruled = {**plain, "zones": hall_zones(),
                 "robots": {robot: {**plain["robots"][robot], "limits": LIMITS}}}
        _, plain_ms = measure(bench, plain, queries)
        solved, ruled_ms = measure(bench, ruled, [{**query, **PREFERRED} for query in queries])
        rows.append([drive, f"{solved} of {count}", median(plain_ms), median(ruled_ms),
                     percentile(ruled_ms, 99), median(ruled_ms) / median(plain_ms)])
    report.blocks.append(table(
        ["Drive", "Solved", "Plain hall: median, ms", "With rules: median, ms",
         "99th percentile, ms", "Median over the plain hall's"], rows))
    return report
