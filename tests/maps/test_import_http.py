"""A multipart PUT imports as the command does, and opens no file."""
import json
import subprocess

import numpy as np

from samples import FLOOR, ROOM, drawn, metadata, pgm, png, ros_map
from support.importing import imported, put_parts, write_files
from support.occupancy import Grid
from support.oracle import Checker

ROOM_PARTS = [("map", metadata()), ("image", pgm(ROOM)), ("radius", "0.3")]


def test_one_curl_gives_what_the_command_gives(daemon, tmp_path):
    path = ros_map(tmp_path, ROOM, free_thresh=0.25)
    write_files(tmp_path, {"my mask.yaml": metadata(image="M.PNG", origin=[5, 1, 0]),
                           "M.PNG": png(drawn("#."))})
    parts = ["map=@map.yaml", "image=@map.pgm", "keepout=@my mask.yaml", "keepout_image=@M.PNG",
             "footprint=[[0.3,0],[-0.2,0.2],[-0.2,-0.2]]", "tolerance=0"]
    answer = subprocess.check_output(
        ["curl", "-sSf", "-X", "PUT", f"{daemon.url}/environments/room",
         *(word for part in parts for word in ("-F", part))], cwd=tmp_path)
    assert ["grey 205" in warning for warning in json.loads(answer)["warnings"]] == [True]
    expected, _ = imported(path, "--keepout", tmp_path / "my mask.yaml", "--tolerance", 0,
                           "--" + parts[4])
    assert daemon.call("GET", "/environments/room").json == expected


def test_options_are_parts(daemon):
    parts = [("map", FLOOR.decode().encode("utf-16")), ("select", "kind=rack"),
             ("select", "kind=wall"), ("boundary", "kind=floor"), ("project", "false"),
             ("footprint", ""), ("radius", "0.3\r\n".encode("utf-8-sig"))]
    assert put_parts(daemon, "floor", parts).status == 201
    expected, _ = imported("-", "--select", "kind=rack,wall", "--boundary", 1, "--radius", 0.3,
                           stdin=FLOOR)
    assert daemon.call("GET", "/environments/floor").json == expected


def test_a_projection_is_kept_through_get_and_put(daemon):
    text = "POLYGON((8.54 47.37, 8.541 47.37, 8.541 47.371, 8.54 47.37))"
    first = put_parts(daemon, "site", [("map", text), ("radius", "1"), ("project", "true")])
    environment = daemon.call("GET", "/environments/site").json
    assert environment["projection"]["latitude"] == 47.3705
    again = daemon.call("PUT", "/environments/site", environment)
    assert again.json["revision"] == first.json["revision"]


def test_a_refusal_names_its_part_and_leaves_the_old_map(daemon, tmp_path):
    assert put_parts(daemon, "room", ROOM_PARTS).status == 201
    before = daemon.call("GET", "/environments/room").body
    on_disk = str(write_files(tmp_path, {"secret.pgm": pgm(ROOM)}))
    yaml, image, radius = ROOM_PARTS
    for parts, code, part in [
        ([("map", metadata(image=on_disk)), radius], "invalid_request", "image"),
        ([yaml, ("image", on_disk), radius], "invalid_environment", "image"),
        ([*ROOM_PARTS, ("keepout", metadata(image=on_disk))], "invalid_request", "keepout_image"),
        ([image, radius], "invalid_request", "map"),
        ([yaml, ("image", b"P5 50000 50000 255\n"), radius], "limit_exceeded", "image"),
        ([yaml, image, ("radius", "é" * 99)], "invalid_request", "radius"),
        ([yaml, ("image", pgm(ROOM * 0)), radius], "invalid_environment", "map"),
    ]:
        problem = put_parts(daemon, "room", parts).json
        assert (problem["code"], problem["pointer"]) == (code, f"/{part}")
    assert "unknown part" in put_parts(daemon, "room", [*ROOM_PARTS, ("size", "1")]).json["detail"]
    assert daemon.call("GET", "/environments/room").body == before


def test_paths_on_an_imported_map_miss_its_pixels(daemon):
    """A wall of pixels that meet only at their corners, with one door."""
    blocked = np.eye(60, dtype=bool)
    blocked[40:50, 40:50] = False
    parts = [("map", metadata(resolution=0.1)), ("image", pgm(~blocked * 254)), ("radius", "0.25")]
    assert put_parts(daemon, "door", parts).status == 201
    robots = daemon.call("GET", "/environments/door").json["robots"]
    answer = daemon.plan("door", start={"x": 0.5, "y": 4, "theta": 0}, goal={"x": 2, "y": 5.5})
    assert Checker(Grid(blocked, 0.1).environment(robots)).fault(answer.json["path"]) is None
    assert answer.json["length"] > 8
