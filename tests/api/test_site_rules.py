"""Zones and limits as the HTTP interface takes them: whom they bind, and what they rebuild."""
import math

import pytest

from support.notation import box
from worlds import ACROSS, AMR, pose, room

LIMITS = {"speed": 2, "turn_rate": 1}
DOOR = box(5, 5, 7, 8)
NORTH = {"start": pose(2, 1), "goal": pose(2, 7)}
BAND = box(0, 3, 5, 5)


def site(*zones, **members):
    robots = {name: {"footprint": AMR, **members} for name in ("amr", "twin", "other")}
    return {**room(zones=list(zones)), "robots": robots}


@pytest.mark.parametrize("in_request", [False, True])
def test_a_zone_binds_only_the_robots_that_it_names(daemon, in_request):
    zones = [{"polygon": DOOR, "blocked": True, "robots": ["twin", "amr"]},
             {"polygon": BAND, "cost_factor": 3, "robots": ["other"]}]
    daemon.put("site", site() if in_request else site(*zones))
    extra = {"zones": zones} if in_request else {}
    for robot, status, cost in (("amr", 422, 6), ("twin", 422, 6), ("other", 200, 10)):
        assert daemon.plan("site", robot=robot, **ACROSS, **extra).status == status
        assert daemon.plan("site", robot=robot, **NORTH, **extra).json["cost"] == \
            pytest.approx(cost, rel=5e-3)
    assert daemon.metric("rvgd_builds_total") == (1 if in_request else 2)


def test_only_a_blocked_zone_rebuilds_and_only_for_its_robots(daemon):
    def graphs(environment):
        daemon.put("site", environment)
        return [daemon.plan("site", robot=robot, **NORTH).json["graph"] == "built"
                for robot in ("amr", "twin", "other")]

    corner = box(10, 6, 12, 8)
    assert graphs(site()) == [True, False, False]
    for rule in ({"speed": 1}, {"cost_factor": 2}, {"direction": 1}, {"blocked": False}):
        assert graphs(site({"polygon": corner, **rule})) == [False] * 3
    assert graphs(site(limits=LIMITS)) == [False] * 3
    closed = {"polygon": corner, "blocked": True, "robots": ["twin", "other"]}
    assert graphs(site(closed)) == [False, True, False]
    slow = {"polygon": BAND, "speed": 1, "robots": ["other"]}
    assert graphs(site(slow, {**closed, "name": "renamed", "speed": 3})) == [False] * 3

    daemon.put("site", site(drive={"type": "differential"}))
    assert daemon.plan("site", robot="amr", **NORTH).json["graph"] != "built"


def test_each_of_many_robots_keeps_out_of_its_own_zone(daemon):
    names = [f"r{i}" for i in range(12)]
    zones = [{"name": name, "polygon": box(1.9, 2 + i / 4, 2.1, 2.1 + i / 4), "blocked": True,
              "robots": [name]} for i, name in enumerate(names)]
    daemon.put("site", {**room(zones=zones), "robots": {n: {"footprint": AMR} for n in names}})
    for i, name in enumerate(names):
        request = {"environment": "site", "robot": name, "path": list(NORTH.values())}
        verdict = daemon.call("POST", "/validate", request).json
        assert (verdict["reason"], verdict["zone"]) == ("zone", name)
        assert verdict["pose"]["y"] == pytest.approx(1.6 + i / 4, abs=1e-3)
    assert daemon.plan("site", robot=names[-1], **NORTH).json["length"] > 6.05


