"""Decide whether a path is collision-free over its whole motion, not only at samples.

Two polygons that start apart first meet where a vertex of one crosses an edge of the
other. So it is enough to test the first pose, then trace the robot's vertices through the
world and the world's vertices through the robot's frame. Touching is allowed: the
footprint is shrunk by a millionth of its radius, and the traces are finer than that.
Shrinking cuts far more than that off a sharp tip, so such tips are also traced as they are,
through a world that is shrunk instead.

A holonomic robot's step is linear in x, y and theta. A differential or steered robot's step is
the one arc that joins its two poses, and must be one that its drive can follow.
"""
import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from shapely.geometry import LineString, MultiLineString, Point, Polygon
from shapely.ops import unary_union
from shapely.prepared import prep
from shapely.validation import make_valid

Json = dict[str, Any]
Pose = dict[str, float]

TOLERANCE = 1e-6


def turn(a: float, b: float) -> float:
    """Signed rotation from heading a to heading b, the short way round."""
    return math.remainder(b - a, math.tau)


def arc(a: Pose, b: Pose) -> tuple[float, float]:
    """Return the (forward, sideways) travel of the arc from pose a to pose b."""
    half = turn(a["theta"], b["theta"]) / 2
    cos, sin = math.cos(a["theta"] + half), math.sin(a["theta"] + half)
    dx, dy, stretch = b["x"] - a["x"], b["y"] - a["y"], half / math.sin(half) if half else 1
    return (cos * dx + sin * dy) * stretch, (cos * dy - sin * dx) * stretch


def step_length(a: Pose, b: Pose, arcs: bool = False) -> float:
    return math.hypot(*arc(a, b)) if arcs else math.hypot(b["x"] - a["x"], b["y"] - a["y"])


def along(a: Pose, b: Pose, t: Any, arcs: bool = False) -> tuple[Any, Any]:
    """Poses at the fractions t of a step, as arrays of centres and of headings."""
    origin, angle = np.array([a["x"], a["y"]]), turn(a["theta"], b["theta"])
    headings = a["theta"] + t * angle
    if not arcs:
        return origin + t[:, None] * (np.array([b["x"], b["y"]]) - origin), headings
    chords = np.array(arc(a, b)) * (t * np.sinc(t * angle / math.tau))[:, None]
    return origin + rotate(chords[None], a["theta"] + t * angle / 2)[0], headings


def measure(path: Sequence[Pose], arcs: bool = False) -> tuple[float, float]:
    """Return (translation length, total rotation)."""
    steps = list(zip(path, path[1:]))
    return (sum(step_length(a, b, arcs) for a, b in steps),
            sum(abs(turn(a["theta"], b["theta"])) for a, b in steps))


def reversing(path: Sequence[Pose], least: float) -> tuple[float, int]:
    """Return (length driven backward, cusps). A step shorter than `least` has no direction."""
    moves = [move for move, _ in map(arc, path, path[1:]) if abs(move) > least]
    return (-sum(move for move in moves if move < 0),
            sum(u * v < 0 for u, v in zip(moves, moves[1:])))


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


def sharp_tips(footprint: Any) -> Any:
    """The vertices at which the outline turns by clearly more than a right angle."""
    points = np.array(footprint.simplify(0).exterior.coords)[:-1]
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    lengths = np.hypot(*before.T) * np.hypot(*after.T)
    return points[(before * after).sum(axis=1) < -0.1 * lengths]


