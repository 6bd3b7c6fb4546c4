"""Seeded rooms full of random clutter, each with one awkward robot and one query."""
import itertools
import math
import random
from collections.abc import Callable

from support.oracle import Json
from support.shapes import Ring, block, free_poses, place, rectangle, star

MARGIN = 0.03  # start and goal are free for a robot this much fatter


def pole(rng: random.Random) -> Ring:
    length = rng.uniform(1.5, 3.5)
    return block(rng.choice((0, 0.45)) * length, 0, length, rng.uniform(0.05, 0.25))


def l_shape(rng: random.Random) -> Ring:
    a, b, thick = rng.uniform(0.9, 2), rng.uniform(0.9, 2), rng.uniform(0.15, 0.45)
    ring: Ring = [[0, 0], [a, 0], [a, thick], [thick, thick], [thick, b], [0, b]]
    x, y = rng.choice(((thick / 2, thick / 2), (a / 2, b / 2)))
    return place(ring, -x, -y)


def horseshoe(rng: random.Random) -> Ring:
    """Its origin lies between the arms, outside the footprint."""
    a, b, thick = rng.uniform(0.45, 0.85), rng.uniform(0.45, 0.85), rng.uniform(0.1, 0.3)
    return place([[-a, -b], [a, -b], [a, thick - b], [thick - a, thick - b],
                  [thick - a, b - thick], [a, b - thick], [a, b], [-a, b]], 0, 0)


def forklift(rng: random.Random) -> Ring:
    half, nose = rng.uniform(0.35, 0.5), rng.uniform(0.4, 0.8)
    tip, outer = nose + rng.uniform(0.6, 1.1), 0.7 * half
    side = [[-0.4, half], [nose, half], [nose, outer], [tip, outer]]
    if rng.random() < 0.5:  # two bare tines in place of a load
        side += [[tip, outer - 0.1], [nose, outer - 0.1]]
    return place([[x, -y] for x, y in side] + side[::-1], 0, 0)


ROBOTS: dict[str, Callable[[random.Random], Ring]] = {
    "pole": pole, "l-shape": l_shape, "horseshoe": horseshoe, "forklift": forklift}

DRIVES: dict[str, Json] = {
    "differential": {"type": "differential"},
    "differential-forward": {"type": "differential", "reverse": False},
    "steered": {"type": "steered", "turning_radius": 0.8},
    "steered-forward": {"type": "steered", "turning_radius": 0.8, "reverse": False},
}


def obstacle(rng: random.Random, x: float, y: float) -> Ring:
    kind, angle = rng.random(), rng.uniform(0, math.tau)
    if kind < 0.25:
        return block(x, y, rng.uniform(0.05, 0.3), rng.uniform(0.05, 0.3), angle)
    if kind < 0.45:
        return block(x, y, rng.uniform(1.5, 5), rng.uniform(0.05, 0.25), angle)
    if kind < 0.7:
        return block(x, y, rng.uniform(0.5, 2), rng.uniform(0.5, 1.5), angle)
    if kind < 0.8:
        return place(rng.choice((l_shape, horseshoe))(rng), x, y, angle)
    return star(rng, x, y, rng.uniform(0.5, 1.5), rng.randint(3, 8))


def world(seed: int, drive: str | None = None) -> tuple[Json, Json]:
    """Return (environment, query). Start and goal are free; a path need not exist.

    `drive` is a key of DRIVES. A seed gives the same room, footprint and query with every drive.
    """
    rng = random.Random(seed)
    robot = list(ROBOTS)[seed % len(ROBOTS)]
    while True:
        width, height = rng.uniform(8, 14), rng.uniform(7, 12)
        count = round(width * height * rng.uniform(0.1, 0.28))
        environment: Json = {
            "boundary": place(rectangle(width, height), 0, 0),
            "obstacles": [obstacle(rng, rng.uniform(0, width), rng.uniform(0, height))
                          for _ in range(count)],
            "robots": {robot: {"footprint": ROBOTS[robot](rng)}},
        }
        if drive:
            environment["robots"][robot]["drive"] = dict(DRIVES[drive])
        poses = free_poses(rng, environment, robot, 1.1 * MARGIN, 4)
        for start, goal in itertools.combinations(poses, 2):
            if math.hypot(start["x"] - goal["x"], start["y"] - goal["y"]) > width / 2:
                return environment, {"robot": robot, "start": start, "goal": goal}
