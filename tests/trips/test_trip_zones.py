"""Trips that begin in a zone, or that zones close."""
import math

import pytest
from sites import REVERSING, ask, plan, site

from support.notation import box, pose as at

AISLE = [box(4, 0, 16, 4.5), box(4, 5.5, 16, 10)]
ELSEWHERE = {"name": "yard", "polygon": box(0, 8, 3, 10), "direction": 0}


@pytest.mark.parametrize("drive", REVERSING)
def test_robot_that_faces_against_a_one_way_aisle_backs_out(daemon, drive):
    zones = [{"polygon": box(4, 4, 16, 6), "direction": math.pi}]
    answer = plan(daemon, site(AISLE, drive, size=(20, 10), zones=zones), start=at(8, 5, 0),
                  goal=at(2, 5, 0))
    assert answer["length"] == pytest.approx(6, abs=1e-3)


@pytest.mark.parametrize("drive, rule, in_request", [
    ("holonomic", {"direction": math.pi}, False), ("holonomic", {"blocked": True}, True),
    ("steered", {"blocked": True}, True)])
def test_error_names_the_zone_that_closes_the_way(daemon, drive, rule, in_request):
    passable = {"name": "mat", "polygon": box(2.6, 4.8, 3, 5.2), "direction": math.pi}
    zones = [ELSEWHERE, passable, {"name": "gate", "polygon": box(9, 4, 11, 6), **rule}]
    environment = site(AISLE, drive, size=(20, 10), zones=[] if in_request else zones)
    answer = ask(daemon, environment, start=at(0.6, 5, 0), goal=at(18, 5, 0),
                 zones=zones if in_request else [])
    assert answer.error == (422, "no_path")
    assert "gate" in answer.json["detail"]


@pytest.mark.parametrize("in_request", [False, True])
def test_start_in_a_blocked_zone_needs_a_tolerance(daemon, in_request):
    zones = [ELSEWHERE, {"name": "spill", "polygon": box(4, 4, 6, 6), "blocked": True}]
    environment = site(zones=[] if in_request else zones)
    trip = {"start": at(5, 4.2, 0), "goal": at(9, 2, 0), "zones": zones if in_request else []}
    answer = ask(daemon, environment, **trip)
    assert answer.error == (422, "start_in_collision") and "spill" in answer.json["detail"]
    assert plan(daemon, environment, **trip, start_tolerance=1)["start_moved"] == pytest.approx(0.5)