class Checker:
    def __init__(self, environment: Json, robot: str | None = None, clearance: float = 0.0,
                 extra_obstacles: Iterable[Any] = ()) -> None:
        self.robot = environment["robots"][robot or next(iter(environment["robots"]))]
        self.drive = self.robot.get("drive", {"type": "holonomic"})
        self.arcs = self.drive["type"] != "holonomic"
        footprint = Polygon(self.robot["footprint"])
        self.size = max(math.hypot(*p) for p in footprint.exterior.coords)
        self.radius = self.size + clearance
        self.slack = TOLERANCE * self.radius
        grow = clearance - self.slack
        body = footprint.buffer(grow, resolution=8, join_style=1 if grow > 0 else 2)
        self.body = prep(body)
        self.body_points = np.array(body.exterior.coords)[:-1]
        self.tips = sharp_tips(footprint) if grow < 0 else np.empty((0, 2))

        room = to_shape(environment["boundary"])
        solid = unary_union([to_shape(o) for o in
                             [*environment.get("obstacles", []), *extra_obstacles]])
        lines = outlines(room) + outlines(solid)
        self.room = prep(room)
        self.solid = None if solid.is_empty else prep(solid)
        self.walls = prep(MultiLineString([line.tolist() for line in lines]))
        self.corners = np.concatenate(lines)

    @functools.cached_property
    def floor_for_tips(self) -> Any:
        """All that lies within the slack of the free floor."""
        floor = self.room.context
        if self.solid is not None:
            floor = floor.difference(self.solid.context)
        return prep(floor.buffer(self.slack))

    def pose_is_free(self, pose: Pose) -> bool:
        def placed(points: Any) -> Any:
            return rotate(points[:, None], np.array([pose["theta"]]))[:, 0] + (pose["x"], pose["y"])

        body = Polygon(placed(self.body_points))
        if not self.room.contains(body) or (self.solid is not None and self.solid.intersects(body)):
            return False
        return all(self.floor_for_tips.contains(Point(tip)) for tip in placed(self.tips))

    def step_is_free(self, a: Pose, b: Pose) -> bool:
        """True if nothing is hit on the way from free pose a to pose b."""
        origin = np.array([a["x"], a["y"]])
        move = np.array([b["x"], b["y"]]) - origin
        angle, distance = turn(a["theta"], b["theta"]), step_length(a, b, self.arcs)
        if angle == 0 and distance == 0:
            return True
        # Bounds the curvature of every trace near the robot; chord error is bend / (8 k^2).
        bend = 2 * self.radius * angle**2 + 2 * abs(angle) * distance
        t = np.linspace(0, 1, 2 + int(math.sqrt(bend / (4 * self.slack))))
        centres, headings = along(a, b, t, self.arcs)

        for trace in rotate(self.body_points[:, None], headings) + centres:
            if self.walls.intersects(LineString(trace)):
                return False
        for trace in rotate(self.tips[:, None], headings) + centres:
            if not self.floor_for_tips.contains(LineString(trace)):
                return False
        offsets = self.corners - origin
        share = np.clip(offsets @ move / max(move @ move, 1e-300), 0, 1)
        reach = self.radius + self.arcs * distance * abs(angle) / 8
        near = self.corners[np.hypot(*(offsets - share[:, None] * move).T) <= reach]
        return not any(self.body.intersects(LineString(trace))
                       for trace in rotate(near[:, None] - centres, -headings))

    def undrivable(self, a: Pose, b: Pose) -> str | None:
        """Say why the drive cannot follow a step, or return None."""
        if not self.arcs:
            return None
        forward, sideways = arc(a, b)
        if abs(sideways) > self.slack:
            return f"slides {sideways:.3g} sideways"
        if forward < -self.slack and not self.drive.get("reverse", True):
            return "goes backward"
        least = self.drive.get("turning_radius", 0) * abs(turn(a["theta"], b["theta"]))
        return "turns too tightly" if abs(forward) < least * (1 - TOLERANCE) - self.slack else None

    def fault(self, path: Sequence[Pose]) -> str | None:
        """Describe the first collision or undrivable step on the path, or return None."""
        if not path:
            return "the path is empty"
        if not self.pose_is_free(path[0]):
            return f"pose 0 collides: {path[0]}"
        for i, (a, b) in enumerate(zip(path, path[1:])):
            if reason := self.undrivable(a, b):
                return f"step {i} {reason}: {a} -> {b}"
            if not self.step_is_free(a, b):
                return f"step {i} collides: {a} -> {b}"
        return None

    def totals(self, query: Json, path: Sequence[Pose]) -> dict[str, float]:
        """The figures that an answer must give for this path, on a map without zones."""
        length, rotation = measure(path, self.arcs)
        figures, weighed = {"length": length, "rotation": rotation}, length
        if self.arcs:
            backward, cusps = reversing(path, self.slack)
            figures.update(reverse_length=backward, cusps=cusps)
            weighed += (query.get("reverse_factor", 2) - 1) * backward
            weighed += query.get("cusp_length", self.size) * cusps
        cost = query.get("alpha", 1) * weighed + query.get("beta", 0) * rotation
        return {**figures, "cost": cost}
