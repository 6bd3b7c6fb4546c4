"""A fleet manager's calls on one hall: obstacles for one request, and a matrix."""
import math
import random
from statistics import median

from bench.context import Bench, progress
from bench.meter import NAME, PATIENT
from bench.report import Report
from support.oracle import Json, Pose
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
    environment, queries = warehouse(count=50)
    matrix: Json = {"environment": NAME, "robot": "amr", "beta": 0.5, **PATIENT,
                    "starts": [q["start"] for q in queries], "goals": [q["goal"] for q in queries]}
    plain, blocked = [], []
    with bench.daemon() as daemon:
        daemon.load(environment)
        daemon.graph(queries[0])
        for query in progress("obstacles", queries[:bench.size(50, 15)]):
            answer = daemon.solve(query)
            if answer["length"] > 10:
                plain.append(daemon.warm_ms(query, 3))
                blocked.append(daemon.warm_ms(query, 3, obstacles=pallets(rng, answer["path"])))
        matrix_ms, (status, answer) = daemon.cost_ms(lambda: daemon.call("POST", "/matrix", matrix))
    if status != 200:
        raise RuntimeError(f"/matrix answered {status} {answer}")
    report.target("Median plan round ten extra obstacles", median(blocked), "ms")
    report.target("The same, over the plan without them", median(blocked) / median(plain), "×",
                  most=5)
    report.target("Matrix of 50 by 50", matrix_ms / 1e3, "s", most=3)
    return report
