"""Aisles, bays and walls at any angle, at the default resolution."""
import math
import random

import pytest

from quality.judging import judge
from quality.moving import moved
from support.notation import box, pose

# Each is 0.8 wide, and its sides are level with its origin's.
FOOTPRINTS = {
    "box": [[-0.6, -0.4], [0.6, -0.4], [0.6, 0.4], [-0.6, 0.4]],
    "long": [[-0.3, -0.4], [2.2, -0.4], [2.2, 0.4], [-0.3, 0.4]],
    "forks": [[-0.5, -0.4], [0.6, -0.4], [0.6, -0.3], [1.6, -0.3], [1.6, -0.2], [0.6, -0.2],
              [0.6, 0.2], [1.6, 0.2], [1.6, 0.3], [0.6, 0.3], [0.6, 0.4], [-0.5, 0.4]],
}
each_robot = pytest.mark.parametrize("robot", FOOTPRINTS)
each_clearance = pytest.mark.parametrize("clearance", (0, 0.15))


def floor(robot, *obstacles):
    return {"boundary": box(0, -6, 24, 6), "obstacles": list(obstacles),
            "robots": {robot: {"footprint": FOOTPRINTS[robot]}}}


def judge_at_angles(daemon, seed, environment, queries):
    rng = random.Random(seed)
    for angle in (0, rng.uniform(0, math.tau), rng.uniform(0, math.tau)):
        judge(daemon, *moved(environment, queries, angle=angle))


@each_robot
@each_clearance
def test_aisle_with_a_centimetre_on_each_side(daemon, robot, clearance):
    half = 0.41 + clearance
    environment = floor(robot, box(6, half, 17, 6), box(7, -6, 18, -half))
    ends = [(pose(3, 3, 1), pose(21, -3, -2)), (pose(21, 3, 0.3), pose(3, -2)),
            (pose(9, 0, 0), pose(21, 3, 2)), (pose(3, 3, 2), pose(12, 0, math.pi)),
            (pose(9, 0, 0), pose(13, 0, math.pi)), (pose(3, -3, 1), pose(12, 0))]
    judge_at_angles(daemon, robot, environment,
                    [{"start": a, "goal": b, "clearance": clearance} for a, b in ends])


@each_robot
@each_clearance
def test_bays_and_poses_that_touch_a_wall(daemon, robot, clearance):
    half = 0.41 + clearance
    environment = floor(robot, box(0, half, 4, 2), box(0, -2, 4, -half), box(10, -6, 11, 2))
    back = -min(x for x, _ in FOOTPRINTS[robot]) + clearance
    docked, beside_wall = pose(back, 0, 0), pose(16, -5.6 + clearance, 0)
    in_corner = pose(23.6 - clearance, 6 - back, -math.pi / 2)
    ends = [(docked, beside_wall), (beside_wall, in_corner), (in_corner, docked),
            (beside_wall, pose(20, -5.6 + clearance, math.pi))]
    judge_at_angles(daemon, robot, environment,
                    [{"start": a, "goal": b, "clearance": clearance, "refine": refine}
                     for a, b in ends for refine in (False, True)])


def test_a_pose_at_its_clearance_from_a_corner(daemon):
    """The graph's polygon for a rounded corner would hold this pose."""
    environment = floor("box", box(10, -6, 11, 0))
    queries = [{"start": pose(9.4 - 0.5 * math.cos(a), 0.4 + 0.5 * math.sin(a), 0),
                "goal": pose(14, -4, 1), "clearance": 0.5} for a in (0.2, 0.39, 1.18)]
    judge_at_angles(daemon, 1, environment, queries)


def test_a_finely_drawn_disc_rolls_round_a_wall(daemon):
    disc = [[0.5 * math.cos(i * math.tau / 360), 0.5 * math.sin(i * math.tau / 360)]
            for i in range(360)]
    environment = {**floor("box", box(10, -6, 11, 0)), "robots": {"disc": {"footprint": disc}}}
    judge(daemon, environment, [{"start": pose(9.5, -3, 0), "goal": pose(11.5, -3, 0),
                                 "known_cost": 7 + math.pi / 2, "slack": 1.0001}])


def test_turning_between_a_requests_own_obstacles(daemon):
    """An elbow that needs turning while sliding, and of which the graph knows nothing."""
    environment = floor("long")
    elbow = [box(0, -3.3, 12, 6), box(0, -6, 24, -5), box(13.7, -5, 24, 6)]
    judge(daemon, environment, [{"start": pose(3, -4.2, 0), "goal": pose(12.8, 2, math.pi / 2),
                                 "obstacles": elbow, "known_cost": 16, "slack": 1}])


@pytest.mark.parametrize("half_width", (0.3, 0.01, 0.001))
def test_a_sharp_tip_touches_walls_and_does_not_enter_them(daemon, half_width):
    needle = [[1, 0], [-0.5, half_width], [-0.5, -half_width]]
    environment = {**floor("box", box(10, -6, 11, 0), box(11.9, -1, 12.2, 6)),
                   "robots": {"needle": {"footprint": needle}}}
    ends = [(pose(9, -3, 0), pose(23, 2, 0)), (pose(3, 5, math.pi / 2), pose(12, -3, math.pi))]
    judge_at_angles(daemon, 1, environment,
                    [{"start": a, "goal": b, "beta": beta, "refine": refine}
                     for a, b in ends for beta in (0, 20) for refine in (False, True)])
