"""Worlds built round a known path: whatever stands in them, a path exists."""
import math
import random

import pytest
from shapely.geometry import MultiPoint, Polygon
from shapely.ops import unary_union

from quality.judging import judge
from support import clutter
from support.oracle import measure
from support.shapes import place, rectangle

MARGIN = 0.03  # between the known path's sweep and anything else


def wander(rng):
    path = [{"x": 3.0, "y": 3.0, "theta": rng.uniform(-math.pi, math.pi)}]
    for _ in range(5):
        last, direction, length = path[-1], rng.uniform(-0.8, 2.3), rng.uniform(0.5, 2)
        path.append({"x": last["x"] + length * math.cos(direction),
                     "y": last["y"] + length * math.sin(direction),
                     "theta": last["theta"] + rng.uniform(-1.2, 1.2)})
    return path


def swept(footprint, path):
    """All that the robot covers, and MARGIN more."""
    stills = [place(footprint, *(a[key] + (b[key] - a[key]) * i / 20 for key in a))
              for a, b in zip(path, path[1:]) for i in range(21)]
    sides = [MultiPoint([a[i - 1], a[i], b[i - 1], b[i]]).convex_hull
             for a, b in zip(stills, stills[1:]) for i in range(len(footprint))]
    return unary_union([*map(Polygon, stills), *sides]).buffer(MARGIN + 0.007, resolution=2)


def planted(seed, tunnel):
    """With tunnel, the walls follow the sweep; otherwise clutter stands wherever it leaves room."""
    rng = random.Random(seed)
    footprint = list(clutter.ROBOTS.values())[seed % len(clutter.ROBOTS)](rng)
    path = wander(rng)
    area = swept(footprint, path)
    left, bottom, right, top = area.bounds
    if tunnel:
        boundary = [list(p) for p in area.exterior.simplify(0.005).coords]
        obstacles = []
    else:
        boundary = place(rectangle(right - left, top - bottom), left, bottom)
        tries = (clutter.obstacle(rng, rng.uniform(left, right), rng.uniform(bottom, top))
                 for _ in range(80))
        obstacles = [ring for ring in tries if not area.intersects(Polygon(ring))]
    return ({"boundary": boundary, "obstacles": obstacles,
             "robots": {"robot": {"footprint": footprint}}},
            {"start": path[0], "goal": path[-1], "max_resolution": 288,
             "known_cost": measure(path)[0], "slack": 1.01})


@pytest.mark.parametrize("tunnel", (False, True), ids=("clutter", "tunnel"))
@pytest.mark.parametrize("seed", range(8))
def test_a_planted_path_is_found_or_bettered(daemon, seed, tunnel):
    environment, query = planted(seed, tunnel)
    judge(daemon, environment, [query])
