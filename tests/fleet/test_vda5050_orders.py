"""Orders are well formed, and the motion that a robot reads from one is that of the path."""
import datetime
import itertools
import json
import math
import random
import time

import jsonschema
import pytest
from replay import replay

from support import clutter
from support.daemon import Daemon
from support.notation import pose
from support.oracle import Checker, measure, reversing, step_length
from support.service import ROOT
from support.shapes import block, free_poses, rectangle
from support.wire import TIMEOUT

VERSIONS = ["2.0.0", "2.1.0", "3.0.0"]
HEADER = {"manufacturer": "Müller \"AG\"", "serialNumber": "007", "orderId": "o/1"}
BODY = block(0.2, 0, 1.6, 0.6)
LIMITS = {"speed": 1.5, "reverse_speed": 0.5, "turn_rate": 0.8}
ROOM = {"boundary": rectangle(12, 8), "obstacles": [block(6, 2.5, 2, 5), block(9, 6, 1, 1, 0.4)],
        "robots": {"amr": {"footprint": BODY},
                   "cart": {"footprint": BODY, "drive": {"type": "differential"}},
                   "truck": {"footprint": BODY, "limits": LIMITS,
                             "drive": {"type": "steered", "turning_radius": 0.9}}}}
START = pose(2, 2, 0)
SLOW = {"name": "slow", "polygon": block(6, 6.5, 1, 3), "speed": 0.3}


@pytest.fixture(scope="module")
def rvgd(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("daemon")) as daemon:
        daemon.put("site", ROOM)
        yield daemon


def ask(daemon, version="2.1.0", robot="amr", order=None, site="site", **fields):
    return daemon.plan(site, robot=robot, **{"start": START, **fields},
                       vda5050={**HEADER, "version": version, "mapId": "hall", **(order or {})})


def check_numbering(order, first=0):
    nodes, edges = order["nodes"], order["edges"]
    end = first + 2 * len(nodes) - 1
    assert [node["sequenceId"] for node in nodes] == list(range(first, end, 2))
    assert [edge["sequenceId"] for edge in edges] == list(range(first + 1, end, 2))
    assert len({node["nodeId"] for node in nodes}) == len(nodes)
    assert len({edge["edgeId"] for edge in edges}) == len(edges)
    if order["version"] != "3.0.0":
        assert [(edge["startNodeId"], edge["endNodeId"]) for edge in edges] == [
            (a["nodeId"], b["nodeId"]) for a, b in zip(nodes, nodes[1:])]


def check_orientations(order, slides):
    version = order["version"]
    for edge in order["edges"]:
        kind = "GLOBAL" if slides else "TANGENTIAL"
        assert edge.get("orientationType") == (None if version == "2.0.0" else kind)
        assert edge.get("rotationAllowed") is (None if version == "3.0.0" else False)
        assert edge.get("reachOrientationBeforeEntering", False) is (slides and version == "3.0.0")
        assert slides or edge["orientation"] in (0, math.pi)


def check_order(environment, answer, robot=None):
    assert answer.status == 200, answer.body
    plan, order = answer.json, answer.json["order"]
    checker = Checker(environment, robot)
    assert order.items() >= {**HEADER, "orderUpdateId": 0}.items()
    stamped = datetime.datetime.strptime(order["timestamp"], "%Y-%m-%dT%H:%M:%S.%fZ")
    assert abs(stamped.replace(tzinfo=datetime.timezone.utc).timestamp() - time.time()) < TIMEOUT
    assert {node["nodePosition"]["mapId"] for node in order["nodes"]} == {"hall"}
    assert all(item["released"] for item in order["nodes"] + order["edges"])
    check_numbering(order)
    check_orientations(order, slides=not checker.arcs)

    motion = replay(order)
    for ours, theirs in ((motion[0], plan["path"][0]), (motion[-1], plan["path"][-1])):
        assert ours == {key: theirs[key] for key in ours}
    assert checker.fault(motion) is None
    assert measure(motion, checker.arcs) == pytest.approx((plan["length"], plan["rotation"]),
                                                          abs=1e-5)
    assert sum(edge["length"] for edge in order["edges"]) == pytest.approx(plan["length"])
    if checker.arcs:
        assert reversing(motion, 0) == pytest.approx((plan["reverse_length"], plan["cusps"]))
    return order


