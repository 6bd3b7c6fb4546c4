"""Every option serves every drive, in /plan, /matrix and /validate."""
import math

import pytest

from support.daemon import Daemon
from support.notation import box
from support.oracle import Checker, arc, step_length, turn
from worlds import pose

BODY = box(-0.3, -0.3, 0.7, 0.3)
RADIUS = math.hypot(0.7, 0.3)
LIMITS = {"speed": 1.6, "reverse_speed": 0.4, "turn_rate": 1, "acceleration": 0.4}
DRIVES = {"holonomic": {"type": "holonomic"},
          "differential": {"type": "differential"},
          "differential-forward": {"type": "differential", "reverse": False},
          "steered": {"type": "steered", "turning_radius": 0.8},
          "steered-forward": {"type": "steered", "turning_radius": 0.8, "reverse": False}}
DRIVEN = [name for name in DRIVES if name != "holonomic"]
# A wall up the middle, and a dead end 0.7 wide along the floor at the right.
HALL = {"boundary": box(0, 0, 26, 10), "obstacles": [box(7, 0, 8, 5), box(22, 0.7, 26, 1)],
        "robots": {name: {"footprint": BODY, "drive": drive, "limits": LIMITS}
                   for name, drive in DRIVES.items()}}
TRIP = {"start": pose(3, 3, 0.5), "goal": pose(12, 3, -1)}
PALLET = box(8.5, 5, 9.5, 6.2)
ONE_WAY = {"name": "eastbound", "polygon": box(6, 5, 9, 10), "direction": 0}


@pytest.fixture(scope="module")
def rvgd(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("daemon")) as daemon:
        daemon.put("hall", HALL)
        yield daemon


def post(daemon, route, robot, **fields):
    return daemon.call("POST", route, {"environment": "hall", "robot": robot, **fields})


def plan(daemon, robot, **fields):
    """Plans, and checks the answer with the oracle and with /validate."""
    answer = post(daemon, "/plan", robot, **fields)
    assert answer.status == 200, answer.body
    path = answer.json["path"]
    blocked = [zone for zone in fields.get("zones", []) if zone.get("blocked")]
    checker = Checker(HALL, robot, fields.get("clearance", 0), fields.get("obstacles", blocked))
    assert checker.fault(path) is None
    totals = checker.totals(fields, path)
    if fields.get("minimize") == "time":
        totals["cost"] = path[-1]["time"]
    assert {key: answer.json[key] for key in totals} == pytest.approx(totals, abs=1e-6)
    assert answer.json["duration"] == path[-1]["time"]
    for key in ("length", "cost", "duration"):
        assert sum(leg[key] for leg in answer.json["legs"]) == pytest.approx(answer.json[key])
    check_motions(path, checker.arcs)

    scene = {key: fields[key] for key in ("clearance", "obstacles", "zones") if key in fields}
    verdict = post(daemon, "/validate", robot, path=path, **scene).json
    assert verdict["valid"] and verdict["length"] == pytest.approx(totals["length"])
    assert verdict.get("cusps") == totals.get("cusps")
    return answer.json


def check_motions(path, arcs):
    travels = [arc(a, b)[0] for a, b in zip(path, path[1:])]
    motions = ["forward" if d > 0 else "reverse" if d < 0 else "turn" for d in travels]
    assert [at.get("motion") for at in path] == ([*motions, None] if arcs else [None] * len(path))
    assert all(abs(turn(a["theta"], b["theta"])) <= math.pi / 2 + 1e-9 and a["time"] <= b["time"]
               for a, b in zip(path, path[1:]))


def at(stop):
    return {key: stop[key] for key in ("x", "y", "theta")}


