"""Pieces that the world generators share."""
import math
import random

from support.oracle import Checker, Json, Pose

Ring = list[list[float]]


def rectangle(width: float, height: float) -> Ring:
    return [[0, 0], [width, 0], [width, height], [0, height]]


def place(ring: Ring, x: float, y: float, angle: float = 0.0) -> Ring:
    cos, sin = math.cos(angle), math.sin(angle)
    return [[round(x + cos * u - sin * v, 4), round(y + sin * u + cos * v, 4)] for u, v in ring]


def block(x: float, y: float, length: float, width: float, angle: float = 0.0) -> Ring:
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return place([[u * length / 2, v * width / 2] for u, v in corners], x, y, angle)


def star(rng: random.Random, x: float, y: float, radius: float, corners: int) -> Ring:
    """A simple polygon, seldom convex, that lies within radius of (x, y)."""
    polar = [(math.tau * (i + rng.uniform(0, 0.45)) / corners, radius * rng.uniform(0.35, 1))
             for i in range(corners)]
    ring = [[r * math.cos(angle), r * math.sin(angle)] for angle, r in polar]
    return place(ring, x, y, rng.uniform(0, math.tau))


def free_poses(rng: random.Random, environment: Json, robot: str, clearance: float,
               count: int) -> list[Pose]:
    """Uniformly random free poses: count of them, or fewer where they are very rare."""
    checker = Checker(environment, robot, clearance)
    xs, ys = zip(*environment["boundary"])
    poses: list[Pose] = []
    for _ in range(200 * count):
        pose = {"x": rng.uniform(min(xs), max(xs)), "y": rng.uniform(min(ys), max(ys)),
                "theta": rng.uniform(-math.pi, math.pi)}
        if checker.pose_is_free(pose):
            poses.append(pose)
            if len(poses) == count:
                break
    return poses
