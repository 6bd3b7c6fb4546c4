"""Zones and clearances by brute force: dense samples of a path, and Dijkstra on a fine grid."""
import heapq
import math
import random
from collections.abc import Sequence
from typing import Any

import numpy as np
from shapely.geometry import Polygon
from shapely.ops import unary_union

from support.oracle import (Json, Pose, along, arc, measure, reversing, rotate, step_length,
                            to_shape, turn)
from support.shapes import block, free_poses,  rectangle, star

WIDTH, HEIGHT = 18, 12
DISC = [[0.3 * math.cos(k * math.tau / 16), 0.3 * math.sin(k * math.tau / 16)] for k in range(16)]
BOX = block(0, 0, 0.8, 0.6)
DRIVES: dict[str, Json] = {"holonomic": {"type": "holonomic"},
                           "differential": {"type": "differential"},
                           "steered": {"type": "steered", "turning_radius": 0.6}}


def sides(ring: Any) -> Any:
    points = np.array(ring, float)
    return zip(points, np.roll(points, -1, axis=0))


def inside(shape: Any, points: Any) -> Any:
    """By the even-odd rule, for a ring or for a zone with holes."""
    rings = [shape["polygon"], *shape.get("holes", [])] if isinstance(shape, dict) else [shape]
    x, y, odd = points[..., 0], points[..., 1], np.zeros(points.shape[:-1], bool)
    for ring in rings:
        for a, b in sides(ring):
            if a[1] != b[1]:
                crossing = a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1])
                odd ^= ((a[1] <= y) != (b[1] <= y)) & (x < crossing)
    return odd


def factors(zones: Sequence[Json], points: Any) -> Any:
    highest = np.zeros(points.shape[:-1])
    for zone in zones:
        if "cost_factor" in zone:
            highest = np.maximum(highest, inside(zone, points) * zone["cost_factor"])
    return np.where(highest > 0, highest, 1)


def samples(path: Sequence[Pose], arcs: bool, spacing: float) -> tuple[Any, Any, Any]:
    """Return the positions and headings along a path, and whether each move to one is backward."""
    points, headings, backs = [[[path[0]["x"], path[0]["y"]]]], [[path[0]["theta"]]], [[False]]
    for a, b in zip(path, path[1:]):
        size = step_length(a, b, arcs) + abs(turn(a["theta"], b["theta"])) / 2
        t = np.linspace(0, 1, 2 + int(size / spacing))[1:]
        centres, thetas = along(a, b, t, arcs)
        points.append(centres)
        headings.append(thetas)
        backs.append([arcs and arc(a, b)[0] < 0] * len(t))
    return np.concatenate(points), np.concatenate(headings), np.concatenate(backs)[1:]


def cost(zones: Sequence[Json], query: Json, path: Sequence[Pose], arcs: bool,
         radius: float) -> float:
    """The cost of a path, to within a millimetre at each edge that it crosses."""
    points, _, backs = samples(path, arcs, 0.001)
    lengths = np.hypot(*np.diff(points, axis=0).T) * factors(zones, (points[1:] + points[:-1]) / 2)
    counted = float((lengths * np.where(backs, query.get("reverse_factor", 2), 1)).sum())
    if arcs:
        counted += query.get("cusp_length", radius) * reversing(path, 1e-6 * radius)[1]
    return float(query.get("alpha", 1) * counted + query.get("beta", 0) * measure(path)[1])


def driven_against(zones: Sequence[Json], path: Sequence[Pose], arcs: bool) -> float:
    """How far the path goes against one-way zones in all."""
    points = samples(path, arcs, 0.001)[0]
    total = 0.0
    for zone in zones:
        if "direction" in zone:
            holds = inside(zone, points)
            progress = np.diff(points, axis=0) @ [math.cos(zone["direction"]),
                                                  math.sin(zone["direction"])]
            total -= np.minimum(progress[holds[1:] & holds[:-1]], 0).sum()
    return total


def gaps(environment: Json, footprint: Any, points: Any, headings: Any) -> Any:
    """The footprint's distance from the walls at each pose."""
    walls = unary_union([to_shape(environment["boundary"]).boundary,
                         *map(to_shape, environment.get("obstacles", []))])
    rings = rotate(np.array(footprint)[:, None], headings) + points
    return np.array([Polygon(ring).distance(walls) for ring in rings.swapaxes(0, 1)])


def wall_distances(environment: Json, points: Any) -> Any:
    """0 inside an obstacle."""
    least = np.where(inside(environment["boundary"], points), np.inf, 0)
    blocked = [zone["polygon"] for zone in environment["zones"] if zone.get("blocked")]
    for ring in [*environment["obstacles"], *blocked]:
        least[inside(ring, points)] = 0
    for ring in [environment["boundary"], *environment["obstacles"], *blocked]:
        for a, b in sides(ring):
            share = np.clip((points - a) @ (b - a) / ((b - a) @ (b - a)), 0, 1)
            away = points - a - share[..., None] * (b - a)
            least = np.minimum(least, np.hypot(away[..., 0], away[..., 1]))
    return least