def test_errors_name_the_zone(daemon):
    def keep_out(x, **members):
        return {"polygon": box(x, 1, x + 0.2, 1.2), "blocked": True, **members}

    daemon.put("site", site(keep_out(1, name="own", robots=["amr"]), keep_out(3, robots=["twin"]),
                            keep_out(8, name="common"), keep_out(11),
                            {"name": "westbound", "polygon": DOOR, "direction": math.pi}))
    extra = [keep_out(3, robots=["other"]), keep_out(3)]
    for x, name in ((1, "own"), (3, "the request's zones[1]"), (8, "common"), (11, "zones[3]")):
        answer = daemon.plan("site", robot="amr", start=pose(x, 1), goal=pose(2, 7), zones=extra)
        assert (*answer.error, answer.json["zone"]) == (422, "start_in_collision", name)
        assert f'blocked zone "{name}"' in answer.json["detail"]

    answer = daemon.plan("site", robot="amr", **ACROSS)
    assert (*answer.error, answer.json["zone"]) == (422, "no_path", "westbound")
    assert "westbound" in answer.json["detail"]
    path = daemon.plan("site", robot="amr", start=ACROSS["goal"], goal=ACROSS["start"]).json["path"]
    request = {"environment": "site", "robot": "amr"}
    assert daemon.call("POST", "/validate", {**request, "path": path}).json["valid"]
    verdict = daemon.call("POST", "/validate", {**request, "path": path[::-1]}).json
    assert (verdict["reason"], verdict["zone"]) == ("zone", "westbound")


def test_the_lowest_speed_of_the_site_and_the_request_holds(daemon):
    daemon.put("site", site({"polygon": BAND, "speed": 0.5}, limits=LIMITS))
    # The robot is 0.8 deep, so it overlaps the band for 2.8 of its 6.
    for speed in (None, 1, 0.25):
        extra = {"robot": "amr", "zones": [{"polygon": BAND, "speed": speed}] if speed else None}
        duration = pytest.approx(3.2 / 2 + 2.8 / min(speed or 1, 0.5), rel=1e-3)
        assert daemon.plan("site", **NORTH, **extra).json["duration"] == duration
        table = daemon.call("POST", "/matrix", {"environment": "site", "starts": [NORTH["start"]],
                                                "goals": [NORTH["goal"], "nowhere"], **extra}).json
        assert table["durations"] == [[duration, None]]


def test_a_robot_without_limits_gets_no_times(daemon):
    daemon.put("site", site({"polygon": BAND, "speed": 0.5}))
    plan = daemon.plan("site", robot="amr", **NORTH).json
    assert "duration" not in {**plan, **plan["legs"][0]}
    assert all(set(step) == {"x", "y", "theta"} for step in plan["path"])


def test_options_of_time_tolerance_and_reversing_may_be_defaults(daemon):
    defaults = {"minimize": "time", "via_tolerance": 0.1, "preferred_clearance": 0.3,
                "reverse_factor": 3, "cusp_length": 1}
    daemon.put("plain", site(limits=LIMITS))
    daemon.put("site", site(limits=LIMITS, defaults=defaults))
    request = {"robot": "amr", **ACROSS, "via": [pose(4.45, 3)]}
    plan = daemon.plan("site", **request).json
    assert plan["path"] == daemon.plan("plain", **request, **defaults).json["path"]
    assert plan["cost"] == plan["duration"]
    by_cost = daemon.plan("site", **request, minimize="cost").json
    assert by_cost["cost"] == pytest.approx(by_cost["length"])


def test_zones_count_toward_the_vertices(start_daemon):
    daemon = start_daemon("--max-vertices", 28)
    zone = {"polygon": BAND, "speed": 1}  # the site itself has 20
    daemon.put("site", site(zone, {**zone, "robots": ["amr", "twin"]}))
    assert daemon.call("PUT", "/environments/site", site(*[zone] * 3)).status == 413
    for answer, pointer in (
            (daemon.call("PUT", "/environments/site", site(*[zone] * 6)), "/zones/5/polygon"),
            (daemon.plan("site", robot="amr", **NORTH, zones=[zone] * 8), "/zones/7/polygon")):
        assert answer.error == (413, "limit_exceeded")
        assert (answer.json["limit"], answer.json["pointer"]) == ("--max-vertices", pointer)