def empty_edges(order):
    return sum(edge["length"] == 0 for edge in order["edges"])


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("fields, nodes, nodes_without_global", [
    ({"goal": START}, 1, 1),
    ({"goal": pose(2, 2, 1)}, 2, 2),
    ({"goal": pose(2, 2, math.pi)}, 2, 3),  # the edge's heading says which way round
    ({"goal": pose(3, 5, 0)}, 2, 2),
    ({"goal": START, "via": [pose(2, 2, 1)]}, 2, 3),  # there and back is not no turn
    ({"goal": pose(3, 5, 2.9), "via": [pose(2, 2, 2.9)]}, 2, 2),
    ({"goal": pose(2, 6, 0), "via": [pose(2, 4, 0), pose(2, 4, 1), pose(2, 4, 0)]}, 3, 3),
    ({"goal": pose(10, 2, 3)}, None, None),
    ({"goal": pose(10, 2, -2), "max_step": 0.3, "beta": 1}, None, None),
    ({"goal": {"x": 10, "y": 2}, "via": [pose(2, 6, 2), pose(2, 6, -2)], "refine": False},
     None, None),
])
def test_an_order_has_the_motion_of_its_path(rvgd, version, fields, nodes, nodes_without_global):
    answer = ask(rvgd, version, **fields)
    order = check_order(ROOM, answer, "amr")
    assert order["version"] == version
    assert (nodes_without_global if version == "2.0.0" else nodes) in (None, len(order["nodes"]))
    assert ("no length" in str(answer.json.get("warnings"))) == (empty_edges(order) > 0)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_turn_the_long_way_round_stays_so(rvgd, version):
    """A post stops the arm from turning the short way, from 45 to -45 degrees."""
    cell = {"boundary": block(0, 0, 4.2, 4.2), "obstacles": [block(1.6, 0, 1, 0.2)],
            "robots": {"arm": {"footprint": block(0.9, 0, 2, 0.1)}}}
    rvgd.put("cell", cell)
    answer = ask(rvgd, version, "arm", site="cell", start=pose(0, 0, math.pi / 4),
                 goal=pose(0, 0, -math.pi / 4))
    assert measure(replay(check_order(cell, answer))) == pytest.approx((0, 1.5 * math.pi))


def test_orders_in_clutter_are_collision_free(rvgd):
    found = 0
    for seed in range(6):
        environment, query = clutter.world(seed)
        rvgd.put("clutter", environment)
        answer = ask(rvgd, VERSIONS[seed % 3], site="clutter", **{"robot": None, **query},
                     resolution=16)
        if answer.json.get("code") != "no_path":
            check_order(environment, answer)
            found += 1
    assert found >= 3


def turn_at_end(path):
    """How far the robot turns on the spot before it first moves."""
    still = itertools.takewhile(lambda at: step_length(at, path[0]) == 0, path)
    return measure(list(still))[1]


def test_only_an_about_turn_at_an_end_takes_an_edge_of_no_length(rvgd):
    poses = free_poses(random.Random(5), ROOM, "amr", 0, 60)
    for start, goal in zip(poses[::2], poses[1::2]):
        plan = ask(rvgd, start=start, goal=goal).json
        about_turns = sum(turn_at_end(path) > 2.99 for path in (plan["path"], plan["path"][::-1]))
        assert empty_edges(plan["order"]) <= about_turns
        assert not any(0 < edge["length"] < 1e-6 for edge in plan["order"]["edges"])


@pytest.mark.parametrize("posts, theta, empty", [
    ([], 3.1, 0), ([], math.pi, 1), ([block(2, 1.1, 0.1, 0.1)], 2.9, 0),
    ([block(2, 1.1, 0.1, 0.1)], 3.1, 1)])
def test_a_turn_near_half_a_circle_is_split_if_the_other_way_is_not_free(rvgd, posts, theta, empty):
    answer = ask(rvgd, via=[pose(2, 2, theta)], goal=pose(2, 3, theta), obstacles=posts, alpha=1000)
    assert empty_edges(check_order(ROOM, answer, "amr")) == empty


def test_a_straight_run_is_one_edge_unless_more_nodes_are_asked_for(rvgd):
    limits = {**LIMITS, "acceleration": 2}
    rvgd.put("timed", {**ROOM, "robots": {"cart": {**ROOM["robots"]["cart"], "limits": limits}}})
    run = {"site": "timed", "robot": "cart", "start": pose(2, 1, math.atan2(4, 1)),
           "goal": pose(3, 5, math.atan2(4, 1))}
    plan = ask(rvgd, **run).json
    assert len(plan["path"]) > 2 and len(plan["order"]["nodes"]) == 2
    assert len(ask(rvgd, **run, via=[{"x": 2.5, "y": 3}]).json["order"]["nodes"]) == 3
    assert len(ask(rvgd, **run, max_step=1).json["order"]["nodes"]) > 5


