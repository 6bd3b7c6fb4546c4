"""Paths under zones, for every drive, against closed forms and a fine grid."""
import math

import numpy as np
import pytest
from zoned_sites import every_drive, module_daemon, plan, site

from support import zoning
from support.notation import box, pose
from support.shapes import place, rectangle

daemon = module_daemon


def refraction(factor, width):
    """The least cost across a band of width 4, with 8 beside it, and the heading outside it."""
    inner = np.linspace(0, width, 100001)
    costs = np.hypot(8, width - inner) + factor * np.hypot(4, inner)
    return costs.min(), math.atan2(width - inner[costs.argmin()], 8)


@every_drive
@pytest.mark.parametrize("factor, angle", [(3, 0), (3, 0.4), (1.5, 0), (0.5, 0)])
def test_a_path_bends_at_a_band_as_light_does(daemon, drive, factor, angle):
    least, heading = refraction(factor, 9)
    band = place(box(-2, -40, 2, 40), 12, 8, angle)
    start, goal = (pose(*point, angle + heading)
                   for point in place([[-6, -4.5], [6, 4.5]], 12, 8, angle))
    cost = plan(daemon, site(drive, [{"polygon": band, "cost_factor": factor}]),
                start=start, goal=goal)["cost"]
    assert least * (1 - 1e-4) <= cost <= least * 1.005


@every_drive
def test_a_path_goes_round_a_dear_zone(daemon, drive):
    environment = site(drive, [{"polygon": box(9, 5, 15, 10), "cost_factor": 4}])
    slope = math.atan2(2, 7)
    cost = plan(daemon, environment, start=pose(2, 8, slope), goal=pose(22, 8, -slope))["cost"]
    assert cost == pytest.approx(2 * math.hypot(7, 2) + 6, rel=2e-3)


@every_drive
@pytest.mark.parametrize("width", [1.5, 0.1])
def test_a_path_joins_a_lane_at_the_critical_angle(daemon, drive, width):
    environment = site(drive, [{"polygon": box(0, 10, 24, 10 + width), "cost_factor": 0.5}])
    cost = plan(daemon, environment, start=pose(2, 7, math.pi / 3),
                goal=pose(22, 7, -math.pi / 3))["cost"]
    assert cost == pytest.approx(20 * 0.5 + 2 * 3 * math.sqrt(1 - 0.5**2), rel=0.01)


@every_drive
def test_a_thin_dear_strip_is_seen(daemon, drive):
    environment = site(drive, [{"polygon": box(12, 0, 12.05, 11), "cost_factor": 1000}])
    assert plan(daemon, environment, start=pose(2, 8, 0), goal=pose(22, 8, 0))["cost"] < 21


def test_the_highest_factor_wins_and_a_hole_has_none(daemon):
    zones = [{"polygon": box(4, 0, 20, 16), "holes": [box(6, 0.1, 8, 15.9)], "cost_factor": 2},
             {"polygon": box(10, 0, 12, 16), "cost_factor": 3},
             {"polygon": box(14, 0, 22, 16), "cost_factor": 0.5}]
    answer = plan(daemon, site("holonomic", zones), start=pose(2, 8, 0), goal=pose(23, 8, 0))
    assert answer["cost"] == pytest.approx(2 + 4 + 2 + 4 + 6 + 16 + 1 + 1)


@every_drive
@pytest.mark.parametrize("polygon", [box(6, 0, 18, 3), box(6, 0.2, 18, 2.8), box(12, 0, 12.05, 3)],
                         ids=["aisle", "drawn-short", "gate"])
def test_a_one_way_aisle_is_driven_one_way_only(daemon, drive, polygon):
    environment = site(drive, [{"polygon": polygon, "direction": 0}], [box(6, 3, 18, 12)])
    east = plan(daemon, environment, start=pose(3, 1.5, 0), goal=pose(21, 1.5, 0))
    west = plan(daemon, environment, start=pose(21, 1.5, math.pi / 2), goal=pose(3, 1.5))
    assert east["length"] == pytest.approx(18)
    assert 0 < west["length"] - (2 * math.hypot(3, 10.5) + 12) < 1.5


@every_drive
def test_a_one_way_lane_may_be_crossed(daemon, drive):
    lanes = [{"polygon": box(10, 0, 12, 16), "direction": math.pi / 2},
             {"polygon": box(12, 0, 14, 16), "direction": -math.pi / 2}]
    assert plan(daemon, site(drive, lanes), start=pose(2, 8, 0),
                goal=pose(22, 8, 0))["length"] == pytest.approx(20)
    slope = math.atan2(-6, 18)
    length = plan(daemon, site(drive, lanes[:1]), start=pose(2, 11, slope),
                  goal=pose(22, 5, slope))["length"]
    assert length == pytest.approx(math.hypot(18, 6) + 2, rel=1e-3)


@every_drive
def test_a_robot_that_faces_against_a_zone_gets_out(daemon, drive):
    environment = site(drive, [{"polygon": box(6, 0, 18, 1), "direction": 0}], [box(6, 1, 18, 5)])
    answer = plan(daemon, environment, start=pose(15, 0.5, math.pi), goal=pose(2, 2))
    assert max(step["x"] for step in answer["path"]) > 18


