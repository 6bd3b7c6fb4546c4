"""POST /plan."""
import math

import pytest

from support.notation import box
from support.oracle import Checker, turn
from worlds import ACROSS, AMR, TO_AISLE, WAREHOUSE, check_plan, pose, room


@pytest.fixture
def rvgd(daemon):
    daemon.put("room", room(places={"left": pose(2, 2), "right": pose(10, 2, 1),
                                    "corner": {"x": 10, "y": 6}, "in-wall": pose(6, 2)}))
    return daemon


def test_path_goes_round_the_wall(rvgd):
    answer = rvgd.plan("room", **ACROSS)
    check_plan(room(), answer, **ACROSS)
    # A point's shortest way is 2 * hypot(3, 3) + 2; that of a disc round the robot is under 11.7.
    assert 2 * math.hypot(3, 3) + 2 < answer.json["length"] < 11.7
    assert (answer.json["resolution"], answer.json["graph"]) == (36, "built")
    again = rvgd.plan("room", **ACROSS).json
    assert (again["path"], again["graph"]) == (answer.json["path"], "memory")
    assert again["revision"] == rvgd.call("GET", "/environments/room").headers["ETag"].strip('"')


@pytest.mark.parametrize("robot, clearance, beta", [("amr", 0.05, 0.5), ("forklift", 0.1, 1)])
def test_example_warehouse_joins_its_places(daemon, robot, clearance, beta):
    assert daemon.put("warehouse", WAREHOUSE).json["warnings"] == []
    for goal in WAREHOUSE["places"]:
        trip = {**TO_AISLE, "robot": robot, "goal": goal}
        check_plan(WAREHOUSE, daemon.plan("warehouse", **trip), **trip, clearance=clearance,
                   beta=beta)


@pytest.mark.parametrize("robot", ["cart", "stacker", "tugger"])
def test_example_warehouse_takes_its_driven_robots_to_every_place(daemon, robot):
    daemon.put("warehouse", WAREHOUSE)
    checker = Checker(WAREHOUSE, robot, WAREHOUSE["robots"][robot]["defaults"]["clearance"])
    for name, place in WAREHOUSE["places"].items():
        answer = daemon.plan("warehouse", robot=robot, start="dock-1", goal=name)
        assert answer.status == 200, answer.body
        assert checker.fault(answer.json["path"]) is None
        assert answer.json["path"][-1].items() >= place.items()

    # The way out of aisle 2 is at its north end.
    path = daemon.plan("warehouse", robot=robot, start="aisle-2", goal="packing").json["path"]
    assert max(step["y"] for step in path) > 19


def test_numbers_read_back_exactly(rvgd):
    for x, y, theta in [(0.1 + 1.2, 2 / 3 + 1, -0.000001), (1.000000001, 2.5, 1e-300),
                        (math.pi, math.e, math.pi), (math.nextafter(2, 3), 7.0, -3.0)]:
        start = pose(x, y, theta)
        assert rvgd.plan("room", start=start, goal=pose(10, 2)).json["path"][0] == start


def test_heading_beyond_pi_is_wrapped(rvgd):
    request = {"start": pose(2, 2, 7), "goal": pose(10, 2, -math.pi)}
    check_plan(room(), rvgd.plan("room", **request), **request)


def test_start_at_the_goal_costs_nothing(rvgd):
    assert rvgd.plan("room", start="left", goal="left").json["cost"] == 0


def test_weights_trade_length_for_rotation(rvgd):
    plans = {}
    for alpha, beta in [(1, 0), (0, 1), (2, 50)]:
        answer = rvgd.plan("room", **ACROSS, alpha=alpha, beta=beta)
        check_plan(room(), answer, **ACROSS, alpha=alpha, beta=beta)
        plans[alpha] = answer.json
    assert plans[0]["rotation"] == plans[2]["rotation"] == 0
    assert plans[1]["rotation"] > 0 and plans[1]["length"] < plans[0]["length"]


def test_refining_never_costs_more(rvgd):
    rough = rvgd.plan("room", **ACROSS, resolution=8, refine=False)
    check_plan(room(), rough, **ACROSS)
    assert rvgd.plan("room", **ACROSS, resolution=8).json["cost"] < rough.json["cost"]


def test_clearance_is_kept(rvgd):
    wide = rvgd.plan("room", **ACROSS, clearance=0.3)
    check_plan(room(), wide, **ACROSS, clearance=0.3)
    assert wide.json["length"] > rvgd.plan("room", **ACROSS).json["length"] + 0.3
    assert rvgd.plan("room", **ACROSS, clearance=0.3).json["path"] == wide.json["path"]
    assert rvgd.plan("room", **ACROSS, clearance=1.7).error == (422, "start_in_collision")