@pytest.mark.parametrize("robot", DRIVES)
@pytest.mark.parametrize("options", [
    {}, {"refine": False}, {"alpha": 2, "beta": 1}, {"alpha": 0, "beta": 1},
    {"reverse_factor": 1, "cusp_length": 0}, {"minimize": "time"}, {"clearance": 0.2},
    {"preferred_clearance": 0.6}, {"obstacles": [PALLET]},
    {"zones": [{"polygon": PALLET, "blocked": True}]}, {"zones": [ONE_WAY]},
    {"via": [pose(3, 8, 0), {"x": 12, "y": 8}]},
    {"anytime": True, "resolution": 12, "max_resolution": 24},
], ids=lambda options: "+".join(options))
def test_an_option_gives_a_drivable_plan_and_the_same_cell(rvgd, robot, options):
    options = {"refine": True, **options}
    answer = plan(rvgd, robot, **TRIP, **options)
    assert [at(answer["path"][0]), at(answer["path"][-1])] == list(TRIP.values())
    assert post(rvgd, "/plan", robot, **TRIP, **options).json["path"] == answer["path"]
    table = post(rvgd, "/matrix", robot, starts=[TRIP["start"]], goals=[TRIP["goal"]],
                 **options).json
    for key in ("cost", "length", "rotation", "duration"):
        assert table[key + "s"] == [[pytest.approx(answer[key], abs=1e-6)]]


@pytest.mark.parametrize("robot", DRIVES)
def test_goal_lists_and_free_headings(rvgd, robot):
    goals = [pose(12, 3), pose(7.5, 2), {"x": 5, "y": 8}]
    answer = plan(rvgd, robot, start=pose(2, 8), goal=goals)
    assert (answer["goal_index"], answer["cost"]) == (2, pytest.approx(3, rel=1e-3))


@pytest.mark.parametrize("robot", DRIVES)
def test_tolerances_free_each_stop(rvgd, robot):
    stops = {"start": pose(0.28, 8), "via": [pose(7.3, 5.27)], "goal": pose(25.34, 8)}
    tolerances = {f"{role}_tolerance": 0.1 for role in stops}
    answer = plan(rvgd, robot, **stops, **tolerances)
    # A robot that cannot slide may need a little more room than it takes to stand there.
    moves = [answer["start_moved"], answer["legs"][0]["via_moved"], answer["goal_moved"]]
    assert all(least <= move < least + 0.03 for least, move in zip((0.02, 0.03, 0.04), moves))
    table = post(rvgd, "/matrix", robot, starts=[stops["start"]], via=stops["via"],
                 goals=[stops["goal"]], refine=True, **tolerances).json
    assert table["costs"] == [[pytest.approx(answer["cost"])]]


@pytest.mark.parametrize("robot", DRIVES)
def test_max_step_puts_its_poses_on_the_same_motion(rvgd, robot):
    whole, stepped = plan(rvgd, robot, **TRIP), plan(rvgd, robot, **TRIP, max_step=0.25)
    path = stepped["path"]
    assert max(step_length(a, b, robot in DRIVEN) for a, b in zip(path, path[1:])) <= 0.25 + 1e-9
    for key in ("length", "rotation", "cost"):
        assert stepped[key] == pytest.approx(whole[key])
    assert stepped["duration"] == pytest.approx(whole["duration"], rel=0.01)


@pytest.mark.parametrize("robot", DRIVES)
def test_a_straight_run_takes_the_time_of_the_closed_form(rvgd, robot):
    answer = plan(rvgd, robot, start=pose(1, 8), goal=pose(25, 8), max_step=1)
    assert answer["duration"] == pytest.approx(24 / 1.6 + 1.6 / 0.4)
    for step in answer["path"]:
        from_rest = max(min(step["x"] - 1, 25 - step["x"]), 0)
        assert step["speed"] == pytest.approx(min(1.6, math.sqrt(2 * 0.4 * from_rest)), abs=1e-6)


