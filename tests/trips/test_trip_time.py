"""Times and speeds, against closed forms and an independent check."""
import math
import random

import pytest
from shapely.geometry import Polygon
from sites import CART, DRIVES, REVERSING, ask, placed, plan, site
from timekeeper import Timekeeper

from support import clutter
from support.notation import box, pose as at
from support.shapes import star

LIMITS = {"speed": 1.6, "reverse_speed": 0.5, "turn_rate": 0.8, "acceleration": 0.4}
STRAIGHT = {"start": at(2, 2, 0), "goal": at(26, 2, 0)}


def timed(daemon, environment, **fields):
    answer = plan(daemon, environment, **fields)
    Timekeeper(environment).check(answer)
    return answer


def duration(daemon, environment, path):
    return ask(daemon, environment, "/validate", path=path).json["duration"]


@pytest.mark.parametrize("drive", REVERSING)
@pytest.mark.parametrize("options", [{}, {"max_step": 0.7}, {"via": [at(3, 2), at(20, 2, 0)]},
                                     {"minimize": "time"}])
def test_straight_run_is_a_trapezoid(daemon, drive, options):
    answer = timed(daemon, site(drive=drive, size=(30, 4), limits=LIMITS), **STRAIGHT, **options)
    assert answer["duration"] == pytest.approx(19, abs=1e-6)
    assert answer["cost"] == pytest.approx(19 if "minimize" in options else 24, abs=1e-6)
    if not options:
        assert [value for pose in answer["path"] for value in (pose["x"], pose["time"])] == (
            pytest.approx([2, 0, 5.2, 4, 22.8, 15, 26, 19]))


@pytest.mark.parametrize("drive, limits, path, seconds", [
    ("holonomic", LIMITS, [at(2, 2, 0), at(3.6, 2, 0)], 4),  # never at full speed
    ("holonomic", LIMITS, [at(2, 2, 0), at(2, 2, 1.2), at(2, 2, 1.2)], 1.5),
    ("holonomic", {"speed": 2, "turn_rate": 0.1}, [at(2, 2, 0), at(6, 2, 1), at(10, 2, 1)], 12),
    ("differential", LIMITS, [at(12, 2, 0), at(2, 2, 0)], 10 / 0.5 + 0.5 / 0.4),
    ("steered", LIMITS, [at(2, 2, 0), at(3.6, 2, 0), at(3.2, 2, 0)], 4 + 2),  # rests at a cusp
])
def test_closed_forms(daemon, drive, limits, path, seconds):
    environment = site(drive=drive, size=(30, 4), limits=limits)
    assert duration(daemon, environment, path) == pytest.approx(seconds, rel=1e-9)


def test_corner_takes_a_tenth_of_a_second_of_acceleration(daemon):
    speed = 0.1 * 0.4 / math.sqrt(2)
    peak = math.sqrt(0.4 * 4 + speed**2 / 2)
    path = [at(2, 2, 0), at(6, 2, 0), at(6, 6, 0)]
    assert duration(daemon, site(limits=LIMITS), path) == pytest.approx(
        2 * (2 * peak - speed) / 0.4)


def test_bend_shares_the_acceleration(daemon):
    """From rest on a circle, the squared speed is a r sin(2 s / r)."""
    circle = [at(5 + 2 * math.sin(k * 1.5), 5 - 2 * math.cos(k * 1.5), k * 1.5) for k in range(5)]
    top, lemniscate = math.sqrt(0.4 * 2), 2.6220575543
    exact = (lemniscate * 2 + 2 * (6 - math.pi / 2)) / top
    assert exact <= duration(daemon, site(drive="steered", limits=LIMITS), circle) < 1.003 * exact


@pytest.mark.parametrize("drive", REVERSING)
def test_speed_zone_holds_from_the_nose_in_to_the_tail_out(daemon, drive):
    zones = [{"polygon": box(10, 0, 16, 4), "speed": 0.8},
             {"polygon": box(12, 0, 13, 4), "speed": 1}]
    answer = timed(daemon, site(drive=drive, size=(30, 4), zones=zones, limits=LIMITS), **STRAIGHT,
                   clearance=0.2)
    ramps = 4 + 2 + 2 + 4
    assert answer["duration"] == pytest.approx(ramps + 7 / 0.8 + (17 - 6.4 - 4.8) / 1.6, abs=1e-3)


def random_site(seed, drive):
    environment, query = clutter.world(seed)
    rng = random.Random(seed)
    width, height = environment["boundary"][2]
    del environment["obstacles"][8:]
    environment["zones"] = [
        {"polygon": star(rng, rng.uniform(0, width), rng.uniform(0, height), 2, 5),
         "speed": rng.uniform(0.1, 1)} for _ in range(4)]
    limits = {"speed": rng.uniform(0.8, 2), "reverse_speed": rng.uniform(0.3, 1),
              "turn_rate": rng.uniform(0.3, 2), "acceleration": rng.uniform(0.2, 2)}
    if seed % 5 == 4:
        del limits["acceleration"]
    environment["robots"][query["robot"]].update(drive=DRIVES[drive], limits=limits)
    return environment, query


@pytest.mark.parametrize("drive", REVERSING)
@pytest.mark.parametrize("seed", range(5))
def test_no_limit_is_broken_and_no_time_is_wasted(daemon, seed, drive):
    environment, query = random_site(seed, drive)
    answer = timed(daemon, environment, **query, minimize=("cost", "time")[seed % 2])
    if seed % 5 != 4:
        quickest = Timekeeper(environment).quickest(answer["path"])
        assert answer["duration"] == pytest.approx(quickest, rel=0.015)


BRISK = {"speed": 1.5, "reverse_speed": 0.5, "turn_rate": 1, "acceleration": 0.5}


@pytest.mark.parametrize("drive", REVERSING)
@pytest.mark.parametrize("obstacles, via", [([box(0, 4, 16, 20)], []), ([], [at(16.5, 3.5)]),
                                            ([], [at(16.5, 3.5, 0.8), at(17.5, 10)])])
def test_corner_is_taken_at_speed(daemon, drive, obstacles, via):
    environment = site(obstacles, drive, size=(20, 20), limits=BRISK)
    answer = timed(daemon, environment, start=at(2, 2, 0), via=via, goal=at(18, 18, math.pi / 2),
                   minimize="time")
    without_slowing = 2 * math.hypot(14.5, 1.5) / 1.5 + 1.5 / 0.5
    assert answer["cost"] == answer["duration"] < 1.04 * without_slowing
    for stop, leg in zip(via, answer["legs"]):
        assert {key: answer["path"][leg["pose"]][key] for key in stop} == stop


@pytest.mark.parametrize("drive", REVERSING)
def test_rounding_keeps_the_preferred_clearance_and_the_one_way_rule(daemon, drive):
    wall = box(6, 0, 7, 14)
    zones = [{"polygon": box(7, 4, 20, 13), "direction": -math.pi / 2 + 1.2}]
    environment = site([wall], drive, size=(20, 20), zones=zones, limits=BRISK)
    path = timed(daemon, environment, start=at(2, 2, 2), goal=at(12, 2, 0), minimize="time",
                 preferred_clearance=0.6, max_step=0.4)["path"]
    assert min(Polygon(placed(CART, pose)).distance(Polygon(wall)) for pose in path) > 0.55
    assert ask(daemon, environment, "/validate", path=path).json["valid"]
