"""Drives and limits, from the options, Nav2's parameters and VDA 5050 factsheets."""
import json

import pytest
import yaml
from shapely.geometry import Polygon

from samples import FLOOR, convert
from support.importing import put_parts, refusal, write_files

BOX = [[0.5, 0.3], [-0.2, 0.3], [-0.2, -0.3], [0.5, -0.3]]


def robot_of(*options):
    environment, warnings = convert(FLOOR, "--boundary", 1, *options)
    return environment["robots"]["robot"], warnings


def robot_in(folder, text, *options):
    return robot_of("--robot-file", write_files(folder, {"robot": text}), *options)


@pytest.mark.parametrize("options, drive", [
    ("", None),
    ("--drive differential", {"type": "differential"}),
    ("--drive Differential --reverse no", {"type": "differential", "reverse": False}),
    ("--turning-radius 1.5", {"type": "steered", "turning_radius": 1.5}),
    ("--drive steered --turning-radius 2 --no-reverse",
     {"type": "steered", "turning_radius": 2, "reverse": False}),
])
def test_a_drive_from_the_options(options, drive):
    assert robot_of("--radius", 0.3, *options.split())[0].get("drive") == drive


def test_a_drive_and_limits_over_http(daemon):
    parts = [("map", FLOOR), ("footprint", str(BOX)), ("drive", "steered"), ("reverse", "false"),
             ("turning_radius", "1"), ("speed", "1.5"), ("turn_rate", "0.8")]
    assert put_parts(daemon, "tugger", parts).status == 201
    assert daemon.call("GET", "/environments/tugger").json["robots"]["robot"] == {
        "footprint": BOX, "drive": {"type": "steered", "turning_radius": 1, "reverse": False},
        "limits": {"speed": 1.5, "turn_rate": 0.8}}
    assert put_parts(daemon, "tugger", parts[:4]).json["pointer"] == "/turning_radius"


def test_the_options_change_the_robot_of_an_environment():
    first, _ = convert(FLOOR, "--footprint", BOX, "--robot", "amr", "--turning-radius", 2)
    second, _ = convert(json.dumps(first), "--no-reverse", "--speed", 1)
    assert second["robots"] == {"amr": {
        "footprint": BOX, "drive": {"type": "steered", "turning_radius": 2, "reverse": False},
        "limits": {"speed": 1, "turn_rate": 0.5}}}


@pytest.mark.parametrize("options, cause", [
    ("--radius 1 --drive tank", "drive: it is holonomic, differential or steered"),
    ("--radius 1 --drive steered", "turning_radius: a steered robot needs one"),
    ("--radius 1 --turning-radius 0", "turning_radius: \"0\" is not a length above 0"),
    ("--radius 1 --drive differential --turning-radius 1", "only a steered robot has one"),
    ("--radius 1 --no-reverse", "reverse: a holonomic robot"),
    ("--radius 1 --turn-rate 1", "speed: a robot with a turn_rate needs one"),
    ("--drive differential", "needs a robot"),
])
def test_a_bad_drive_is_refused_with_its_part(options, cause):
    assert cause in refusal("-", *options.split(), stdin=FLOOR)


def nav2(costmap=None, **nodes):
    def node(name, parameters):
        return {name: {"ros__parameters": parameters}}
    tree = {"local_costmap": node("local_costmap", {"robot_radius": 9}),
            "global_costmap": node("global_costmap", costmap or {"footprint": str(BOX)})}
    for name, parameters in nodes.items():
        tree.update(node(name, parameters))
    return yaml.safe_dump({"/robot1": tree}, sort_keys=False)


def test_the_global_costmaps_footprint_counts_with_its_padding(tmp_path):
    robot, warnings = robot_in(tmp_path, nav2({"footprint": str(BOX), "robot_radius": 0.1,
                                               "footprint_padding": 0.01}))
    assert robot == {"footprint": [[0.51, 0.31], [-0.21, 0.31], [-0.21, -0.31], [0.51, -0.31]]}
    assert "states no drive" in warnings and "no top speed" in warnings
    robot, _ = robot_in(tmp_path, nav2({"footprint": "[]", "robot_radius": 0.22,
                                        "footprint_padding": 0.03}))
    assert Polygon(robot["footprint"]).bounds == (-0.25, -0.25, 0.25, 0.25)
    _, warnings = robot_in(tmp_path, nav2(controller_server={"vx_max": "0,5"}))
    assert '"0,5" is not a number' in warnings
    aliased = f'shape: &outline "{BOX}"\n/a/global_costmap/global_costmap:\n  footprint: *outline\n'
    assert robot_in(tmp_path, aliased)[0]["footprint"] == BOX
    assert robot_in(tmp_path, f"footprint: {BOX}\n")[0]["footprint"] == BOX


