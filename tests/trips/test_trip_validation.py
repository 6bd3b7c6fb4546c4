"""The verdict on a path from elsewhere."""
import math

import pytest
from sites import ask, plan, site

from support.notation import box, pose as at

WALL = box(4, 0, 5, 6)
DART = [[-0.3, -0.1], [1, 0], [-0.3, 0.1]]
ELL = [[-0.2, -0.2], [0.8, -0.2], [0.8, 0.1], [0.1, 0.1], [0.1, 0.8], [-0.2, 0.8]]


def verdict(daemon, environment, path, **fields):
    answer = ask(daemon, environment, "/validate", path=path, **fields).json
    return answer["valid"] or answer["reason"]


@pytest.mark.parametrize("drive, clearance, options", [
    ("holonomic", 0, {}), ("holonomic", 0.1, {}), ("differential", 0, {}), ("steered", 0.1, {}),
    ("steered-forward", 0, {"max_step": 0.2})])
def test_own_path_passes_whole_and_rounded(daemon, drive, options, clearance):
    environment = site([WALL], drive, size=(30, 10))
    answer = plan(daemon, environment, start=at(2, 2, 1), goal=at(28, 1, 0), clearance=clearance,
                  **options)
    again = ask(daemon, environment, "/validate", path=answer["path"], clearance=clearance).json
    assert again["valid"] and again["length"] == answer["length"]
    rounded = [at(*(round(p[key], 3) for key in ("x", "y", "theta"))) for p in answer["path"]]
    assert verdict(daemon, environment, rounded, clearance=clearance, tolerance=0.002) is True


@pytest.mark.parametrize("footprint, path", [
    (DART, [at(2, 3, 0), at(3.01, 3, 0)]),  # its tip, head on
    (DART, [at(3.01, 3, -0.7), at(3.01, 3, 0.8)]),  # and in the middle of a turn
    (ELL, [at(2, 6.19, 0), at(8, 6.19, 0)]),  # along a side
    (ELL, [at(3.89, 7, -math.pi / 2), at(3.89, 6.09, -math.pi / 2)]),  # in its notch
])
def test_tolerance_is_the_depth_of_the_overlap(daemon, footprint, path):
    environment = site([WALL], footprint=footprint)
    assert verdict(daemon, environment, path, tolerance=0.0098) == "collision"
    assert verdict(daemon, environment, path, tolerance=0.0102) is True
    assert verdict(daemon, environment, path, tolerance=0.03, clearance=0.0202) == "collision"
    assert verdict(daemon, environment, path, tolerance=0.03, clearance=0.0198) is True


def test_tolerance_lets_nothing_through_a_wall(daemon):
    environment = site([box(4, 0, 4.001, 10), box(6, 2, 9, 8)])
    assert verdict(daemon, environment, [at(2, 5, 0), at(5, 5, 0)], tolerance=0.1) == "collision"
    assert verdict(daemon, environment, [at(7.5, 5, 0)], tolerance=0.1) == "collision"


CRAB = [at(2, 2 + i / 200, 0) for i in range(50)]


@pytest.mark.parametrize("drive, path, reason, enough", [
    ("differential", [at(2, 2, 0), at(4, 2.05, 0)], "sideways", 0.06),
    ("differential", CRAB, "sideways", 0.25),
    ("differential-forward", [at(2, 2, 0), at(1.95, 2, 0)], "reverse", 0.06),
    ("steered", [at(2, 2, 0), at(2, 2, 0.1)], "turning_radius", 0.09),
    ("steered", [at(2, 2, 0), at(2.7, 1.3, -math.pi / 2)], "turning_radius", 0.16),
])
def test_step_that_the_drive_cannot_follow(daemon, drive, path, reason, enough):
    assert verdict(daemon, site(drive=drive), path) == reason
    assert verdict(daemon, site(drive=drive), path, tolerance=0.7 * enough) == reason
    assert verdict(daemon, site(drive=drive), path, tolerance=enough) is True
    assert verdict(daemon, site(), path) is True


def test_arc_is_checked_and_not_its_chord(daemon):
    bend = [at(2, 2, 0), at(6, 6, math.pi / 2)]
    on_the_arc = [box(4.7, 3.1, 4.9, 3.3)]
    assert verdict(daemon, site(on_the_arc, "steered"), bend) == "collision"
    assert verdict(daemon, site(on_the_arc), bend) is True


@pytest.mark.parametrize("rule", [{"blocked": True}, {"direction": math.pi}])
@pytest.mark.parametrize("in_request", [False, True])
@pytest.mark.parametrize("tolerance", [0, 0.01])
def test_zone_is_a_reason_of_its_own(daemon, rule, in_request, tolerance):
    zones = [{"name": "lane", "polygon": box(4, 0, 6, 5), **rule}]
    fields = {"zones": zones if in_request else [], "tolerance": tolerance}
    environment = site([box(4, 8, 6, 9)], zones=[] if in_request else zones)
    assert verdict(daemon, environment, [at(2, 2, 0), at(8, 2, 0)], **fields) == "zone"
    assert verdict(daemon, environment, [at(2, 6, 0), at(8, 6, 0)], **fields) is True
    assert verdict(daemon, environment, [at(2, 8, 0), at(8, 8, 0)], **fields) == "collision"


def test_tolerance_lets_no_one_creep_against_a_one_way_zone(daemon):
    environment = site(zones=[{"polygon": box(1, 1, 9, 4), "direction": math.pi}])
    creeping = [at(2 + i / 200, 2, 0) for i in range(50)]
    assert verdict(daemon, environment, creeping, tolerance=0.1) == "zone"
    assert verdict(daemon, environment, creeping, tolerance=0.25) is True
    along_the_edge = [at(2, 3.99, 0), at(8, 3.99, 0)]
    assert verdict(daemon, environment, along_the_edge, tolerance=0.02) is True
    assert verdict(daemon, environment, along_the_edge) == "zone"