def grid_cost(environment: Json, radius: float, start: Pose, goal: Pose, cell: float) -> float:
    """Dijkstra for a disc, with eight moves, on a grid that has both ends as nodes."""
    origin, offset = np.array([start["x"], start["y"]]), np.array([goal["x"], goal["y"]])
    offset -= origin
    counts = np.maximum(np.round(abs(offset) / cell), 1)
    size = np.where(abs(offset) > cell / 2, abs(offset) / counts, cell)
    first = np.floor((np.min(environment["boundary"], axis=0) - origin) / size).astype(int)
    last = np.ceil((np.max(environment["boundary"], axis=0) - origin) / size).astype(int)
    indices = np.meshgrid(*map(np.arange, first, last + 1), indexing="ij")
    points = origin + np.stack(indices, axis=-1).reshape(-1, 2) * size
    rows, zones = last[1] - first[1] + 1, environment["zones"]
    free = wall_distances(environment, points) >= math.hypot(radius, cell)
    one_ways = [(zone["direction"], inside(zone, points)) for zone in zones if "direction" in zone]
    rates, moves = factors(zones, points), []
    for i, j in ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)):
        move, shift = size * (i, j), int(i * rows + j)
        allowed = np.roll(free, -shift)
        for direction, holds in one_ways:
            if move @ [math.cos(direction), math.sin(direction)] < -1e-12:
                allowed = allowed & ~holds & ~np.roll(holds, -shift)
        costs = math.hypot(*move) * (rates + np.roll(rates, -shift)) / 2
        moves.append((shift, np.where(allowed, costs, np.inf).tolist()))
    source, target = (int((index - first) @ [rows, 1])
                      for index in (np.zeros(2), np.round(offset / size)))
    best, queue = [math.inf] * len(points), [(0.0, source)]
    while queue:
        reached, node = heapq.heappop(queue)
        if node == target:
            return reached
        for shift, costs in moves if reached <= best[node] else ():
            if costs[node] < math.inf and reached + costs[node] < best[node + shift]:
                best[node + shift] = reached + costs[node]
                heapq.heappush(queue, (best[node + shift], node + shift))
    return math.inf


def random_zone(rng: random.Random) -> Json:
    x, y, angle = rng.uniform(2, WIDTH - 2), rng.uniform(1, HEIGHT - 1), rng.uniform(0, math.tau)
    strip = block(x, y, rng.uniform(5, 14), rng.uniform(0.7, 2.5), angle)
    patch = star(rng, x, y, rng.uniform(2, 5), rng.randint(4, 7))
    zones: list[Json] = [{"polygon": patch, "cost_factor": rng.uniform(1.2, 6)},
                         {"polygon": strip, "cost_factor": rng.uniform(1.2, 6)},
                         {"polygon": strip, "cost_factor": rng.uniform(0.3, 0.9)},
                         {"polygon": strip, "direction": angle},
                         {"polygon": patch, "direction": angle},
                         {"polygon": patch, "speed": rng.uniform(0.2, 1)}]
    return rng.choice(zones)


def world(seed: int, drive: str, footprint: Any) -> tuple[Json, Json]:
    """Return (environment, query): a room with obstacles and zones. A path need not exist."""
    rng = random.Random(seed)
    environment = {
        "boundary": rectangle(WIDTH, HEIGHT),
        "obstacles": [block(rng.uniform(1, WIDTH - 1), rng.uniform(0, HEIGHT), rng.uniform(0.3, 4),
                            rng.uniform(0.2, 1.5), rng.uniform(0, math.pi)) for _ in range(9)],
        "zones": [random_zone(rng) for _ in range(6)],
        "robots": {"robot": {"footprint": footprint, "drive": DRIVES[drive]}}}
    poses = sorted(free_poses(rng, environment, "robot", 0.4, 8), key=lambda pose: pose["x"])
    start, goal = rng.sample([poses[0], poses[-1]], 2)
    return environment, {"start": start, "goal": goal}


def hall_zones(seed: int = 1) -> list[Json]:
    """Forty zones for one hall of warehouse.py: one-way aisles, slow and dear places, and lanes."""
    rng = random.Random(seed)

    def patch() -> Any:
        return block(rng.uniform(5, 95), rng.uniform(3, 57), rng.uniform(3, 8), rng.uniform(3, 8))

    return [*({"polygon": block(7.15 + 5.3 * (i % 8 * 2), 30.9 + 18 * (i // 8), 3, 16.5),
               "direction": math.pi / 2 * (-1)**i} for i in range(16)),
            *({"polygon": patch(), "speed": 0.5} for _ in range(10)),
            *({"polygon": patch(), "cost_factor": rng.uniform(1.5, 4)} for _ in range(10)),
            *({"polygon": block(x, y, 45, 1.5), "cost_factor": 0.8}
              for x in (25, 75) for y in (21.2, 58.5))]