def test_an_alias_stands_for_a_list_or_a_mapping(tmp_path):
    shared = f"shape: &shape {BOX}\ncommon: &common {{footprint: *shape}}\n"
    for costmap in ("footprint: *shape", "<<: *common"):
        text = f"{shared}global_costmap: {{robot_radius: 0.1, {costmap}}}"
        assert robot_in(tmp_path, text)[0]["footprint"] == BOX
    for text, cause in [
        ("robot_radius: 0.1\nfootprint: *shape", "an alias with no anchor"),
        ("".join(f"k{i}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(20)), "repeat too much"),
        ("".join(f"k{i}: &a{i + 1} [*a{i}]\n" for i in range(40)), "nested over 32 deep"),
    ]:
        path = write_files(tmp_path, {"robot": text})
        assert cause in refusal("-", "--robot-file", path, stdin=FLOOR)


MPPI = {"vx_max": 0.5, "vx_min": -0.35, "vy_max": 0.5, "wz_max": 1.9, "ax_max": 3.0, "ax_min": -2.0}
MPPI_LIMITS = {"speed": 0.5, "reverse_speed": 0.35, "turn_rate": 1.9, "acceleration": 2}
HYBRID = {"GridBased": {"minimum_turning_radius": 0.4, "motion_model_for_search": "DUBIN"}}


@pytest.mark.parametrize("nodes, drive, limits", [
    ({"controller_server": {"FollowPath": {**MPPI, "motion_model": "DiffDrive"}},
      "planner_server": HYBRID}, {"type": "differential"}, MPPI_LIMITS),
    ({"controller_server": {"FollowPath": {**MPPI, "motion_model": "Ackermann",
                                           "AckermannConstraints": {"min_turning_r": 1.2}}}},
     {"type": "steered", "turning_radius": 1.2}, MPPI_LIMITS),
    ({"controller_server": {"FollowPath": {**MPPI, "motion_model": "Omni"}},
      "velocity_smoother": {"max_velocity": [0.4, 0.4, 1.0], "max_accel": [2.5, 0, 3.2]}},
     {"type": "holonomic"}, {"speed": 0.4, "turn_rate": 1, "acceleration": 2}),
    ({"controller_server": {"FollowPath.min_vel_x": 0.0, "FollowPath.max_vel_x": 0.26,
                            "FollowPath.max_vel_y": 0.0, "FollowPath.max_vel_theta": 1.0}},
     {"type": "differential", "reverse": False}, {"speed": 0.26, "turn_rate": 1}),
    ({"controller_server": {"FollowPath": {"desired_linear_vel": 0.8}}, "planner_server": HYBRID,
      "amcl": {"robot_model_type": "nav2_amcl::DifferentialMotionModel"}},
     {"type": "steered", "turning_radius": 0.4, "reverse": False}, {"speed": 0.8, "turn_rate": 2}),
    ({"controller_server": {"max_vel_x": 0.4, "max_vel_y": 0, "min_turning_radius": 0.8}},
     {"type": "steered", "turning_radius": 0.8}, {"speed": 0.4, "turn_rate": 0.5}),
    ({"controller_server": {"desired_linear_vel": 0.5, "use_rotate_to_heading": True,
                            "rotate_to_heading_angular_vel": 1.8}},
     {"type": "differential"}, {"speed": 0.5, "turn_rate": 1.8}),
], ids=["differential", "Ackermann", "omni and smoother", "DWB", "pure pursuit", "TEB",
        "turns on the spot"])
def test_a_drive_and_limits_from_nav2(tmp_path, nodes, drive, limits):
    assert robot_in(tmp_path, nav2(**nodes))[0] == {"footprint": BOX, "drive": drive,
                                                    "limits": limits}


def test_what_nav2_parameters_leave_in_doubt_is_said(tmp_path):
    two_robots = nav2() + nav2({"robot_radius": 2}).replace("robot1", "robot2")
    assert "2 global costmaps, and the first is used" in robot_in(tmp_path, two_robots)[1]
    assert '"max_velocity" is ignored' in robot_in(
        tmp_path, nav2(velocity_smoother={"max_velocity": ["0,3", 0, 1]}))[1]
    path = write_files(tmp_path, {"robot": nav2(
        controller_server={"motion_model": "Ackermann", "min_turning_r": "1,5"},
        planner_server=HYBRID)})
    assert '"min_turning_r" must be a length' in refusal("-", "--robot-file", path, stdin=FLOOR)


def vertices(ring):
    return [{"x": x, "y": y} for x, y in ring]


def test_a_factsheet_of_version_3(tmp_path):
    robot, warnings = robot_in(tmp_path, json.dumps({
        "typeSpecification": {"mobileRobotKinematics": "DIFFERENTIAL"},
        "physicalParameters": {"maximumSpeed": 2, "maximumAngularSpeed": 1, "width": 9, "length": 9,
                               "maximumAcceleration": 0.8, "maximumDeceleration": -0.5},
        "mobileRobotGeometry": {"envelopes2d": [
            {"envelope2dId": "empty", "vertices": vertices(BOX[:3])},
            {"envelope2dId": "loaded", "vertices": vertices(BOX)}]}}))
    assert robot == {"footprint": BOX, "drive": {"type": "differential"},
                     "limits": {"speed": 2, "turn_rate": 1, "acceleration": 0.5}}
    assert 'the largest is the footprint: "loaded"' in warnings


def test_the_footprint_holds_every_envelope(tmp_path):
    load = [[0.2, 0.5], [0, 0.5], [0, -0.5], [0.2, -0.5]]  # smaller than the vehicle, but wider
    robot, warnings = robot_in(tmp_path, json.dumps({"typeSpecification": {}, "agvGeometry": {
        "envelopes2d": [{"polygonPoints": vertices(ring)} for ring in (BOX, load)]}}))
    assert Polygon(robot["footprint"]).equals(Polygon(BOX).union(Polygon(load)).convex_hull)
    assert "their convex hull" in warnings


def test_a_factsheet_of_version_2_with_placeholders(tmp_path):
    def factsheet(**physical):
        return json.dumps({"typeSpecification": {"agvKinematic": "THREEWHEEL"},
                           "physicalParameters": {"accelerationMax": 0, "speedMax": 1, **physical},
                           "agvGeometry": {"envelopes2d": [{"set": "", "polygonPoints": []}]}})
    robot, warnings = robot_in(tmp_path, factsheet(length=2, width=1), "--turning-radius", 2)
    assert robot == {"footprint": [[1, 0.5], [-1, 0.5], [-1, -0.5], [1, -0.5]],
                     "drive": {"type": "steered", "turning_radius": 2},
                     "limits": {"speed": 1, "turn_rate": 0.5}}
    assert "centred on the origin" in warnings and "turn_rate: none is stated" in warnings
    path = tmp_path / "robot"
    assert "give --turning-radius" in refusal("-", "--robot-file", path, stdin=FLOOR)
    path.write_text(factsheet(length=2, width=1, decelerationMax="0,5"))
    assert '"decelerationMax" must be a number' in refusal("-", "--robot-file", path, stdin=FLOOR)
    path.write_text(factsheet(length=2, width="1"))
    assert '"width" must be a number' in refusal("-", "--robot-file", path, stdin=FLOOR)
    path.write_text(f'{{"payload": {factsheet()}}}')
    assert "a factsheet inside it" in refusal("-", "--robot-file", path, "--radius", 1, stdin=FLOOR)
    path.write_text(factsheet(length=0, width=0))
    assert "gives the robot no size" in refusal("-", "--robot-file", path, stdin=FLOOR)
    robot, _ = robot_of("--robot-file", path, "--footprint", BOX, "--drive", "differential")
    assert (robot["footprint"], robot["drive"]) == (BOX, {"type": "differential"})
