"""POST /matrix and POST /validate."""
import math
import random

import pytest

from support.process import wait_until
from worlds import ACROSS, TO_AISLE, WAREHOUSE, box, pending, pose, room

STARTS = [pose(2, 2), pose(3, 6, 1), pose(10, 5, -2)]
GOALS = [pose(10, 2), {"x": 1.5, "y": 4}, pose(2, 2), pose(6, 7, 3)]


def matrix(daemon, **fields):
    return daemon.call("POST", "/matrix", {"environment": "room", **fields})


def validate(daemon, path, **fields):
    return daemon.call("POST", "/validate", {"environment": "room", "path": path, **fields}).json


@pytest.mark.concurrency
@pytest.mark.parametrize("options", [
    {}, {"refine": True, "beta": 0.5}, {"clearance": 0.1, "alpha": 0, "beta": 1},
    {"obstacles": [box(8, 3, 9, 4)]}, {"via": [pose(3, 4, 1)]},
    {"anytime": True, "resolution": 5, "max_resolution": 20},
])
def test_cell_equals_the_plan(start_daemon, options):
    daemon = start_daemon("--workers", 2)
    daemon.put("room", room())
    table = matrix(daemon, starts=STARTS, goals=GOALS, **options).json
    assert table["errors"] == []
    for row, start in enumerate(STARTS):
        for column, goal in enumerate(GOALS):
            plan = daemon.plan("room", start=start, goal=goal, **{"refine": False, **options}).json
            for key in ("cost", "length", "rotation"):
                assert table[key + "s"][row][column] == pytest.approx(plan[key], abs=1e-9)


@pytest.mark.parametrize("beta", [0, 0.5])
def test_cell_equals_the_plan_where_many_ways_are_equally_long(daemon, beta):
    posts = [box(x - 1, y - 1, x + 1, y + 1) for x in range(2, 32, 4) for y in range(2, 32, 4)]
    daemon.put("room", room(boundary=box(0, 0, 32, 32), obstacles=posts))
    rng = random.Random(1)
    starts, goals = ([pose(4 * rng.randint(1, 7), 4 * rng.randint(1, 7), rng.randint(0, 3))
                      for _ in range(10)] for _ in "12")
    costs = matrix(daemon, starts=starts, goals=goals, beta=beta).json["costs"]
    for start, row in zip(starts, costs):
        plans = [daemon.plan("room", start=start, goal=goal, beta=beta, refine=False).json
                 for goal in goals]
        assert row == pytest.approx([plan["cost"] for plan in plans], abs=1e-9)


def test_bad_pose_empties_only_its_row_or_column(daemon):
    daemon.put("room", room(wall_height=8))
    table = matrix(daemon, starts=[pose(6, 2), pose(2, 2), "nowhere"],
                   goals=[pose(2, 6), pose(50, 2), pose(10, 2)], max_resolution=144).json
    assert table["costs"] == table["lengths"] == [[None] * 3, [4, None, None], [None] * 3]
    assert table["errors"] == [{"start": 0, "code": "start_in_collision"},
                               {"start": 2, "code": "unknown_place"},
                               {"goal": 1, "code": "goal_outside_boundary"}]
    assert [graph["resolution"] for graph in daemon.graphs("room")] == [36]


def test_matrix_may_be_empty(daemon):
    daemon.put("room", room())
    assert matrix(daemon, starts=[], goals=GOALS).json["costs"] == []
    assert matrix(daemon, starts=STARTS, goals=[]).json["costs"] == [[], [], []]


@pytest.mark.concurrency
def test_long_matrix_starves_nothing_and_ends_with_its_client(start_daemon):
    daemon = start_daemon("--workers", 1)
    daemon.put("warehouse", WAREHOUSE)
    assert daemon.plan("warehouse", **TO_AISLE).status == 200
    request = {"environment": "warehouse", "robot": "amr", "refine": True, "timeout_ms": 600000,
               "starts": ["dock-1"] * 50000,
               "goals": ["aisle-1", "aisle-2", "aisle-3", "aisle-4", "charger"]}
    hits = daemon.metric("rvgd_cache_hits_total")
    with pending(daemon, "/matrix", request):
        wait_until(lambda: daemon.metric("rvgd_cache_hits_total") > hits)
        assert daemon.plan("warehouse", **TO_AISLE).status == 200
        small = {**request, "starts": ["dock-2"]}
        assert daemon.call("POST", "/matrix", small).status == 200
        assert daemon.metric("rvgd_requests_in_flight") == 1
    wait_until(lambda: daemon.metric("rvgd_requests_in_flight") == 0)
    assert daemon.call("POST", "/matrix", {**request, "timeout_ms": 200}).error == (503, "timeout")


def test_validate_accepts_a_plan_and_measures_it(daemon):
    daemon.put("room", room())
    plan = daemon.plan("room", **ACROSS).json
    verdict = validate(daemon, plan["path"])
    assert verdict == {"valid": True, **{key: plan[key]
                                         for key in ("length", "rotation", "revision")}}
    assert not validate(daemon, plan["path"], clearance=0.05)["valid"]


def test_validate_gives_the_first_contact_and_builds_nothing(daemon):
    daemon.put("room", room())
    verdict = validate(daemon, [pose(1, 2), pose(2, 2), pose(10, 2)])
    assert (verdict["valid"], verdict["step"]) == (False, 1)
    assert verdict["pose"] == pytest.approx(pose(4.4, 2), abs=1e-4)
    verdict = validate(daemon, [pose(1, 2), pose(4, 2)], obstacles=[box(3, 0, 3.001, 8)])
    assert verdict["pose"] == pytest.approx(pose(2.4, 2), abs=1e-4)
    assert validate(daemon, [pose(6, 2)])["step"] == 0
    assert not validate(daemon, [pose(-9, 2)])["valid"]
    assert daemon.graphs("room") == []


def test_numbers_of_any_size_read_back_exactly(daemon):
    daemon.put("room", room())
    rng = random.Random(3)
    powers = [2.0**n for n in range(-20, 40)] + [10.0**n for n in range(-7, 12)]
    sizes = [math.nextafter(size, toward) for size in powers for toward in (0, size, math.inf)]
    sizes += [round(10**rng.uniform(-8, 12), rng.randrange(20)) for _ in range(160)]
    for x, y in zip(sizes, reversed(sizes)):
        outside = pose(-x, y)
        assert validate(daemon, [outside])["pose"] == outside


def test_validate_sees_a_collision_in_the_middle_of_a_turn(daemon):
    daemon.put("room", room())
    ends = [pose(4.35, 2, 0), pose(4.35, 2, math.pi / 2)]
    assert all(validate(daemon, [end])["valid"] for end in ends)
    assert not validate(daemon, ends)["valid"]


def test_validate_uses_the_robots_default_clearance(daemon):
    daemon.put("room", room(robot={"defaults": {"clearance": 0.2}}))
    assert not validate(daemon, [pose(4.3, 2)])["valid"]
    assert validate(daemon, [pose(4.3, 2)], clearance=0)["valid"]
