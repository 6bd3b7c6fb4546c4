"""Orders are well formed, and the motion that a robot reads from one is collision-free."""
import datetime
import json
import math

import jsonschema
import pytest

from support import clutter
from support.oracle import Checker, measure, turn
from support.service import ROOT
from support.shapes import block, rectangle

VERSIONS = ["2.1.0", "3.0.0"]
HEADER = {"manufacturer": "Müller \"AG\"", "serialNumber": "007", "orderId": "o/1"}
ROOM = {"boundary": rectangle(12, 8), "obstacles": [block(6, 2.5, 2, 5), block(9, 6, 1, 1, 0.4)],
        "robots": {"amr": {"footprint": block(0.2, 0, 1.6, 0.6)}}}


def pose(x, y, theta):
    return {"x": x, "y": y, "theta": theta}


def plan_order(daemon, version, **fields):
    return daemon.plan("site", **fields, vda5050={**HEADER, "version": version, "mapId": "hall"})


def motion_of(order):
    """As the standard has it: the robot turns only on nodes, the short way."""
    positions = [node["nodePosition"] for node in order["nodes"]]
    poses = [pose(positions[0]["x"], positions[0]["y"], positions[0]["theta"])]
    for edge, start, end in zip(order["edges"], positions, positions[1:]):
        assert edge["orientationType"] == "GLOBAL"
        if order["version"] == "2.1.0":
            assert edge["rotationAllowed"] is False
        else:
            assert edge["reachOrientationBeforeEntering"] is True and "rotationAllowed" not in edge
        assert edge["length"] == pytest.approx(math.dist((start["x"], start["y"]),
                                                         (end["x"], end["y"])))
        poses += [pose(start["x"], start["y"], edge["orientation"]),
                  pose(end["x"], end["y"], edge["orientation"]),
                  pose(end["x"], end["y"], end["theta"])]
    assert all(abs(turn(a["theta"], b["theta"])) < 3 for a, b in zip(poses, poses[1:]))
    return poses


def check_order(environment, answer, version):
    order, path = answer["order"], answer["path"]
    nodes, edges = order["nodes"], order["edges"]
    assert order.items() >= {**HEADER, "version": version, "orderUpdateId": 0}.items()
    assert datetime.datetime.strptime(order["timestamp"], "%Y-%m-%dT%H:%M:%S.%fZ").year > 2020
    assert [node["sequenceId"] for node in nodes] == list(range(0, 2 * len(nodes), 2))
    assert [edge["sequenceId"] for edge in edges] == list(range(1, 2 * len(nodes) - 1, 2))
    assert len({node["nodeId"] for node in nodes}) == len(nodes)
    assert {node["nodePosition"]["mapId"] for node in nodes} == {"hall"}
    if version == "2.1.0":
        assert [(edge["startNodeId"], edge["endNodeId"]) for edge in edges] == [
            (a["nodeId"], b["nodeId"]) for a, b in zip(nodes, nodes[1:])]
    motion = motion_of(order)
    assert (motion[0], motion[-1]) == (path[0], path[-1])
    assert Checker(environment).fault(motion) is None
    assert measure(motion)[0] == pytest.approx(answer["length"])
    return motion


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("fields, nodes", [
    ({"goal": pose(2, 2, 0)}, 1),
    ({"goal": pose(2, 2, 1)}, 2),
    ({"goal": pose(2, 2, math.pi)}, 2),  # half of the turn on each node
    ({"goal": pose(3, 5, 0)}, 2),
    ({"goal": pose(2, 2, 0), "via": [pose(2, 2, 1)]}, 2),  # there and back is not no turn
    ({"goal": pose(10, 2, 3)}, None),
    ({"goal": pose(10, 2, -2), "max_step": 0.3, "beta": 1}, None),
    ({"goal": {"x": 10, "y": 2}, "via": [pose(2, 6, 2), pose(2, 6, -2)], "refine": False}, None),
])
def test_an_order_has_the_motion_of_its_path(daemon, version, fields, nodes):
    daemon.put("site", ROOM)
    answer = plan_order(daemon, version, start=pose(2, 2, 0), **fields).json
    motion = check_order(ROOM, answer, version)
    assert nodes in (None, len(answer["order"]["nodes"]))
    assert measure(motion)[1] == pytest.approx(answer["rotation"], abs=1e-6)


def test_a_turn_the_long_way_round_stays_so(daemon):
    """A post stops the arm from turning the short way, from 45 to -45 degrees."""
    cell = {"boundary": block(0, 0, 4.2, 4.2), "obstacles": [block(1.6, 0, 1, 0.2)],
            "robots": {"arm": {"footprint": block(0.9, 0, 2, 0.1)}}}
    daemon.put("site", cell)
    answer = plan_order(daemon, "2.1.0", start=pose(0, 0, math.pi / 4),
                        goal=pose(0, 0, -math.pi / 4)).json
    assert measure(check_order(cell, answer, "2.1.0")) == pytest.approx((0, 1.5 * math.pi))


def test_orders_in_clutter_are_collision_free(daemon):
    found = 0
    for seed in range(8):
        environment, query = clutter.world(seed)
        daemon.put("site", environment)
        version = VERSIONS[seed % 2]
        answer = plan_order(daemon, version, **query, resolution=16)
        if answer.json.get("code") != "no_path":
            check_order(environment, answer.json, version)
            found += 1
    assert found >= 4


def test_another_version_is_refused_by_name(daemon):
    daemon.put("site", ROOM)
    problem = plan_order(daemon, "2.0.0", start=pose(2, 2, 0), goal=pose(3, 2, 0)).json
    assert (problem["code"], problem["pointer"]) == ("invalid_request", "/vda5050/version")
    assert all(version in problem["detail"] for version in ["2.0.0", *VERSIONS])


def property_names(value):
    if isinstance(value, list):
        return set().union(*map(property_names, value))
    return {*value, *property_names(list(value.values()))} if isinstance(value, dict) else set()


@pytest.mark.shared
@pytest.mark.parametrize("version", VERSIONS)
def test_orders_match_the_published_schema(daemon, version):
    path = ROOT.parent / "shared/formats/vda5050" / version / "order.schema"
    schema = json.loads(path.read_text())
    daemon.put("site", ROOM)
    for goal in (pose(2, 2, 0), pose(2, 2, math.pi), pose(10, 2, math.pi)):
        order = plan_order(daemon, version, start=pose(2, 2, 0), goal=goal).json["order"]
        jsonschema.Draft202012Validator(schema).validate(order)
        # The schemas allow other members, so they would pass a name from the wrong version.
        assert property_names(order) <= property_names(schema)
