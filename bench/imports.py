"""Import and first plan on each published map, in the daemon's CPU time: `make bench-import`."""
import math
import statistics
import sys

from bench.meter import NAME, Meter
from bench.report import table
from support.importing import multipart
from support.occupancy import joinable_poses
from support.oracle import Checker
from support.published_maps import PUBLISHED, ROBOTS

QUERIES = 40


def measure(binary: str, name: str, robot: str) -> list[object]:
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
    return [name, robot, import_ms, plans[0][0], statistics.median(ms for ms, _ in plans[1:]),
            solved]


def main(binary: str) -> int:
    rows = []
    for name in PUBLISHED:
        print(name, file=sys.stderr, flush=True)
        rows += [measure(binary, name, robot) for robot in ROBOTS]
    print(table(["Map", "Robot", "Import, ms", "First plan, ms", "Later plans, ms",
                 f"True paths of {QUERIES}"], rows))
    return any(row[-1] != QUERIES for row in rows)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