@pytest.mark.parametrize("robot", ["differential", "steered"])
def test_the_costs_of_reversing_choose_the_path(rvgd, robot):
    back = {"start": pose(16, 5), "goal": pose(14, 5), "beta": 1}
    answer = plan(rvgd, robot, **back)
    assert [answer[key] for key in ("reverse_length", "cusps", "cost")] == pytest.approx([2, 0, 4])
    assert plan(rvgd, robot, **back, reverse_factor=50)["reverse_length"] < 0.01

    shuttle = {"start": pose(14, 5), "via": [pose(16, 5)], "goal": pose(15, 5), "beta": 1}
    assert plan(rvgd, robot, **shuttle)["cost"] == pytest.approx(2 + 2 * 1 + RADIUS)
    assert plan(rvgd, robot, **shuttle, cusp_length=100)["cusps"] == 0


@pytest.mark.parametrize("robot", DRIVES)
def test_a_closed_way_is_told_from_a_trap(rvgd, robot):
    closed = post(rvgd, "/plan", robot, **TRIP, obstacles=[box(7, 5, 8, 10)])
    assert closed.error == (422, "no_path")
    assert "the way is closed" in closed.json["detail"]

    leave = {"start": pose(24, 0.35), "goal": pose(16, 5)}
    if DRIVES[robot].get("reverse", True):
        assert plan(rvgd, robot, **leave).get("reverse_length", 2) > 1
    else:
        trapped = post(rvgd, "/plan", robot, **leave)
        assert (*trapped.error, trapped.json["leg"]) == (422, "no_path", 0)
        assert "trapped" in trapped.json["detail"] and "closed" not in trapped.json["detail"]
        table = post(rvgd, "/matrix", robot, starts=[leave["start"]], goals=[leave["goal"]]).json
        assert table["costs"] == table["durations"] == [[None]]


@pytest.mark.parametrize("robot", DRIVES)
def test_a_timeout_ends_a_long_trip(rvgd, robot):
    via = [TRIP["goal"], TRIP["start"]] * 2000
    assert post(rvgd, "/plan", robot, **TRIP, via=via, timeout_ms=20).error == (503, "timeout")


@pytest.mark.parametrize("last, reasons", [
    (pose(16, 8), {}),
    (pose(15, 8.5), dict.fromkeys(DRIVEN, "sideways")),
    (pose(14.5, 8), dict.fromkeys(["differential-forward", "steered-forward"], "reverse")),
    (pose(15, 8, 1), dict.fromkeys(["steered", "steered-forward"], "turning_radius")),
    (pose(15.7, 8.7, math.pi / 2), dict.fromkeys(["steered", "steered-forward"], "turning_radius")),
    (pose(15.8, 8.8, math.pi / 2), {}),
    (pose(27, 8), dict.fromkeys(DRIVES, "collision")),
])
def test_validate_gives_the_reason_for_each_drive(rvgd, last, reasons):
    for robot in DRIVES:
        verdict = post(rvgd, "/validate", robot, path=[pose(14, 8), pose(15, 8), last]).json
        assert (verdict["valid"], verdict.get("reason")) == (robot not in reasons,
                                                             reasons.get(robot)), robot
        assert verdict.get("step", 1) == 1


def test_validate_follows_the_arc_and_not_its_chord(rvgd):
    bend = {"path": [pose(14, 4), pose(18, 8, math.pi / 2)]}
    on_chord, on_arc = box(15.9, 5.9, 16.1, 6.1), box(16.8, 5.1, 16.9, 5.2)
    for robot, free, hit in (("holonomic", on_arc, on_chord), ("steered", on_chord, on_arc)):
        assert post(rvgd, "/validate", robot, **bend, obstacles=[free]).json["valid"]
        assert not post(rvgd, "/validate", robot, **bend, obstacles=[hit]).json["valid"]


@pytest.mark.parametrize("robot", DRIVES)
def test_a_rounded_plan_is_valid_within_a_tolerance(rvgd, robot):
    path = [{key: round(value, 3) for key, value in at(step).items()}
            for step in post(rvgd, "/plan", robot, **TRIP).json["path"]]
    assert robot not in DRIVEN or not post(rvgd, "/validate", robot, path=path).json["valid"]
    assert post(rvgd, "/validate", robot, path=path, tolerance=0.005).json["valid"]