def test_request_overrides_the_robots_defaults(rvgd):
    defaults = {"beta": 0.5, "clearance": 0.2, "resolution": 12, "max_resolution": 24}
    rvgd.put("fussy", room(robot={"defaults": defaults}))
    assert rvgd.plan("fussy", **ACROSS).json["path"] == \
        rvgd.plan("room", **ACROSS, **defaults).json["path"]
    assert rvgd.plan("fussy", **ACROSS, beta=0, clearance=0, resolution=36).json["path"] == \
        rvgd.plan("room", **ACROSS).json["path"]
    assert rvgd.plan("fussy", **ACROSS, resolution=None).json["resolution"] == 12


def test_weights_cannot_both_be_zero_through_defaults(daemon):
    daemon.put("turner", room(robot={"defaults": {"alpha": 0, "beta": 1}}))
    assert daemon.plan("turner", **ACROSS, beta=0).error == (400, "invalid_request")


def test_closed_way_builds_no_finer_graph(daemon):
    daemon.put("split", room(wall_height=7.5))
    answer = daemon.plan("split", **ACROSS, max_resolution=720)
    assert (*answer.error, answer.json["resolution"]) == (422, "no_path", 36)
    assert [graph["resolution"] for graph in daemon.graphs("split")] == [36]


def test_resolution_doubles_and_ends_at_the_maximum(daemon):
    # The pole's own width passes the bend, but its length never will.
    daemon.put("bend", {"boundary": [[0, 0], [10, 0], [10, 10], [9, 10], [9, 1], [0, 1]],
                        "robots": {"pole": {"footprint": box(-2, -0.1, 2, 0.1)}}})
    answer = daemon.plan("bend", start=pose(3, 0.5), goal=pose(9.5, 7, math.pi / 2),
                         resolution=10, max_resolution=50)
    assert (*answer.error, answer.json["resolution"]) == (422, "no_path", 50)
    assert [graph["resolution"] for graph in daemon.graphs("bend")] == [10, 20, 40, 50]


def test_only_anytime_goes_on_after_a_path(rvgd):
    ladder = {**ACROSS, "refine": False, "resolution": 5, "max_resolution": 28}
    assert rvgd.plan("room", **ladder).json["resolution"] == 5
    answer = rvgd.plan("room", **ladder, anytime=True)
    check_plan(room(), answer, **ACROSS)
    costs = [rvgd.plan("room", **ACROSS, refine=False, resolution=n).json["cost"]
             for n in (5, 10, 20, 28)]
    assert (answer.json["cost"], answer.json["resolution"]) == (min(costs), 28)


@pytest.mark.parametrize("fields, code, pointer", [
    ({"start": pose(6, 2)}, "start_in_collision", "/start"),
    ({"goal": "in-wall"}, "goal_in_collision", "/goal"),
    ({"goal": {"x": 6, "y": 2}}, "goal_in_collision", "/goal"),
    ({"start": pose(-5, 2)}, "start_outside_boundary", "/start"),
    ({"goal": pose(40, 2)}, "goal_outside_boundary", "/goal"),
    ({"via": ["corner", pose(6, 2)]}, "via_in_collision", "/via/1"),
    ({"via": [pose(40, 2)]}, "via_in_collision", "/via/0"),
    ({"obstacles": [box(1, 1, 3, 3)]}, "start_in_collision", "/start"),
])
def test_bad_pose_is_refused_before_any_build(rvgd, fields, code, pointer):
    answer = rvgd.plan("room", **{**ACROSS, **fields})
    assert (*answer.error, answer.json["pointer"]) == (422, code, pointer)
    assert rvgd.graphs("room") == []


def test_places_stand_for_their_poses(rvgd):
    assert rvgd.plan("room", start="left", goal="right").json["path"] == \
        rvgd.plan("room", start=pose(2, 2), goal=pose(10, 2, 1)).json["path"]
    answer = rvgd.plan("room", start="left", goal="rihgt")
    assert (*answer.error, answer.json["pointer"]) == (404, "unknown_place", "/goal")
    assert '"right"' in answer.json["detail"]
    assert rvgd.plan("room", start="corner", goal="left").error == (400, "invalid_request")


def test_goal_without_theta_takes_the_cheapest_heading(rvgd):
    request = {"start": pose(9, 2, 0.7), "goal": {"x": 10, "y": 6}, "beta": 1}
    answer = rvgd.plan("room", **request)
    check_plan(room(), answer, **request)
    assert answer.json["cost"] == pytest.approx(math.hypot(1, 4))


def test_via_is_passed_in_order(rvgd):
    stops = [ACROSS["start"], pose(10, 6, 2), pose(2, 6, -1), ACROSS["goal"]]
    answer = rvgd.plan("room", **ACROSS, via=stops[1:-1], beta=0.5)
    path = check_plan(room(), answer, **ACROSS, beta=0.5)
    assert [step for step in path if step in stops] == stops
    legs = [rvgd.plan("room", start=a, goal=b, beta=0.5).json for a, b in zip(stops, stops[1:])]
    assert answer.json["cost"] == pytest.approx(sum(leg["cost"] for leg in legs))


