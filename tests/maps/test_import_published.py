"""Real maps import, and plan true paths wherever a disc that holds the robot can go."""
import itertools
import math

import numpy as np
import pytest

from support.importing import put_parts, refusal
from support.occupancy import Grid, joinable_poses, solid
from support.oracle import Checker
from support.published_maps import MAPS, PUBLISHED, ROBOTS

pytestmark = pytest.mark.shared


def load(daemon, name, robot):
    answer = put_parts(daemon, name, PUBLISHED[name].parts(robot))
    assert answer.status == 201, answer.json
    return daemon.call("GET", f"/environments/{name}").json


# The robots take turns; `make bench-import` plans on every map with each.
@pytest.mark.parametrize("name, robot", zip(PUBLISHED, itertools.cycle(ROBOTS)))
def test_paths_are_found_and_miss_the_original_map(daemon, name, robot):
    original = environment = load(daemon, name, robot)
    inset = 0.001
    if grids := [Grid.read(path) for path in PUBLISHED[name].ros_files()]:
        grid = Grid(np.logical_or.reduce([each.blocked for each in grids]), grids[0].resolution,
                    grids[0].origin)
        original, inset = grid.environment(environment["robots"]), 1.1 * grid.resolution
        assert solid(original).difference(solid(environment)).area < 1e-9
    radius = max(math.hypot(*point) for point in environment["robots"]["robot"]["footprint"])
    checker = Checker(original)
    for start, goal in joinable_poses(original, radius, inset, 12):
        answer = daemon.plan(name, start=start, goal=goal, timeout_ms=250_000)
        assert answer.status == 200, (start, goal, answer.json)
        assert checker.fault(answer.json["path"]) is None


def test_a_speed_mask_is_refused():
    message = refusal(MAPS / "ros/nav2/depot_speed.yaml", "--radius", 0.2)
    assert "no free pixel" in message and "speed" in message.rpartition(".yaml")[2]


def test_a_pose_in_a_wall_moves_out_within_its_tolerance(daemon):
    checker = Checker(load(daemon, "depot", "disc"))
    start, goal = {"x": 1, "y": 7.5, "theta": 0}, {"x": 5, "y": 7.5, "theta": 0}
    while checker.pose_is_free({**start, "x": start["x"] - 0.001}):
        start["x"] -= 0.001
    start["x"] -= 0.02
    assert daemon.plan("depot", start=start, goal=goal).json["code"] == "start_in_collision"
    answer = daemon.plan("depot", start=start, goal=goal, start_tolerance=0.1).json
    assert answer["start_moved"] == pytest.approx(0.02, abs=0.002)
    assert checker.fault(answer["path"]) is None
