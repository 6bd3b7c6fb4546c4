"""Trips of several legs."""
import math

import pytest
from sites import DRIVES, REVERSING, ask, plan, site

from support.notation import box, pose as at
from support.oracle import Checker, step_length, turn

LONG_AISLE = [box(4, 0, 20, 4.55), box(4, 5.45, 20, 10)]


@pytest.mark.parametrize("via", [[at(16, 5)], [at(8, 5), at(12, 5), at(16, 5)]])
@pytest.mark.parametrize("beta", [0, 0.5])
def test_heading_at_a_via_suits_the_whole_trip(daemon, via, beta):
    trip = {"via": via, "beta": beta}
    start, goal = at(2, 5, 0), at(18, 5, math.pi)
    environment = site(LONG_AISLE, size=(20, 10))
    answer = plan(daemon, environment, start=start, goal=goal, **trip)
    assert (answer["length"], answer["rotation"]) == pytest.approx((16, math.pi), abs=1e-3)
    table = ask(daemon, environment, "/matrix", starts=[start], goals=[goal, at(18, 5, 0)], **trip)
    assert table.json["lengths"][0] == pytest.approx([16, 16], abs=0.01)


@pytest.mark.parametrize("drive", ["differential", "steered"])
def test_driven_robot_backs_past_its_vias_into_a_dead_end(daemon, drive):
    trip = {"start": at(2, 5, 0), "goal": at(18, 5, math.pi)}
    environment = site(LONG_AISLE, drive, size=(20, 10))
    direct = plan(daemon, environment, **trip)
    answer = plan(daemon, environment, via=[at(10, 5), at(16, 5)], **trip)
    assert answer["cost"] < 1.02 * direct["cost"]


@pytest.mark.parametrize("drive", [name for name in DRIVES if name != "holonomic"])
def test_vias_are_passed_without_a_kink_or_a_cusp(daemon, drive):
    via = [at(8, 3), at(13, 8), at(8, 13), at(4, 10)]
    answer = plan(daemon, site(drive=drive, size=(16, 16)), start=at(2, 3, 0), via=via,
                  goal=at(2, 15))
    path = answer["path"]
    for stop, leg in zip(via, answer["legs"]):
        assert (path[leg["pose"]]["x"], path[leg["pose"]]["y"]) == (stop["x"], stop["y"])
    assert {pose["motion"] for pose in path[:-1]} == {"forward"}
    points = [(pose["x"], pose["y"]) for pose in [path[0], *via, path[-1]]]
    assert answer["length"] < 1.03 * sum(map(math.dist, points, points[1:]))


@pytest.mark.parametrize("drive", REVERSING)
def test_legs_end_at_their_stops_however_the_path_is_cut(daemon, drive):
    environment = site([box(4, 0, 5, 6)], drive,
                       limits={"speed": 1, "turn_rate": 1, "acceleration": 0.5})
    via = [at(2, 8, 1), at(2, 8, 1), at(8, 8, -1)]
    trip = {"start": at(1, 1, 0), "via": via, "goal": at(8, 1, 3)}
    whole, cut = plan(daemon, environment, **trip), plan(daemon, environment, **trip, max_step=0.2)
    checker = Checker(environment)
    for answer in (whole, cut):
        for stop, leg in zip([*via, trip["goal"]], answer["legs"], strict=True):
            assert {key: answer["path"][leg["pose"]][key] for key in stop} == stop
        for key, value in checker.totals({}, answer["path"]).items():
            assert answer[key] == pytest.approx(value, abs=1e-6)
    assert cut["length"] == pytest.approx(whole["length"], abs=1e-9)
    assert cut["duration"] == pytest.approx(whole["duration"], rel=0.01)
    for a, b in zip(cut["path"], cut["path"][1:]):
        assert step_length(a, b, checker.arcs) + checker.size * abs(
            turn(a["theta"], b["theta"])) <= 0.2


@pytest.mark.parametrize("drive", ["holonomic", "steered"])
@pytest.mark.parametrize("options", [
    {}, {"via": [at(2, 7)], "refine": True}, {"obstacles": [box(6, 6, 7, 7)], "clearance": 0.1},
    {"minimize": "time", "refine": True}])
def test_cell_of_a_matrix_equals_the_plan(daemon, drive, options):
    environment = site([box(4, 0, 5, 5)], drive, limits={"speed": 1, "turn_rate": 1,
                                                         "acceleration": 0.5})
    starts, goals = [at(2, 2, 1), at(8, 3, 2)], [at(8, 8, 0), at(7, 2)]
    table = ask(daemon, environment, "/matrix", starts=starts, goals=goals, **options).json
    for row, start in enumerate(starts):
        for column, goal in enumerate(goals):
            answer = plan(daemon, environment, start=start, goal=goal,
                          **{"refine": False, **options})
            for key in ("cost", "length", "duration"):
                assert table[key + "s"][row][column] == pytest.approx(answer[key], rel=1e-6)


@pytest.mark.parametrize("drive", ["steered-forward", "differential-forward"])
def test_trapped_robot_is_told_so_without_a_finer_graph(daemon, drive):
    answer = ask(daemon, site(LONG_AISLE, drive, size=(20, 10)), start=at(2, 5, 0),
                 via=[at(18, 5)], goal=at(2, 2, 0), max_resolution=288)
    assert (answer.error, answer.json["leg"]) == ((422, "no_path"), 1)
    assert [graph["resolution"] for graph in daemon.graphs("site")] == [36]


@pytest.mark.parametrize("sides", [8, 16])
@pytest.mark.parametrize("options", [{}, {"via": [at(2, 8)]}, {"clearance": 0.1}])
def test_round_robot_turns_only_as_far_as_its_goal_asks(daemon, sides, options):
    disc = [[0.3 * math.cos(math.tau * i / sides), 0.3 * math.sin(math.tau * i / sides)]
            for i in range(sides)]
    environment = site([box(3, 0, 4, 6), box(6, 3, 7, 10)], footprint=disc)
    for theta, goal, asked in [(0, at(9, 9, 0), 0), (0.3, at(9, 9), 0), (0.3, at(9, 9, -0.7), 1)]:
        answer = plan(daemon, environment, start=at(1, 1, theta), goal=goal, **options)
        assert answer["rotation"] == pytest.approx(asked, abs=1e-6)
        assert answer["cost"] == answer["length"]


@pytest.mark.parametrize("drive", ["holonomic", "differential"])
@pytest.mark.parametrize("minimize", ["cost", "time"])
def test_order_without_trajectories_keeps_to_lines_and_turns(daemon, drive, minimize):
    order = {"version": "2.1.0", "manufacturer": "m", "serialNumber": "1", "orderId": "o",
             "mapId": "f"}
    environment = site([box(4, 0, 5, 6)], drive, limits={"speed": 1, "turn_rate": 1})
    path = plan(daemon, environment, start=at(1, 1, 0), via=[at(3.6, 5), at(8, 8)],
                goal=at(8, 1, 2), beta=0.3, minimize=minimize, vda5050=order)["path"]
    for a, b in zip(path, path[1:]):
        assert a["theta"] == b["theta"] or step_length(a, b) == 0