def test_an_update_numbers_on_from_the_last_base_node_with_new_ids(rvgd):
    order = ask(rvgd, goal=pose(10, 2, 0), order={"baseLength": 3}).json["order"]
    used = set()
    for update in (1, 2):
        used |= {item.get("nodeId") or item["edgeId"] for item in order["nodes"] + order["edges"]}
        last = [node for node in order["nodes"] if node["released"]][-1]
        start = {key: last["nodePosition"][key] for key in ("x", "y", "theta")}
        answer = ask(rvgd, start=start, goal=pose(10, 3, 0), order={
            "orderUpdateId": update, "firstNodeId": last["nodeId"], "baseLength": 2,
            "firstSequenceId": last["sequenceId"]})
        order = answer.json["order"]
        assert "update" not in str(answer.json.get("warnings"))
        assert order["nodes"][0] == last
        check_numbering(order, last["sequenceId"])
        assert not used & {item.get("nodeId") or item["edgeId"]
                           for item in order["nodes"][1:] + order["edges"]}


@pytest.mark.parametrize("base, released", [(0, 1), (0.5, 2), (1, 2), (1.01, 3), (3, 4), (99, 4)])
def test_the_base_ends_at_the_first_node_at_or_beyond_its_length(rvgd, base, released):
    order = ask(rvgd, via=[pose(2, 3, 0), pose(2, 4, 0)], goal=pose(2, 5, 0),
                order={"baseLength": base}).json["order"]
    wanted = [i < released for i in range(4)]
    assert [node["released"] for node in order["nodes"]] == wanted
    assert [edge["released"] for edge in order["edges"]] == wanted[1:]


@pytest.mark.parametrize("version, key", [("2.0.0", "allowedDeviationXy"),
                                          ("2.1.0", "allowedDeviationXY"),
                                          ("3.0.0", "allowedDeviationXY")])
def test_the_first_node_covers_the_move_to_it(rvgd, version, key):
    plan = ask(rvgd, version, start=pose(4.2, 2, 0), start_tolerance=0.3, goal=pose(1, 1, 0),
               order={"allowedDeviationXY": 0.05, "allowedDeviationTheta": 0.1}).json
    positions = [node["nodePosition"] for node in plan["order"]["nodes"]]
    radii = [min(at[key]["a"], at[key]["b"]) if version == "3.0.0" else at[key] for at in positions]
    assert radii == pytest.approx([0.2, 0.05], abs=1e-3) and radii[0] >= plan["start_moved"]
    assert [at["allowedDeviationTheta"] for at in positions] == [0.1, 0.1]


def test_the_first_node_covers_the_turn_to_it(rvgd):
    aisle = [block(2, 1, 3, 1.38), block(2, 3, 3, 1.38)]
    plan = ask(rvgd, start=pose(2, 2, 0.05), start_tolerance=0.1, goal=pose(2.5, 2, 0),
               obstacles=aisle).json
    first, *others = [node["nodePosition"] for node in plan["order"]["nodes"]]
    assert first["allowedDeviationTheta"] >= abs(first["theta"] - 0.05) > 0.03
    assert {at["allowedDeviationTheta"] for at in others} == {0}


@pytest.mark.parametrize("order, words", [
    ({}, None),
    ({"serialNumber": "AGV 7"}, "vda5050.serialNumber may hold only"),
    ({"serialNumber": "hall/7"}, "vda5050.serialNumber may hold only"),
    ({"manufacturer": "A/S"}, "vda5050.manufacturer holds"),
    ({"orderId": ""}, "vda5050.orderId is empty"),
    ({"orderUpdateId": 1}, "firstNodeId and firstSequenceId"),
    ({"orderUpdateId": 1, "firstNodeId": "n3"}, "firstNodeId and firstSequenceId"),
    ({"firstSequenceId": 4}, "an update needs a higher orderUpdateId"),
])
def test_what_a_robot_would_reject_is_passed_on_with_a_warning(rvgd, order, words):
    plan = ask(rvgd, goal=pose(3, 2, 0), order=order).json
    assert [words in warning for warning in plan.get("warnings", [])] == [True] * bool(words)
    assert all(plan["order"].get(key, value) == value for key, value in order.items())


@pytest.mark.parametrize("robot, order, words", [
    ("amr", {"version": "1.1.0"}, "rvgd writes 2.0.0, 2.1.0 and 3.0.0"),
    ("amr", {"firstSequenceId": 3}, "even"),
    ("amr", {"firstNodeId": ""}, "empty"),
    ("amr", {"baseLength": -1}, "at least 0"),
    ("amr", {"allowedDeviationTheta": 5}, "at most 3.14"),
    ("truck", {"trajectory": False}, "is steered"),
])
def test_a_bad_field_is_refused_by_name(rvgd, robot, order, words):
    problem = ask(rvgd, robot=robot, goal=pose(3, 2, 0), order=order).json
    assert (problem["code"], problem["pointer"]) == ("invalid_request", f"/vda5050/{[*order][0]}")
    assert words in problem["detail"]


