"""A plan's stops: forms of a pose, goal lists, legs, tolerances and warnings."""
import json
import math

import pytest

from support.daemon import Daemon
from support.notation import box
from support.oracle import Checker, measure
from support.service import ROOT
from support.shapes import block, place
from worlds import ACROSS, check_plan, pose, room

CAGE = {"polygon": box(8, 4.5, 11.5, 7.5), "holes": [box(8.1, 4.6, 11.4, 7.4)]}
IN_CAGE = pose(10, 6)


@pytest.fixture(scope="module")
def rvgd(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("daemon")) as daemon:
        daemon.put("room", room(places={"right": pose(10, 2), "near": {"x": 2, "y": 6}}))
        yield daemon


def ros(x, y, theta, scale=1):
    return {"position": {"x": x, "y": y, "z": 0.1},
            "orientation": {"x": 0, "y": 0, "z": scale * math.sin(theta / 2),
                            "w": scale * math.cos(theta / 2)}}


@pytest.mark.parametrize("form", [
    ros, lambda *at: ros(*at, scale=-1), lambda x, y, theta: {"x": x, "y": y, "yaw": theta},
    lambda *at: {**pose(*at), "motion": "reverse", "time": 3, "speed": 0.5}])
def test_every_form_of_a_pose_serves_everywhere(rvgd, form):
    stops = [(2, 2, 2.5), (2, 4, -3), (3, 6, -0.4)]
    start, via, goal = (form(*stop) for stop in stops)
    rvgd.put("places", room(places={"goal": goal}))
    plan = rvgd.plan("places", start=start, via=[via], goal="goal").json
    reached = [plan["path"][i] for i in (0, *(leg["pose"] for leg in plan["legs"]))]
    assert reached == [pytest.approx(pose(*stop)) for stop in stops]
    assert "warnings" not in plan
    table = rvgd.call("POST", "/matrix", {"environment": "room", "starts": [start], "goals": [via]})
    assert table.json["lengths"] == [[2]]
    verdict = rvgd.call("POST", "/validate", {"environment": "room", "path": [start, via]}).json
    assert verdict["rotation"] == pytest.approx(math.tau - 5.5)


def test_a_ros_goal_without_orientation_takes_any_heading(rvgd):
    plan = rvgd.plan("room", start=pose(2, 2, 1), goal={"position": {"x": 2, "y": 5}}).json
    assert plan["path"][-1] == pytest.approx(pose(2, 5, 1))


@pytest.mark.parametrize("fields, words", [
    ({"goal": pose(2, 5, 90)}, "goal.theta is 90, which looks like degrees"),
    ({"via": [{"x": 2, "y": 5, "yaw": -180}]}, "via[0].yaw is -180, which looks like degrees"),
    ({"goal": ros(2, 5, 1, scale=3)}, "goal.orientation has length 3"),
    ({"goal": {"position": {"x": 2, "y": 5}, "orientation": {"x": 1}}}, "by 180 degrees"),
    ({"goal": [pose(6, 2), "right"]}, "goal[0] is left out: the pose is in collision"),
])
def test_a_doubtful_request_is_answered_with_a_warning(rvgd, fields, words):
    [warning] = rvgd.plan("room", **{**ACROSS, **fields}).json["warnings"]
    assert words in warning


def test_degrees_are_noticed_on_every_route_and_not_without_end(rvgd):
    assert "warnings" not in rvgd.plan("room", start=pose(2, 2, -6.28), goal=pose(2, 5, 4.7)).json
    stored = rvgd.put("degrees", room(places={"dock": pose(2, 5, 90)})).json
    assert "places.dock.theta is 90" in stored["warnings"][0]
    table = rvgd.call("POST", "/matrix",
                      {"environment": "degrees", "starts": ["dock"], "goals": [pose(2, 2)]}).json
    assert 'the place "dock" has the heading 90' in table["warnings"][0]
    verdict = rvgd.call("POST", "/validate", {"environment": "room", "path": [pose(2, 2, 45)] * 99})
    assert len(verdict.json["warnings"]) == 16
    assert verdict.json["warnings"][-1] == "there are more warnings"