def test_via_without_theta_is_passed_at_some_heading(rvgd):
    path = check_plan(room(), rvgd.plan("room", **ACROSS, via=["corner"]), **ACROSS)
    assert (10, 6) in [(step["x"], step["y"]) for step in path]


@pytest.mark.parametrize("end, inside", [("start", pose(4.42, 2)), ("goal", pose(7.58, 2))])
def test_tolerance_moves_a_pose_out_of_the_wall(rvgd, end, inside):
    request = {**ACROSS, end: inside}
    assert rvgd.plan("room", **request).error == (422, f"{end}_in_collision")
    assert rvgd.plan("room", **request, **{f"{end}_tolerance": 0.01}).status == 422
    answer = rvgd.plan("room", **request, start_tolerance=0.1, goal_tolerance=0.1)
    moved_to = check_plan(room(), answer)[0 if end == "start" else -1]
    assert [key for key in answer.json if key.endswith("_moved")] == [f"{end}_moved"]
    assert answer.json[f"{end}_moved"] == pytest.approx(0.02, abs=1e-3)
    assert answer.json[f"{end}_moved"] == pytest.approx(
        math.hypot(moved_to["x"] - inside["x"], moved_to["y"] - inside["y"]))


def test_max_step_bounds_every_corners_move(rvgd):
    def corners(at):
        heading = complex(math.cos(at["theta"]), math.sin(at["theta"]))
        return [complex(at["x"], at["y"]) + complex(*point) * heading for point in AMR]

    answer = rvgd.plan("room", **ACROSS, max_step=0.1)
    path = check_plan(room(), answer, **ACROSS)
    assert max(abs(p - q) for a, b in zip(path, path[1:])
               for p, q in zip(corners(a), corners(b))) <= 0.1 + 1e-9
    assert answer.json["length"] == pytest.approx(rvgd.plan("room", **ACROSS).json["length"])


def test_obstacles_last_for_one_request_and_build_nothing(rvgd):
    request = {"start": pose(10, 1), "goal": pose(10, 7)}
    pallet = [{"name": "pallet", "polygon": box(9.6, 3.6, 10.4, 4.4)}]
    assert rvgd.plan("room", **request).json["length"] == 6
    answer = rvgd.plan("room", **request, obstacles=pallet)
    check_plan(room(), answer, **request, obstacles=pallet)
    assert answer.json["length"] < 6.3 and answer.json["graph"] == "memory"
    assert rvgd.plan("room", **request).json["length"] == 6
    assert rvgd.plan("room", **ACROSS, obstacles=[box(5, 5, 7, 8)]).error == (422, "no_path")


@pytest.mark.parametrize("version", ["2.1.0", "3.0.0"])
def test_order_comes_with_a_path_that_turns_on_the_spot(rvgd, version):
    order = {"version": version, "manufacturer": "Ö \"x\"", "serialNumber": "7", "orderId": "o",
             "mapId": "m", "orderUpdateId": 3}
    answer = rvgd.plan("room", **ACROSS, vda5050=order)
    path = check_plan(room(), answer, **ACROSS)
    assert all((a["x"], a["y"]) == (b["x"], b["y"]) or turn(a["theta"], b["theta"]) == 0
               for a, b in zip(path, path[1:]))
    del order["mapId"]
    assert {key: answer.json["order"][key] for key in order} == order


@pytest.mark.parametrize("accept, kind", [
    ("image/svg+xml", "image/svg+xml"),
    ("application/json;q=0.5, IMAGE/SVG+XML", "image/svg+xml"),
    ("*/*", "application/json"),
    ("application/json, image/svg+xml;q=0.9", "application/json"),
    ("image/svg+xml;q=0, */*", "application/json"),
    ("image/svg+xml;q=0.1, */*", "application/json"),
    ("image/svg+xml, */*", "image/svg+xml"),
    ("image/*, application/* ; Q=0.5", "image/svg+xml"),
    ("image/*, image/svg+xml;q=0.2, application/json;q=0.3", "application/json"),
    ("text/html", "application/json"),
])
def test_accept_chooses_the_picture(rvgd, accept, kind):
    answer = rvgd.call("POST", "/plan", {"environment": "room", **ACROSS}, {"Accept": accept})
    assert (answer.status, answer.headers["Content-Type"]) == (200, kind)
    assert (b"<svg" in answer.body) == (kind == "image/svg+xml")


def test_robot_must_be_named_among_several(daemon):
    daemon.put("warehouse", WAREHOUSE)
    for robot, error in [(None, (400, "invalid_request")), ("agv", (404, "unknown_robot"))]:
        answer = daemon.plan("warehouse", **{**TO_AISLE, "robot": robot})
        assert (answer.error, answer.json["pointer"]) == (error, "/robot")
        assert "amr, forklift" in answer.json["detail"]
    assert daemon.plan("nowhere", **ACROSS).error == (404, "unknown_environment")
    answer = daemon.plan("../environments/warehouse", **TO_AISLE)
    assert answer.error == (404, "unknown_environment")
