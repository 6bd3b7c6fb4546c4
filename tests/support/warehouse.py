"""Synthetic warehouses of any size, with random queries.

One hall is 100 m x 60 m with about 2,000 obstacle vertices: racks, columns, a conveyor
and an open staging area with pallets at any angle. Halls join through 4 m doors.
"""
import copy
import math
import random
from collections.abc import Iterator

from support.oracle import Json
from support.shapes import Ring, block, free_poses, rectangle

ROBOTS = {
    "amr": [[-0.6, -0.4], [0.6, -0.4], [0.6, 0.4], [-0.6, 0.4]],
    "forklift": [[-0.5, -0.5], [1.0, -0.5], [1.0, -0.3], [2.1, -0.3],
                 [2.1, 0.3], [1.0, 0.3], [1.0, 0.5], [-0.5, 0.5]],
}
# The same robots with drives, and a tugger.
VEHICLES: dict[str, Json] = {
    "amr": {"footprint": ROBOTS["amr"], "drive": {"type": "differential", "reverse": False}},
    "forklift": {"footprint": ROBOTS["forklift"],
                 "drive": {"type": "steered", "turning_radius": 1.0}},
    "tugger": {"footprint": [[-0.3, -0.4], [1.4, -0.4], [1.4, 0.4], [-0.3, 0.4]],
               "drive": {"type": "steered", "turning_radius": 1.4, "reverse": False}},
}


def hall(rng: random.Random) -> Iterator[Ring]:
    for x in (4.5 + 5.3 * i for i in range(18)):
        for y0 in (24, 42):
            yield from (block(x, y0 + 2.75 * bay, 2.3, 2.75) for bay in range(6))
            for _ in range(2):
                yield block(x + rng.choice((-1.6, 1.6)), y0 + rng.uniform(0, 14), 0.8, 1.2)
    for x in range(10, 100, 10):
        yield from (block(x, y, 0.4, 0.4) for y in (8, 18))
    yield block(50, 12, 30, 1.0)
    for _ in range(180):
        yield block(rng.uniform(4, 96), rng.uniform(2, 19), 1.2, 0.8, rng.uniform(0, math.pi))
    for y, span in ((9, 18), (41, 38)):
        yield block(100, y, 0.3, span)
    for x, span in ((24, 48), (76, 48)):
        yield block(x, 60, span, 0.3)


def warehouse(halls: int = 1, seed: int = 1, count: int = 100, robot: str = "amr",
              driven: bool = False) -> tuple[Json, list[Json]]:
    """Return (environment, queries), with VEHICLES for robots if driven.

    Pallets may seal a pose off, or leave no room to drive out of it, so `no_path` can be right.
    """
    holonomic = {name: {"footprint": footprint} for name, footprint in ROBOTS.items()}
    rng = random.Random(seed)
    rows = max(r for r in range(1, math.isqrt(halls) + 1) if halls % r == 0)
    columns = halls // rows
    environment = {
        "boundary": rectangle(100 * columns, 60 * rows),
        "obstacles": [[[x + 100 * (i % columns), y + 60 * (i // columns)] for x, y in polygon]
                      for i in range(halls) for polygon in hall(rng)],
        "robots": copy.deepcopy(VEHICLES if driven else holonomic),
    }
    poses = free_poses(rng, environment, robot, 0.1, 2 * count) if count else []
    return environment, [{"robot": robot, "start": a, "goal": b, "beta": 0.5}
                         for a, b in zip(poses[::2], poses[1::2])]
