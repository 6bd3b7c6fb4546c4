"""Where a trip begins and ends: tolerances, free headings and lists of goals."""
import math
import random

import numpy as np
import pytest
from shapely.geometry import Polygon
from shapely.ops import unary_union
from sites import CART, DRIVES, REVERSING, ask, displacement, placed, plan, site

from support import clutter
from support.notation import box, pose as at
from support.oracle import along, to_shape
from support.shapes import block

CAGE = {"polygon": box(4, 3, 8, 7), "holes": [box(4.1, 3.1, 7.9, 6.9)]}
AISLE = [box(4, 0, 10, 4.69), box(4, 5.31, 10, 10)]  # 1 cm to spare on each side


@pytest.mark.parametrize("drive", REVERSING)
@pytest.mark.parametrize("one_polygon", [False, True])
def test_start_stays_on_its_side_of_a_fence(daemon, drive, one_polygon):
    walls = [box(2, 3.5, 9, 4), box(2, 4.72, 9, 4.74)]
    if one_polygon:
        walls = [[[2, 3.5], [9, 3.5], [9, 4.74], [2, 4.74], [2, 4.72], [8.9, 4.72], [8.9, 4],
                  [2, 4]]]
    answer = plan(daemon, site(walls, drive), start=at(5, 4.36, 0.05), goal=at(5, 8, 0),
                  clearance=0.05, start_tolerance=0.8)
    assert answer["path"][0]["y"] == pytest.approx(4.36, abs=0.01)
    assert answer["start_turned"] == pytest.approx(0.05, abs=0.02)


def test_start_is_not_pushed_through_a_fence_that_it_overlaps(daemon):
    too_narrow = [box(1, 3.5, 9, 4.2), box(1, 4.72, 9, 4.74)]
    answer = ask(daemon, site(too_narrow), start=at(5, 4.52, 0), goal=at(5, 8, 0),
                 start_tolerance=0.8)
    assert answer.error == (422, "start_in_collision")


@pytest.mark.parametrize("wanted, found", [(at(5, 5.9, 0), 6.3), (at(5, -0.5, 0), 0.3)])
def test_buried_start_comes_out_by_the_nearest_side(daemon, wanted, found):
    answer = plan(daemon, site([box(3, 3, 7, 6)]), start=wanted, goal=at(1, 1, 0),
                  start_tolerance=2)
    assert answer["path"][0] == pytest.approx(at(5, found, 0), abs=1e-6)


def things_crossed(environment, footprint, wanted, first):
    """The obstacles that the move overlaps, but not at its start."""
    centres, headings = along(wanted, first, np.linspace(0, 1, 25))
    bodies = [Polygon(placed(footprint, at(*centre, theta)))
              for centre, theta in zip(centres, headings)]
    outside = Polygon(box(-99, -99, 99, 99)).difference(Polygon(environment["boundary"]))
    swept = unary_union(bodies)
    return [shape for shape in [outside, *map(to_shape, environment["obstacles"])]
            if shape.intersects(swept) and not shape.intersects(bodies[0])
            and shape.intersection(swept).area > 1e-9]


@pytest.mark.parametrize("seed", range(4))
def test_move_to_the_first_pose_crosses_nothing_new(daemon, seed):
    environment, query = clutter.world(seed)
    rng = random.Random(seed)
    width, height = environment["boundary"][2]
    environment["obstacles"] += [
        block(rng.uniform(0, width), rng.uniform(0, height), 4, 0.02, rng.uniform(0, 3))
        for _ in range(4)]
    footprint = environment["robots"][query["robot"]]["footprint"]
    daemon.put("site", environment)
    moved = 0
    for _ in range(16):
        wanted = at(rng.uniform(0, width), rng.uniform(0, height), rng.uniform(-3, 3))
        tolerance = rng.choice([0.3, 0.7, 1.5])
        answer = daemon.plan("site", start=wanted, goal=wanted, resolution=4, refine=False,
                             start_tolerance=tolerance, goal_tolerance=tolerance,
                             clearance=0.05 * (seed % 2))
        if answer.status != 200:
            assert answer.json["code"].startswith("start_") or answer.json["code"] == "no_path"
            continue
        first = answer.json["path"][0]
        moved += "start_moved" in answer.json
        assert displacement(footprint, wanted, first) <= tolerance + 1e-9
        assert not things_crossed(environment, footprint, wanted, first)
    assert moved >= 3


@pytest.mark.parametrize("drive", DRIVES)
@pytest.mark.parametrize("x", [4.1, 4.65])  # in the cage's wall, and free inside it
def test_goal_is_the_nearest_pose_that_can_be_reached(daemon, drive, x):
    answer = plan(daemon, site([CAGE], drive), start=at(1, 5, 0), goal=at(x, 5, 0),
                  goal_tolerance=1.2)
    assert answer["goal_moved"] == pytest.approx(x - 3.5, abs=1e-6)
    assert answer["length"] == pytest.approx(2.5, abs=1e-6)


