"""Import and first plan on each published map, in the daemon's CPU time: `make bench-import`."""
import math
import statistics
import sys

from bench.context import progress
from bench.meter import NAME, Meter
from bench.report import table
from support.importing import multipart
from support.occupancy import joinable_poses
from support.oracle import Checker
from support.published_maps import PUBLISHED, ROBOTS

QUERIES = 20


def measure(binary: str, name: str, robot: str) -> tuple[float, float, list[float], int]:
    """The ms of the import, the first plan and the later ones, and the count of true paths."""
    body, headers = multipart(PUBLISHED[name].parts(robot))
    with Meter(binary=binary) as daemon:
        route = f"/environments/{NAME}"
        import_ms, (status, answer) = daemon.cost_ms(
            lambda: daemon.call("PUT", route, body, headers))
        if status != 201:
            raise RuntimeError(f"{name}: {answer}")
        environment = daemon.call("GET", route)[1]
        checker = Checker(environment)
        radius = max(math.hypot(*point) for point in environment["robots"]["robot"]["footprint"])
        plans = [daemon.cost_ms(lambda: daemon.solve({"start": start, "goal": goal}))
                 for start, goal in joinable_poses(environment, radius, 0.001, QUERIES)]
    solved = sum("path" in plan and not checker.fault(plan["path"]) for _, plan in plans)
    return import_ms, plans[0][0], [ms for ms, _ in plans[1:]], solved


def main(binary: str) -> int:
    rows: list[list[object]] = []
    for name in progress("maps", PUBLISHED):
        imports, firsts, laters, solved = zip(*(measure(binary, name, robot) for robot in ROBOTS))
        rows.append([name, max(imports), *firsts, statistics.median(sum(laters, [])), sum(solved)])
    total = QUERIES * len(ROBOTS)
    print(table(["Map", "Import", *(f"First plan, {robot}" for robot in ROBOTS), "Later plans",
                 f"True paths of {total}"], rows))
    return any(row[-1] != total for row in rows)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
