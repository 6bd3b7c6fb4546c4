"""ROS occupancy maps, read and written with no help from rvgd, and where a disc can go in a map."""
import math
import pathlib
import random
from dataclasses import dataclass
from typing import Any

import numpy as np
import yaml
from PIL import Image
from shapely.geometry import Point, Polygon, box
from shapely.ops import transform, unary_union
from shapely.prepared import prep

from support.oracle import Json, Pose, to_shape


def polygons(shape: Any) -> list[Any]:
    return [part for part in getattr(shape, "geoms", [shape]) if part.area > 0]


def solid(environment: Json) -> Any:
    return unary_union([to_shape(obstacle) for obstacle in environment["obstacles"]])


def free_space(environment: Json) -> Any:
    return Polygon(environment["boundary"]).difference(solid(environment))


@dataclass
class Grid:
    blocked: Any  # booleans; row 0 is the top
    resolution: float = 1.0
    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)

    @classmethod
    def read(cls, path: pathlib.Path) -> "Grid":
        """A trinary map that is not negated, with its unknown pixels blocked."""
        keys = yaml.safe_load(path.read_text())
        grey = np.asarray(Image.open(path.parent / keys["image"]).convert("RGB")).mean(axis=2)
        return cls(1 - grey / 255 > keys["free_thresh"], keys["resolution"], keys["origin"])

    def to_world(self, shape: Any) -> Any:
        """From (column, row) coordinates."""
        x0, y0, yaw = self.origin

        def move(column: Any, row: Any) -> tuple[Any, Any]:
            x = np.asarray(column) * self.resolution
            y = (len(self.blocked) - np.asarray(row)) * self.resolution
            return (x0 + math.cos(yaw) * x - math.sin(yaw) * y,
                    y0 + math.sin(yaw) * x + math.cos(yaw) * y)
        return transform(move, shape)

    def shape(self) -> Any:
        """The union of the blocked pixels."""
        runs = []
        for y, row in enumerate(self.blocked):
            ends = np.flatnonzero(np.diff(row, prepend=False, append=False))
            runs += [box(start, y, end, y + 1) for start, end in ends.reshape(-1, 2)]
        return self.to_world(unary_union(runs).simplify(0))

    def environment(self, robots: Json) -> Json:
        """The pixels as they are, for the oracle."""
        frame = self.to_world(box(0, 0, *self.blocked.shape[::-1]))
        return {"boundary": list(frame.exterior.coords), "robots": robots,
                "obstacles": [{"polygon": list(part.exterior.coords),
                               "holes": [list(hole.coords) for hole in part.interiors]}
                              for part in polygons(self.shape())]}


def joinable_poses(environment: Json, radius: float, inset: float, count: int,
                   seed: int = 0) -> list[tuple[Pose, Pose]]:
    """Pairs of poses that a disc can travel between, each a further inset from every wall.

    The first pair lies in the largest region; each other, in one drawn by its area.
    """
    rng = random.Random(seed)
    # A buffer's arcs are chords, which would let a slightly smaller disc through.
    regions = polygons(free_space(environment).buffer(-radius / math.cos(math.pi / 32), 8))
    regions = [region.buffer(-inset, 2) for region in regions]
    regions = sorted((region for region in regions if region.area > radius**2),
                     key=lambda region: -region.area)

    def pose_in(region: Any) -> Pose:
        inside, (left, bottom, right, top) = prep(region), region.bounds
        while True:
            x, y = rng.uniform(left, right), rng.uniform(bottom, top)
            if inside.contains(Point(x, y)):
                return {"x": x, "y": y, "theta": rng.uniform(-math.pi, math.pi)}

    chosen = [regions[0], *rng.choices(regions, [region.area for region in regions], k=count - 1)]
    return [(pose_in(region), pose_in(region)) for region in chosen]
