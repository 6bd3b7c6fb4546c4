"""A preferred clearance, for every drive, measured with Shapely along the whole path."""
import math

import numpy as np
import pytest
from zoned_sites import every_drive, module_daemon, plan, site

from support import zoning
from support.notation import box, pose
from support.oracle import Checker

PREFERRED = 0.6
daemon = module_daemon


def track(daemon, environment, **query):
    """Return the path's points, its gaps there, and the answer."""
    answer = plan(daemon, environment, preferred_clearance=PREFERRED, **query)
    checker = Checker(environment)
    points, headings, _ = zoning.samples(answer["path"], checker.arcs, 0.04)
    return points, zoning.gaps(environment, checker.robot["footprint"], points, headings), answer


def sharpest_bend(points):
    """The largest change of direction within a tenth of a metre or so."""
    moves = np.diff(points, axis=0)
    moves = moves[np.hypot(*moves.T) > 1e-4]
    directions = np.unwrap(np.arctan2(moves[:, 1], moves[:, 0]))
    return abs(directions[2:] - directions[:-2]).max()


def wall_with_doors(*doors):
    edges = [0, *(edge for middle, width in doors
                  for edge in (middle - width / 2, middle + width / 2)), 16]
    return [box(11.9, low, 12.1, high) for low, high in zip(edges[::2], edges[1::2])]


@every_drive
@pytest.mark.parametrize("footprint", [zoning.BOX, zoning.DISC], ids=["box", "disc"])
def test_it_is_kept_in_the_open(daemon, drive, footprint):
    environment = site(drive, [], [box(6, 0, 8, 10), box(14, 6, 16, 16)], footprint=footprint)
    ends = {"start": pose(2, 2, 1.2), "goal": pose(22, 13, 1)}
    points, gaps, answer = track(daemon, environment, **ends)
    assert 0.57 <= gaps.min() <= 0.63
    assert sharpest_bend(points) < 0.6
    assert answer["length"] < 1.11 * plan(daemon, environment, **ends)["length"]


@every_drive
@pytest.mark.parametrize("footprint", [zoning.BOX, zoning.DISC], ids=["box", "disc"])
@pytest.mark.parametrize("start, goal", [(pose(7, 2, 1.5), pose(17, 3, -1.5)),
                                         (pose(4, 7, 0), pose(20, 14, 1.5))], ids=["back", "on"])
def test_a_door_is_passed_in_the_middle(daemon, drive, footprint, start, goal):
    environment = site(drive, [], wall_with_doors((8, 0.9)), footprint=footprint)
    points, gaps, _ = track(daemon, environment, start=start, goal=goal, beta=0.2)
    assert gaps.min() >= 0.12
    assert gaps[abs(points[:, 0] - 12) > 1.5].min() >= 0.57
    assert sharpest_bend(points) < 0.6


@every_drive
def test_an_aisle_is_driven_down_the_middle(daemon, drive):
    environment = site(drive, [], [box(5, 0, 19, 7.3), box(5, 8.7, 19, 16)])
    points, gaps, _ = track(daemon, environment, start=pose(2, 4, 1), goal=pose(22, 4, -1))
    within = abs(points[:, 0] - 12) < 6.5
    assert abs(points[within, 1] - 8).max() < 0.02 and gaps.min() > 0.37


@every_drive
@pytest.mark.parametrize("goal", [pose(23.6, 12, 0), pose(20, 0.35, 0)], ids=["nose", "side"])
def test_the_robot_still_docks(daemon, drive, goal):
    points, gaps, answer = track(daemon, site(drive, []), start=pose(2, 0.35, 0), goal=goal)
    assert {key: answer["path"][-1][key] for key in goal} == goal
    away = np.minimum(np.hypot(*(points - points[0]).T), np.hypot(*(points - points[-1]).T)) > 2.5
    assert gaps[away].min() >= 0.57
    assert answer["length"] < math.dist(points[0], points[-1]) + 0.6


@every_drive
@pytest.mark.parametrize("roomy, taken", [(10.5, 10.5), (14.8, 8)])
def test_a_roomy_way_is_taken_if_it_costs_nearly_the_same(daemon, drive, roomy, taken):
    environment = site(drive, [], wall_with_doors((8, 0.7), (roomy, 2)))
    points, _, _ = track(daemon, environment, start=pose(1, 8.5, 0), goal=pose(23, 8.5, 0))
    assert points[abs(points[:, 0] - 12).argmin(), 1] == pytest.approx(taken, abs=0.2)


@every_drive
@pytest.mark.parametrize("preferred", [0.6, 50])
def test_it_closes_no_door_and_builds_no_graph(daemon, drive, preferred):
    environment = site(drive, [], wall_with_doors((8, 0.62)))
    ends = {"start": pose(7, 2, 1.5), "goal": pose(17, 3, -1.5)}
    plan(daemon, environment, **ends)
    builds = daemon.metric("rvgd_builds_total")
    for refine in (True, False):
        plan(daemon, environment, **ends, preferred_clearance=preferred, refine=refine)
    assert daemon.metric("rvgd_builds_total") == builds


def test_it_is_measured_from_the_footprint_as_the_clearance_is(daemon):
    environment = site("holonomic", [], [box(10, 0, 12, 10)])
    _, gaps, _ = track(daemon, environment, start=pose(2, 2, 0), goal=pose(22, 2, 0), clearance=0.2)
    assert 0.57 <= gaps.min() <= 0.63


@every_drive
@pytest.mark.parametrize("preferred", [0, 0.05])
def test_a_finely_drawn_curve_hardly_lengthens_the_path(daemon, drive, preferred):
    def length(points):
        angles = [i * math.tau / points for i in range(points)]
        column = [[12 + 2 * math.cos(angle), 8 + 2 * math.sin(angle)] for angle in angles]
        environment = site(drive, [], [column], footprint=box(-0.5, -0.3, 0.5, 0.3))
        return plan(daemon, environment, start=pose(8, 8.2, 0), goal=pose(16, 8, 0),
                    preferred_clearance=preferred)["length"]

    # docs/zones.md states the first of these among its limits.
    most = 1.01 if drive == "steered" and preferred else 1.002
    assert length(4000) <= most * length(60)