def test_start_and_via_keep_out_of_a_cage(daemon):
    answer = plan(daemon, site([CAGE]), start=at(1, 5, 0), via=[at(4.1, 5, 0)], goal=at(1, 5, 0),
                  via_tolerance=1)
    assert answer["length"] == pytest.approx(5, abs=1e-6)
    table = ask(daemon, site([CAGE]), "/matrix", starts=[at(1, 5, 0), at(6, 5, 0)],
                goals=[at(4.1, 5, 0)], goal_tolerance=1).json
    assert [row[0] for row in table["lengths"]] == pytest.approx([2.5, 1.4], abs=1e-6)


def test_goal_passes_over_many_sealed_cells(daemon):
    cells = [box(4.1 + 1.2 * i, 2.1 + 0.8 * k, 5.2 + 1.2 * i, 2.8 + 0.8 * k)
             for i in range(3) for k in range(3)]
    shelf = {"polygon": box(4, 2, 7.7, 4.5), "holes": cells}
    answer = plan(daemon, site([shelf]), start=at(1, 1, 0), goal=at(5.85, 3.3, 0), goal_tolerance=2)
    assert answer["goal_moved"] == pytest.approx(1.5, abs=1e-6)


def test_closed_way_stays_closed(daemon):
    answer = ask(daemon, site([CAGE]), start=at(1, 5, 0), via=[at(2, 2)], goal=at(6, 5, 0),
                 start_tolerance=5, via_tolerance=0.5, goal_tolerance=0.5, max_resolution=144)
    assert answer.error == (422, "no_path")
    assert (answer.json["leg"], answer.json["resolution"]) == (1, 36)


@pytest.mark.parametrize("drive", REVERSING)
@pytest.mark.parametrize("end, other", [("start", "goal"), ("goal", "start")])
@pytest.mark.parametrize("y", [5, 5.04])
def test_heading_is_corrected_where_no_shift_will_do(daemon, drive, end, other, y):
    wanted = at(8, y, 0.03)
    fields = {end: wanted, other: at(1, 5, 0)}
    answer = plan(daemon, site(AISLE, drive), **fields, **{f"{end}_tolerance": 0.1})
    taken = answer["path"][0 if end == "start" else -1]
    assert answer[f"{end}_turned"] == pytest.approx(0.03, abs=1e-3)
    assert displacement(CART, wanted, taken) <= 0.1
    assert answer["length"] < 7.1
    too_little = ask(daemon, site(AISLE, drive), **fields, **{f"{end}_tolerance": 0.004})
    assert too_little.error == (422, f"{end}_in_collision")


def test_heading_is_kept_where_a_shift_will_do(daemon):
    answer = plan(daemon, site(), start=at(5, 0.35, 0.2), goal=at(5, 5, 0), start_tolerance=1)
    assert answer["path"][0]["theta"] == 0.2 and "start_turned" not in answer


@pytest.mark.parametrize("drive", ["differential", "steered"])
def test_robot_that_cannot_slide_is_not_left_against_a_wall(daemon, drive):
    answer = plan(daemon, site(drive=drive), start=at(3, 0.25, 0), goal=at(7, 9.75, 0),
                  start_tolerance=0.3, goal_tolerance=0.3)
    assert 0.05 < answer["start_moved"] < 0.15 and 0.05 < answer["goal_moved"] < 0.15


@pytest.mark.parametrize("degrees, gap, clearance", [
    (2.5, 0.02, 0), (47.3, 1e-3, 0), (-101.7, 1e-4, 0), (12.4, 2e-3, 0.1)])
def test_free_heading_is_found_however_narrow_its_range(daemon, degrees, gap, clearance):
    angle, side = math.radians(degrees), 0.25 + clearance + gap
    posts = [placed([[x, sign * side], [x + 0.05, sign * (side + 0.07)],
                     [x - 0.07, sign * (side + 0.05)]], at(5, 5, angle))
             for x in (-0.9, 0, 0.9) for sign in (-1, 1)]
    environment = site(posts, footprint=box(-1, -0.25, 1, 0.25))
    answer = plan(daemon, environment, start=at(1.5, 1.5, 0), goal=at(5, 5), clearance=clearance)
    assert abs(math.remainder(answer["path"][-1]["theta"] - angle, math.pi)) < 2 * gap
    assert "goal_moved" not in answer


@pytest.mark.parametrize("drive, via", [("holonomic", []), ("holonomic", [at(2, 6)]),
                                        ("differential", []), ("steered", [at(2, 6)])])
def test_list_gives_the_cheapest_goal_that_can_be_reached(daemon, drive, via):
    environment = site([CAGE, box(0, 2, 8, 2.1)], drive, size=(12, 10))
    goals = [at(6, 5, 0), at(2, 1, math.pi), at(4, 5, 0), at(10, 9, 0), at(5, 8.5), at(11, 5)]
    common = {"start": at(2, 3.5, math.pi / 2), "via": via}
    alone = [ask(daemon, environment, goal=goal, **common).json.get("cost", math.inf)
             for goal in goals]
    answer = plan(daemon, environment, goal=goals, **common)
    assert (answer["goal_index"], answer["cost"]) == (4, min(alone))
    assert ask(daemon, environment, goal=[goals[0], goals[2]], **common).error == (422, "no_path")
    assert ask(daemon, environment, goal=[goals[2]], **common).error == (422, "goal_in_collision")
