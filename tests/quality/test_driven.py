"""Differential and steered robots, against known costs and paths that are known to exist."""
import math
import random
from statistics import mean

import pytest

from quality.judging import ask, assert_true_path, judge, load
from quality.moving import moved
from support import clutter
from support.notation import box, pose
from support.service import ROOT

DATA = ROOT / "tests/data/driven"
PUBLISHED = ROOT.parent / "shared/maps/driven-published"
CASES = [file for file in sorted(DATA.glob("*.queries.json")) if not file.name.startswith("hall")]
TRUCK = [[-0.4, -0.5], [2.1, -0.5], [2.1, 0.5], [-0.4, 0.5]]
CART = [[-0.5, -0.3], [0.5, -0.3], [0.5, 0.3], [-0.5, 0.3]]
each_drive = pytest.mark.parametrize("drive", clutter.DRIVES)


def room(width, height, obstacles, footprint, drive):
    return {"boundary": box(0, 0, width, height), "obstacles": obstacles,
            "robots": {"robot": {"footprint": footprint, "drive": clutter.DRIVES[drive]}}}


@pytest.mark.parametrize("case", CASES, ids=lambda file: file.name.split(".")[0])
def test_as_given_turned_scaled_and_shifted(daemon, case):
    environment, queries = load(case)
    judge(daemon, environment, queries)
    judge(daemon, *moved(environment, queries, angle=0.4, shift=(691234.5, 5334567.25)))
    judge(daemon, *moved(environment, queries, angle=-2.03, scale=1000))
    judge(daemon, *moved(environment, queries, angle=1.1, scale=0.01))


def test_the_hall_and_its_forklifts_cusps(daemon):
    environment, queries = load(DATA / "hall.queries.json")
    coarse = {"resolution": 4}  # quick to build, and only a last resort would use it
    judge(daemon, environment, [{**query, **coarse} for query in queries[::5]])
    trips = [{**coarse, **{key: query[key] for key in ("robot", "start", "goal")}}
             for query in queries if query["robot"] == "forklift"][:6]
    answers = judge(daemon, environment, trips)
    assert mean(answer["cusps"] for answer in answers) <= 2
    assert sum(a["reverse_length"] for a in answers) < 0.15 * sum(a["length"] for a in answers)


@each_drive
def test_a_robot_leaves_and_reaches_a_place_beside_a_wall(daemon, drive):
    """Its tail swings into the wall on any tight bend."""
    start, goal = pose(3, 0.312, 0), pose(11, 9.688, 0)
    (answer,) = judge(daemon, room(14, 10, [], CART, drive), [{"start": start, "goal": goal}])
    assert answer["cusps"] == 0
    assert answer["length"] < 1.25 * math.hypot(8, 9.376)


@each_drive
def test_a_centimetre_on_each_side_at_any_angle(daemon, drive):
    """An aisle on the way, and a bay at its end."""
    walls = [box(8, 0, 14, 6.49), box(8, 7.51, 14, 16),
             box(22, 0, 26, 10.49), box(22, 11.51, 26, 16)]
    trip = {"start": pose(3, 2, 1), "goal": pose(23, 11, 0), "known_cost": 23.5, "slack": 1.05}
    rng = random.Random(drive)
    for _ in range(2):
        judge(daemon, *moved(room(26, 16, walls, TRUCK, drive), [trip], rng.uniform(0, math.tau)))


@pytest.mark.parametrize("drive", ("differential", "steered"))
def test_a_robot_backs_out_of_an_aisle_to_turn_round(daemon, drive):
    aisle = room(20, 10, [box(4, 0, 20, 4.55), box(4, 5.45, 20, 10)], CART, drive)
    trip = {"start": pose(10, 5, 0), "goal": pose(16, 5, math.pi), "reverse_factor": 1}
    (answer,) = judge(daemon, aisle, [trip])
    assert 18 < answer["length"] < 22.5


def test_equal_requests_get_equal_paths_whatever_came_between(daemon):
    environment, queries = load(DATA / "parallel-park.queries.json")
    first, _, again = judge(daemon, environment, [queries[0], queries[1], queries[0]])
    assert first["path"] == again["path"]


@each_drive
def test_awkward_robots_in_clutter_get_true_paths_or_refusals(daemon, drive):
    found = 0
    for seed in range(104, 108):
        environment, query = clutter.world(seed, drive)
        daemon.put("map", environment)
        answer = ask(daemon, {**query, "timeout_ms": 300000})
        if answer.status == 200:
            assert_true_path(environment, query, answer)
            found += 1
        else:
            assert answer.json["code"] == "no_path"
    assert found >= (1 if "forward" in drive else 3)


@pytest.mark.shared
def test_tpcap_in_both_directions(daemon):
    there, back = [], []
    for case in sorted(PUBLISHED.glob("tpcap-*.queries.json")):
        environment, (query,) = load(case)
        swapped = {**query, "start": query["goal"], "goal": query["start"]}
        for lengths, answer in zip((there, back), judge(daemon, environment, [query, swapped])):
            lengths.append(answer["length"])
    assert len(there) == 20
    assert max(mean(there), mean(back)) <= 18.37


@pytest.mark.shared
@pytest.mark.parametrize("family", ("barn", "benchmr", "dynobench"))
def test_other_published_problems(daemon, family):
    cases = sorted(PUBLISHED.glob(f"{family}-*.queries.json"))
    assert cases
    for case in cases:
        judge(daemon, *load(case))