def test_a_list_of_goals_ends_at_the_cheapest_that_can_be_reached(rvgd):
    goals = [pose(6, 2), IN_CAGE, "near", pose(3.9, 2), "right"]
    request = {"start": pose(8, 2), "obstacles": [CAGE]}
    for count, index in ((5, 4), (4, 2)):  # the goal behind the wall is nearer, but not by road
        answer = rvgd.plan("room", **request, goal=goals[:count])
        check_plan(room(), answer, obstacles=[CAGE])
        alone = rvgd.plan("room", **request, goal=goals[index]).json
        assert answer.json["goal_index"] == index and "goal_index" not in alone
        assert answer.json["cost"] == pytest.approx(alone["cost"], rel=1e-3)
    assert rvgd.plan("room", **request, goal=["right"]).json["goal_index"] == 0
    assert rvgd.plan("room", **request, goal=goals[:2]).error == (422, "no_path")


@pytest.mark.parametrize("goals, error, pointer", [
    ([pose(6, 2), pose(6, 3)], (422, "goal_in_collision"), "/goal/0"),
    (["right", "nowhere"], (404, "unknown_place"), "/goal/1"),
    (["right", {"x": 1}], (400, "invalid_request"), "/goal/1/y"),
    ([], (400, "invalid_request"), "/goal"),
    ([10, 2, 0], (400, "invalid_request"), "/goal"),
])
def test_a_bad_list_of_goals_is_refused(rvgd, goals, error, pointer):
    answer = rvgd.plan("room", start=pose(2, 2), goal=goals)
    assert (answer.error, answer.json["pointer"]) == (error, pointer)


@pytest.mark.parametrize("options", [{}, {"max_step": 0.2}])
def test_legs_divide_the_path_at_its_stops(rvgd, options):
    stops = [pose(10, 6, 2), pose(10, 6, 2), pose(2, 6, -1), ACROSS["goal"]]
    plan = rvgd.plan("room", **ACROSS, via=stops[:-1], alpha=2, beta=0.5, **options).json
    ends = [leg["pose"] for leg in plan["legs"]]
    assert [plan["path"][end] for end in ends] == stops and ends[-1] == len(plan["path"]) - 1
    for leg, begin in zip(plan["legs"], [0, *ends]):
        length, rotation = measure(plan["path"][begin:leg["pose"] + 1])
        assert leg == pytest.approx({"pose": leg["pose"], "length": length, "rotation": rotation,
                                     "cost": 2 * length + 0.5 * rotation})


@pytest.mark.parametrize("via, goal, leg, words", [
    ([], IN_CAGE, 0, "there is no path"),
    ([IN_CAGE], "right", 0, "from the start to via[0], "),
    (["near", IN_CAGE], "right", 1, "from via[0] to via[1], "),
    (["near", "right"], IN_CAGE, 2, "from via[1] to the goal, "),
])
def test_no_path_names_the_leg(rvgd, via, goal, leg, words):
    answer = rvgd.plan("room", start=pose(2, 2), via=via, goal=goal, obstacles=[CAGE])
    assert (*answer.error, answer.json["leg"]) == (422, "no_path", leg)
    assert answer.json["detail"].startswith(words)


def test_via_tolerance_moves_a_via_out_of_the_wall(rvgd):
    request = {**ACROSS, "via": [pose(4.45, 3)]}
    refused = rvgd.plan("room", **request, goal_tolerance=1, start_tolerance=1)
    assert refused.error == (422, "via_in_collision") and "via_tolerance" in refused.json["detail"]
    assert rvgd.plan("room", **request, via_tolerance=0.04).error == (422, "via_in_collision")
    answer = rvgd.plan("room", **request, via_tolerance=0.1)
    first, last = answer.json["legs"]
    assert check_plan(room(), answer, **ACROSS)[first["pose"]] == pytest.approx(pose(4.4, 3),
                                                                                abs=1e-3)
    assert first["via_moved"] == pytest.approx(0.05, abs=1e-3) and "via_moved" not in last


