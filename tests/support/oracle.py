"""Decide whether a path is collision-free over its whole motion, not only at samples.

Two polygons that start apart first meet where a vertex of one crosses an edge of the
other. So it is enough to test the first pose, then trace the robot's vertices through the
world and the world's vertices through the robot's frame. Touching is allowed: the
footprint is shrunk by a millionth of its radius, and the traces are finer than that.
"""
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from shapely.geometry import LineString, MultiLineString, Polygon
from shapely.ops import unary_union
from shapely.prepared import prep
from shapely.validation import make_valid

Json = dict[str, Any]
Pose = dict[str, float]

TOLERANCE = 1e-6


def turn(a: float, b: float) -> float:
    """Signed rotation from heading a to heading b, the short way round."""
    return math.remainder(b - a, math.tau)


def measure(path: Sequence[Pose]) -> tuple[float, float]:
    """Return (translation length, total rotation)."""
    steps = list(zip(path, path[1:]))
    return (sum(math.hypot(b["x"] - a["x"], b["y"] - a["y"]) for a, b in steps),
            sum(abs(turn(a["theta"], b["theta"])) for a, b in steps))


def to_shape(obstacle: Any) -> Any:
    if isinstance(obstacle, dict):
        return make_valid(Polygon(obstacle["polygon"], obstacle.get("holes", [])))
    return make_valid(Polygon(obstacle))


def outlines(shape: Any) -> list[Any]:
    """Every ring and line of a geometry, as arrays of points."""
    if hasattr(shape, "geoms"):
        return [line for part in shape.geoms for line in outlines(part)]
    if shape.is_empty or shape.geom_type == "Point":
        return []
    lines = [shape.exterior, *shape.interiors] if shape.geom_type == "Polygon" else [shape]
    return [np.array(line.coords) for line in lines]


def rotate(points: Any, angles: Any) -> Any:
    """Rotate points of shape (n, 1 or k, 2) by k angles, giving (n, k, 2)."""
    cos, sin = np.cos(angles), np.sin(angles)
    x, y = points[..., 0], points[..., 1]
    return np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1)


class Checker:
    def __init__(self, environment: Json, robot: str | None = None, clearance: float = 0.0,
                 extra_obstacles: Iterable[Any] = ()) -> None:
        robots = environment["robots"]
        footprint = Polygon(robots[robot or next(iter(robots))]["footprint"])
        self.radius = max(math.hypot(*p) for p in footprint.exterior.coords) + clearance
        self.slack = TOLERANCE * self.radius
        grow = clearance - self.slack
        body = footprint.buffer(grow, resolution=8, join_style=1 if grow > 0 else 2)
        self.body = prep(body)
        self.body_points = np.array(body.exterior.coords)[:-1]

        room = to_shape(environment["boundary"])
        solid = unary_union([to_shape(o) for o in
                             [*environment.get("obstacles", []), *extra_obstacles]])
        lines = outlines(room) + outlines(solid)
        self.room = prep(room)
        self.solid = None if solid.is_empty else prep(solid)
        self.walls = prep(MultiLineString([line.tolist() for line in lines]))
        self.corners = np.concatenate(lines)

    def pose_is_free(self, pose: Pose) -> bool:
        points = rotate(self.body_points[:, None], np.array([pose["theta"]]))[:, 0]
        placed = Polygon(points + (pose["x"], pose["y"]))
        blocked = self.solid is not None and self.solid.intersects(placed)
        return not blocked and bool(self.room.contains(placed))

    def step_is_free(self, a: Pose, b: Pose) -> bool:
        """True if nothing is hit on the way from free pose a to pose b."""
        origin = np.array([a["x"], a["y"]])
        move = np.array([b["x"], b["y"]]) - origin
        angle, distance = turn(a["theta"], b["theta"]), math.hypot(*move)
        if angle == 0 and distance == 0:
            return True
        # Bounds the curvature of every trace near the robot; chord error is bend / (8 k^2).
        bend = 2 * self.radius * angle**2 + 2 * abs(angle) * distance
        t = np.linspace(0, 1, 2 + int(math.sqrt(bend / (4 * self.slack))))
        centres, headings = origin + t[:, None] * move, a["theta"] + t * angle

        for trace in rotate(self.body_points[:, None], headings) + centres:
            if self.walls.intersects(LineString(trace)):
                return False
        offsets = self.corners - origin
        along = np.clip(offsets @ move / max(distance**2, 1e-300), 0, 1)
        near = self.corners[np.hypot(*(offsets - along[:, None] * move).T) <= self.radius]
        return not any(self.body.intersects(LineString(trace))
                       for trace in rotate(near[:, None] - centres, -headings))

    def fault(self, path: Sequence[Pose]) -> str | None:
        """Describe the first collision on the path, or return None."""
        if not path:
            return "the path is empty"
        if not self.pose_is_free(path[0]):
            return f"pose 0 collides: {path[0]}"
        for i, (a, b) in enumerate(zip(path, path[1:])):
            if not self.step_is_free(a, b):
                return f"step {i} collides: {a} -> {b}"
        return None
