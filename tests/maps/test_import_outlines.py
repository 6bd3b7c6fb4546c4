"""Outlines hold every blocked pixel, stay within the tolerance, and leave passages open."""
import math

import numpy as np
import pytest
from shapely.geometry import Point, Polygon

from samples import drawn, ros_map
from support.importing import imported
from support.occupancy import Grid, free_space, polygons, solid
from support.oracle import to_shape


def grey_of(blocked):
    return np.where(blocked, 0, 254)


def noise(seed):
    """Specks, blobs and slanted walls, with holes, islands and diagonal contacts."""
    rng = np.random.default_rng(seed)
    height, width = rng.integers(8, 40, 2)
    blocked = rng.random((height, width)) < rng.choice([0.03, 0.2, 0.5, 0.8])
    y, x = np.mgrid[:height, :width]
    for _ in range(5):
        cx, cy, angle, size = rng.random(4) * (width, height, math.pi, 9)
        blocked[np.hypot(x - cx, y - cy) < size] = rng.random() < 0.4
        blocked[abs((x - cx) * math.sin(angle) - (y - cy) * math.cos(angle)) < 0.6] ^= True
    blocked[0, :2] = True, False
    return blocked


def rings_of(obstacle):
    if isinstance(obstacle, list):
        return [obstacle]
    return [obstacle["polygon"], *obstacle.get("holes", [])]


@pytest.mark.parametrize("seed", range(40))
def test_outlines_move_outward_by_at_most_the_tolerance(tmp_path, seed):
    pixels = (0, 1, 1, 1.5, 3)[seed % 5]
    grid = Grid(noise(seed), 0.05, (-3.1, 12.7, (0, 0.7)[seed % 2]))
    path = ros_map(tmp_path, grey_of(grid.blocked), resolution=0.05, origin=list(grid.origin))
    options = [] if pixels == 1 else ["--tolerance", pixels * 0.05]
    environment, _ = imported(path, *options, *(["--radius", 0.07] if seed % 3 else []))
    exact, shape = grid.shape(), solid(environment)
    assert exact.difference(shape).area < 1e-9
    assert shape.difference(exact.buffer(pixels * 0.05 * 1.002 + 1e-10)).area < 1e-9
    # Rings that crossed or overlapped would not add up.
    signed = [Polygon(ring).area * (-1 if i else 1)
              for obstacle in environment["obstacles"] for i, ring in enumerate(rings_of(obstacle))]
    assert sum(signed) == pytest.approx(shape.area, abs=1e-9)


@pytest.mark.parametrize("tolerance", [0, 1])
def test_pixels_that_meet_at_a_corner_are_one_wall(tmp_path, tolerance):
    path = ros_map(tmp_path, grey_of(np.eye(12, dtype=bool)))
    environment, _ = imported(path, "--tolerance", tolerance)
    assert len(environment["obstacles"]) == 1
    assert len(polygons(free_space(environment).buffer(-1e-3))) == 2


def test_a_slanted_wall_loses_its_steps(tmp_path):
    y, x = np.mgrid[:200, :200]
    path = ros_map(tmp_path, grey_of(abs(y - 0.37 * x - 50) < 3))
    exact, simple = (imported(path, *options)[0] for options in (["--tolerance", 0], []))
    assert len(exact["obstacles"][0]) > 250
    assert len(simple["obstacles"][0]) < 25


def test_an_island_in_a_hole_stays_apart(tmp_path):
    path = ros_map(tmp_path, drawn("#########", *["#.......#"] * 3, "#...#...#",
                                   *["#.......#"] * 3, "#########"))
    walls, island = imported(path)[0]["obstacles"]
    assert (to_shape(walls).area, to_shape(island).area) == (32, 1)


def test_a_passage_that_the_robot_fits_is_not_closed(tmp_path):
    """Filling the recess is within the tolerance, but the robot needs it to pass the spur."""
    blocked = np.zeros((16, 41), bool)
    blocked[:3] = True
    blocked[2, 12:29] = False
    blocked[7:, 20] = True
    path = ros_map(tmp_path, grey_of(blocked))

    def passes(*options):
        regions = polygons(free_space(imported(path, *options)[0]).buffer(-2.3))
        return any(r.contains(Point(8, 6)) and r.contains(Point(33, 6)) for r in regions)

    assert passes("--radius", 2.25)
    assert not passes("--radius", 3)