# ---- Plans that release 0.1.0 got wrong ----

def load_case(daemon, name):
    case = json.loads((ROOT / f"tests/data/plans/{name}.json").read_text())
    daemon.put("case", case["environment"])
    return case["environment"], case["request"]


def test_a_start_stays_on_its_side_of_a_fence(rvgd):
    environment, request = load_case(rvgd, "start-jumps-fence")
    path = check_plan(environment, rvgd.plan("case", **request), clearance=0.05)
    assert Checker(environment).fault([request["start"], path[0]]) is None


def test_a_goal_moves_to_the_nearest_pose_that_can_be_reached(rvgd):
    environment, request = load_case(rvgd, "goal-snaps-into-cage")
    answer = rvgd.plan("case", **request)
    assert check_plan(environment, answer)[-1] == pytest.approx(pose(3.5, 5), abs=1e-3)
    assert answer.json["goal_moved"] == pytest.approx(0.6, abs=1e-3)


@pytest.mark.parametrize("end, other", [("start", "goal"), ("goal", "start")])
def test_a_heading_that_does_not_fit_an_aisle_is_corrected(rvgd, end, other):
    environment, request = load_case(rvgd, "start-heading-error")
    answer = rvgd.plan("case", **{end: request["start"], other: request["goal"],
                                  f"{end}_tolerance": 0.5})
    corrected = check_plan(environment, answer)[0 if end == "start" else -1]
    assert answer.json[f"{end}_turned"] == pytest.approx(0.03 - corrected["theta"])
    assert 0.009 < answer.json[f"{end}_turned"] < 0.05 and f"{other}_turned" not in answer.json


def test_a_via_takes_the_heading_that_suits_the_whole_trip(rvgd):
    environment, request = load_case(rvgd, "via-without-theta")
    answer = rvgd.plan("case", **request)
    check_plan(environment, answer, request["start"], request["goal"])
    assert answer.json["length"] == pytest.approx(16, rel=1e-3)


@pytest.mark.parametrize("name, length", [("request-obstacles-no-path", 12.14),
                                          ("request-pallet-detour", 25.09)])
def test_a_requests_obstacles_cost_what_they_would_in_the_map(rvgd, name, length):
    environment, request = load_case(rvgd, name)
    answer = rvgd.plan("case", **request)
    [robot] = environment["robots"].values()
    check_plan(environment, answer, **request, **robot.get("defaults", {}))
    assert answer.json["length"] < 1.02 * length


def test_a_rounded_path_is_valid_within_a_tolerance(rvgd):
    _, request = load_case(rvgd, "rounded-path-invalid")
    request["environment"] = "case"
    assert rvgd.call("POST", "/validate", request).json["reason"] == "collision"
    assert rvgd.call("POST", "/validate", {**request, "tolerance": 0.002}).json["valid"]
    request["path"][6]["y"] -= 0.03
    assert not rvgd.call("POST", "/validate", {**request, "tolerance": 0.002}).json["valid"]


def test_a_goal_that_fits_at_one_odd_heading_is_found(rvgd):
    angle = math.radians(2.5)
    posts = [place(block(x, y, 0.04, 0.04), 3, 4, angle)
             for x in (-0.9, 0, 0.9) for y in (-0.29, 0.29)]
    environment = {"boundary": box(0, 0, 10, 8), "obstacles": posts,
                   "robots": {"plank": {"footprint": box(-1, -0.25, 1, 0.25)}}}
    rvgd.put("posts", environment)
    request = {"start": pose(8, 4), "goal": {"x": 3, "y": 4}}
    path = check_plan(environment, rvgd.plan("posts", **request), **request)
    assert math.remainder(path[-1]["theta"] - angle, math.pi) == pytest.approx(0, abs=0.023)