@every_drive
def test_a_closed_way_names_its_zone(daemon, drive):
    inward = {"name": "inward", "polygon": box(6, 0, 9, 16), "direction": 0}
    daemon.put("site", site(drive, [inward]))
    answer = daemon.plan("site", start=pose(20, 8, 0), goal=pose(2, 8, 0), resolution=8)
    assert (*answer.error, answer.json["zone"]) == (422, "no_path", "inward")


@every_drive
def test_a_legal_way_with_a_centimetre_to_spare_is_found(daemon, drive):
    zones = [{"polygon": box(8, 0, 16, 3), "direction": 0}]
    environment = site(drive, zones, [box(8, 3, 16, 10.03), box(8, 10.65, 16, 16)])
    answer = plan(daemon, environment, start=pose(21, 1.5, 1), goal=pose(3, 1.5, 0))
    assert answer["length"] < 31


@every_drive
def test_the_quickest_way_goes_round_a_slow_zone(daemon, drive):
    environment = site(drive, [{"polygon": box(9, 5, 15, 10), "speed": 0.2, "cost_factor": 0.9}],
                       limits={"speed": 2, "turn_rate": 2})
    ends = {"start": pose(2, 8, 0), "goal": pose(22, 8, 0)}
    straight = plan(daemon, environment, **ends)["duration"]
    assert straight == pytest.approx(6.8 / 0.2 + 13.2 / 2, rel=1e-3)
    quickest = plan(daemon, environment, **ends, minimize="time")["duration"]
    assert 0 < quickest - (2 * math.hypot(7, 2) + 6) / 2 < 0.35


def test_zones_that_a_path_does_not_touch_leave_it_as_it_was(daemon):
    ends = {"start": pose(2, 2, 1), "goal": pose(22, 3, 2), "beta": 0.5}
    zones = [{"polygon": box(0, 12, 24, 16), "cost_factor": 2, "direction": 1}]
    plain, zoned = (plan(daemon, site("holonomic", some, [box(10, 0, 12, 6)]), **ends)["path"]
                    for some in ([], zones))
    assert plain == zoned


def test_lines_and_turns_on_the_spot_follow_the_zones_too(daemon):
    order = {"version": "2.1.0", "manufacturer": "maker", "serialNumber": "1", "orderId": "a",
             "mapId": "floor"}
    least = refraction(3, 9)[0]
    for drive in ("holonomic", "differential"):
        answer = plan(daemon, site(drive, [{"polygon": box(10, 0, 14, 16), "cost_factor": 3}]),
                      start=pose(6, 3.5, 0), goal=pose(18, 12.5, 1), vda5050=order)
        assert answer["cost"] <= 1.005 * least
        for a, b in zip(answer["path"], answer["path"][1:]):
            assert a["theta"] == b["theta"] or (a["x"], a["y"]) == (b["x"], b["y"])


@pytest.mark.parametrize("seeds", [range(0, 6), range(6, 12)])
def test_random_worlds_are_no_dearer_than_a_fine_grid(daemon, seeds):
    ratios = {drive: [] for drive in zoning.DRIVES}
    for seed in seeds:
        environment, query = zoning.world(seed, "holonomic", zoning.DISC)
        reference = zoning.grid_cost(environment, 0.3, query["start"], query["goal"], 0.1)
        # The grid knows no headings, so the robot starts along the holonomic way.
        ends = {"start": query["start"], "goal": pose(query["goal"]["x"], query["goal"]["y"])}
        rough = plan(daemon, environment, **ends, refine=False)
        assert rough["cost"] < 1.15 * reference
        points = zoning.samples(rough["path"], False, 0.1)[0]
        x, y = next(move for move in points - points[0] if math.hypot(*move) > 1)
        ends["start"] = pose(*points[0], math.atan2(y, x))
        for drive, found in ratios.items():
            environment["robots"]["robot"]["drive"] = zoning.DRIVES[drive]
            found.append(plan(daemon, environment, **ends)["cost"] / reference)
    for drive, found in ratios.items():
        assert np.mean(found) < 0.98 and max(found) < 1.03, (drive, found)


@every_drive
@pytest.mark.parametrize("scale, shift", [(1000, 0), (1, 5e6)], ids=["millimetres", "utm"])
def test_units_and_origin_do_not_matter(daemon, drive, scale, shift):
    def cost(scale, shift):
        def moved(ring):
            return (np.array(ring) * scale + shift).tolist()

        robot = {"footprint": (np.array(zoning.BOX) * scale).tolist(), "drive": {"type": drive}}
        if drive == "steered":
            robot["drive"]["turning_radius"] = 0.6 * scale
        daemon.put("site", {"boundary": moved(rectangle(24, 16)), "robots": {"robot": robot},
                            "obstacles": [moved(box(16, 0, 17, 11))],
                            "zones": [{"polygon": moved(box(10, 0, 14, 16)), "cost_factor": 3},
                                      {"polygon": moved(box(5, 0, 7, 16)), "direction": -1.6}]})
        start, goal = (pose(*point, 0) for point in moved([[2, 3], [22, 6]]))
        return daemon.plan("site", start=start, goal=goal, resolution=8,
                           preferred_clearance=0.5 * scale).json["cost"] / scale

    assert cost(scale, shift) == pytest.approx(cost(1, 0), rel=5e-3)