def test_reals_are_written_as_reals(rvgd):
    order = ask(rvgd, goal=pose(3, 2, 0)).json["order"]
    position, edge = order["nodes"][0]["nodePosition"], order["edges"][0]
    assert {type(value) for value in (position["x"], position["theta"], edge["length"])} == {float}


def test_an_order_is_no_larger_than_a_body_may_be(start_daemon):
    daemon = start_daemon("--max-body-mb", 1)
    daemon.put("site", ROOM)
    assert len(ask(daemon, goal=pose(3, 2, 0), max_step=1 / 2000).json["order"]["nodes"]) > 2000
    for step, map_id in ((1 / 3500, "hall"), (1 / 20000, "hall"), (1 / 300, "m" * 5000)):
        answer = ask(daemon, goal=pose(3, 2, 0), max_step=step, order={"mapId": map_id})
        assert answer.error == (413, "limit_exceeded")
        assert (answer.json["limit"], answer.json["pointer"]) == ("--max-body-mb", "/max_step")


# ---- Robots that cannot slide ----

@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("robot, order, has_arcs", [
    ("cart", {}, False), ("cart", {"trajectory": True}, True), ("truck", {}, True)])
@pytest.mark.parametrize("fields", [
    {"goal": pose(10, 2, 3)},
    {"goal": pose(1.2, 2, 0)},
    {"goal": pose(2, 2.8, 0), "max_step": 0.5},
    {"goal": {"x": 10, "y": 2}, "via": [pose(2, 6, 2)]},
])
def test_a_driven_order_has_the_motion_of_its_path(rvgd, version, robot, order, has_arcs, fields):
    edges = check_order(ROOM, ask(rvgd, version, robot, order, **fields), robot)["edges"]
    assert all(("trajectory" in edge) == has_arcs for edge in edges if edge["length"])
    assert robot == "cart" or all(edge["length"] for edge in edges)


def test_a_quarter_circle_is_the_known_nurbs(rvgd):
    plan = ask(rvgd, robot="truck", goal=pose(2.9, 2.9, math.pi / 2)).json
    for edge in plan["order"]["edges"]:
        weights = [point["weight"] for point in edge["trajectory"]["controlPoints"]]
        assert weights == pytest.approx([1, math.cos(edge["length"] / 0.9 / 2), 1])
    for at in replay(plan["order"]):
        assert math.hypot(at["x"] - 2, at["y"] - 2.9) == pytest.approx(0.9)


@pytest.mark.parametrize("version, key", [("2.0.0", "maxSpeed"), ("3.0.0", "maximumSpeed")])
def test_edges_carry_the_speed_limits(rvgd, version, key):
    [backward] = ask(rvgd, version, "truck", goal=pose(1.2, 2, 0)).json["order"]["edges"]
    assert backward.items() >= {"orientation": math.pi, key: 0.5, "maxRotationSpeed": 0.8}.items()

    # The body reaches 1 ahead and 0.6 behind, so it overlaps the zone from x = 4.5 to 7.1.
    trip = {"start": pose(2, 7.3, 0), "goal": pose(10, 7.3, 0), "zones": [SLOW]}
    for robot, free in (("truck", 1.5), ("amr", None)):
        order = ask(rvgd, version, robot, **trip).json["order"]
        assert [edge.get(key) for edge in order["edges"]] == [free, 0.3, free]
        assert [node["nodePosition"]["x"] for node in order["nodes"]] == pytest.approx(
            [2, 4.5, 7.1, 10], abs=0.01)


def property_names(value):
    if isinstance(value, list):
        return set().union(*map(property_names, value))
    return {*value, *property_names(list(value.values()))} if isinstance(value, dict) else set()


@pytest.mark.shared
@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("robot", ROOM["robots"])
def test_orders_match_the_published_schema(rvgd, version, robot):
    path = ROOT.parent / "shared/formats/vda5050" / version / "order.schema"
    schema = json.loads(path.read_text())
    update = {"orderUpdateId": 1, "firstNodeId": "a", "firstSequenceId": 6, "baseLength": 2,
              "allowedDeviationXY": 0.1, "allowedDeviationTheta": math.pi}
    for goal in (START, pose(2, 2, math.pi), pose(1.2, 2, 0), pose(10, 2, math.pi)):
        order = ask(rvgd, version, robot, update, goal=goal, zones=[SLOW]).json["order"]
        jsonschema.Draft202012Validator(schema).validate(order)
        # The schemas allow other members, so they would pass a name from the wrong version.
        assert property_names(order) <= property_names(schema)
