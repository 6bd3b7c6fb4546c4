"""Plans in one hall round obstacles that the request brings."""
import math
import random

from bench.context import Bench
from bench.report import Report, median, percentile
from support.oracle import Pose
from support.shapes import Ring, block
from support.warehouse import warehouse


def pallets(rng: random.Random, path: list[Pose]) -> list[Ring]:
    """Ten pallets: three dropped on the path, the others anywhere, and none on its ends."""
    steps = list(zip(path, path[1:]))
    lengths = [math.hypot(b["x"] - a["x"], b["y"] - a["y"]) for a, b in steps]
    dropped: list[Ring] = []
    while len(dropped) < 10:
        if len(dropped) < 3:
            (a, b), t = rng.choices(steps, lengths)[0], rng.random()
            x, y = (a[axis] + t * (b[axis] - a[axis]) for axis in "xy")
        else:
            x, y = rng.uniform(0, 100), rng.uniform(0, 60)
        if all(math.hypot(x - end["x"], y - end["y"]) > 2 for end in (path[0], path[-1])):
            dropped.append(block(x, y, 1.2, 0.8, rng.uniform(0, math.pi)))
    return dropped


def run(bench: Bench) -> Report:
    report, rng = Report(), random.Random(1)
    environment, queries = warehouse(count=bench.size(100, 40, 2))
    with bench.daemon() as daemon:
        daemon.load(environment)
        trips = [(query, answer["path"]) for query in queries
                 if (answer := daemon.solve(query))["length"] > 10]
        daemon.finish_work()
        plain = daemon.each_ms([query for query, _ in trips])
        blocked = daemon.each_ms([{**query, "obstacles": pallets(rng, path)}
                                  for query, path in trips])
    report.add("Median plan round ten extra obstacles", median(blocked), "ms")
    report.add("Its 99th percentile", percentile(blocked, 99), "ms")
    report.add("The median, over that without them", median(blocked) / median(plain), "×")
    return report
