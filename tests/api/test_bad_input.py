"""Bad requests get an error that names the cause, and the daemon goes on."""
import gzip
import json
import math

import pytest

from support.daemon import Daemon
from support.notation import box
from worlds import ACROSS, AMR, pose, room

PLAN = {"environment": "room", **ACROSS}
BOW_TIE = [[0, 0], [4, 4], [4, 0], [0, 4]]
ORDER = {"version": "2.1.0", "manufacturer": "m", "serialNumber": "s", "orderId": "o", "mapId": "m"}


@pytest.fixture(scope="module")
def rvgd(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("daemon")) as daemon:
        daemon.put("room", room())
        yield daemon


@pytest.mark.parametrize("fields, pointer, words", [
    ({"environment": None}, "/environment", "required"),
    ({"start": None}, "/start", "required"),
    ({"start": [2, 2, 0]}, "/start", "must be a pose"),
    ({"start": {"x": 2, "y": 2}}, "/start/theta", "required"),
    ({"goal": {"x": "10", "y": 2}}, "/goal/x", "not a string"),
    ({"goal": pose(1e300, 2)}, "/goal/x", "at most"),
    ({"goal": {"x": 10, "y": 2, "thetta": 0}}, "/goal/thetta", 'did you mean "theta"'),
    ({"resolutoin": 8}, "/resolutoin", 'did you mean "resolution"'),
    ({"maxResolution": 8}, "/maxResolution", 'did you mean "max_resolution"'),
    ({"env": "room"}, "/env", 'did you mean "environment"'),
    ({"timeout": 5}, "/timeout", 'did you mean "timeout_ms"'),
    ({"a/b~": 1}, "/a~1b~0", "not a known field"),
    ({"resolution": 3}, "/resolution", "at least 4"),
    ({"resolution": 7.5}, "/resolution", "whole number"),
    ({"resolution": 16, "max_resolution": 8}, "/max_resolution", "at least resolution (16)"),
    ({"max_resolution": 8}, "/max_resolution", "at least resolution (36)"),
    ({"alpha": -1}, "/alpha", "at least 0"),
    ({"alpha": 0}, "/alpha", "beta is 0 too"),
    ({"clearance": True}, "/clearance", "not a boolean"),
    ({"refine": 1}, "/refine", "true or false"),
    ({"max_step": 0}, "/max_step", "more than 0"),
    ({"timeout_ms": -1}, "/timeout_ms", "more than 0"),
    ({"robot": 5}, "/robot", "a string"),
    ({"via": [pose(3, 3), None]}, "/via/1", "a pose"),
    ({"obstacles": [[[0, 0], [1, 1]]]}, "/obstacles/0", "at least 3 points"),
    ({"obstacles": box(0, 0, 1, 1)}, "/obstacles/0/0", "a point"),
    ({"goal": {"x": 10, "y": 2, "z": 0}}, "/goal/z", "plans are flat"),
    ({"goal": {"x": 10, "y": 2, "mapId": "m"}}, "/goal/mapId", '"environment" names the map'),
    ({"goal": {"header": {}, "pose": {}}}, "/goal/pose", "the pose inside it"),
    ({"goal": {"x": 10, "y": 2, "theta": 0, "yaw": 0}}, "/goal/yaw", "give one of them"),
    ({"goal": {"x": 10, "y": 2, "w": 1}}, "/goal/w", "the fields are x, y, theta, yaw"),
    ({"start": {"position": {"x": 2, "y": 2}}}, "/start/orientation", "required"),
    ({"start": {"position": {"x": 2, "y": 2}, "orientation": {"w": 0}}}, "/start/orientation",
     "all zeros"),
    ({"reverse_factor": 0.5}, "/reverse_factor", "at least 1"),
    ({"cusp_length": -1}, "/cusp_length", "at least 0"),
    ({"minimize": "length"}, "/minimize", "the choices are cost, time"),
    ({"minimize": "time"}, "/minimize", "has no limits"),
    ({"vda5050": {**ORDER, "version": "1.1.0"}}, "/vda5050/version", '"1.1.0" is not supported'),
    ({"vda5050": {**ORDER, "mapId": None}}, "/vda5050/mapId", "required"),
])
def test_bad_plan_names_its_field(rvgd, fields, pointer, words):
    answer = rvgd.call("POST", "/plan", {**PLAN, **fields})
    assert (*answer.error, answer.json["pointer"]) == (400, "invalid_request", pointer)
    assert words in answer.json["detail"]


@pytest.mark.parametrize("route, body, pointer", [
    ("/plan", [PLAN], None),
    ("/matrix", {"environment": "room", "starts": [], "goal": []}, "/goal"),
    ("/matrix", {"environment": "room", "starts": [{"x": 1, "y": 1}], "goals": []},
     "/starts/0/theta"),
    ("/validate", {"environment": "room", "path": []}, "/path"),
    ("/validate", {"environment": "room", "path": [pose(2, 2)], "beta": 1}, "/beta"),
    ("/environments/room/graphs", {"resolution": "36"}, "/resolution"),
])
def test_other_requests_are_checked_alike(rvgd, route, body, pointer):
    answer = rvgd.call("POST", route, body)
    assert (*answer.error, answer.json.get("pointer")) == (400, "invalid_request", pointer)


@pytest.mark.parametrize("body, line, column", [
    (b"", 1, 1),
    (b'{"a": 1,\n "b": }', 2, 7),
    (b'{"a": 1, "a": 2}', 1, 12),
    (b'{"a": NaN}', 1, 9),
    (b'{"a": 1e999}', 1, 11),
    (b'{"a": "\\u0000"}', 1, 14),
    (b'{\n"caf\xe9": 1}', 2, 5),
    (b"{} {}", 1, 4),
    (b'{"a": 01}', 1, 7),
    (b'{"a": 1.}', 1, 8),
    (b'{"a": "\t"}', 1, 7),
    (b'{"a": 1, "\\u0061": 2}', 1, 17),
    (b"[" * 5000, 1, 2049),
])
def test_bad_json_gives_its_place(rvgd, body, line, column):
    answer = rvgd.call("POST", "/plan", body)
    assert answer.error == (400, "invalid_json")
    assert (answer.json["line"], answer.json["column"]) == (line, column)


@pytest.mark.parametrize("body, words", [
    (b'// the dock\n{}', "no comments"),
    (b'```json\n{}\n```', "Markdown fence"),
    (b'{"via": ["a",\r\n ]}', "remove the comma"),
    (b'{"a": 1,}', "remove the comma"),
    (b'{"a": NaN}', "finite"),
    (b"{environment: room}", "double quotes"),
    (b"{'environment': 'room'}", "double quotes"),
    ("{“a”: 1}".encode(), "double quotes"),
    (b"plan.json", "-d @FILE"),
    (gzip.compress(b"{}", mtime=0), "gzip"),
])
def test_common_slips_are_named(rvgd, body, words):
    answer = rvgd.call("POST", "/plan", body)
    assert answer.error == (400, "invalid_json") and words in answer.json["detail"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_bodies_as_windows_saves_them(rvgd, encoding):
    def saved(value):
        return json.dumps(value, indent=2).replace("\n", "\r\n").encode(encoding)

    form = {"Content-Type": "application/x-www-form-urlencoded"}
    clean = rvgd.call("POST", "/plan", PLAN).json
    assert rvgd.call("POST", "/plan", saved(PLAN), form).json["path"] == clean["path"]
    assert rvgd.call("PUT", "/environments/copy", saved(room())).json["revision"] == \
        clean["revision"]
    assert json.loads(rvgd.call("GET", "/environments/copy").body.decode()) == room()


@pytest.mark.parametrize("zone, pointer, words", [
    (AMR, "", "must be an object"),
    ({"polygon": AMR}, "", "needs a rule"),
    ({"speed": 1}, "/polygon", "required"),
    ({"polygon": AMR, "speed": 0}, "/speed", "more than 0"),
    ({"polygon": AMR, "cost_factor": 0}, "/cost_factor", "more than 0"),
    ({"polygon": AMR, "cost_factor": 1e9}, "/cost_factor", "at most"),
    ({"polygon": AMR, "direction": "north"}, "/direction", "a number"),
    ({"polygon": AMR, "blocked": 1}, "/blocked", "true or false"),
    ({"polygon": AMR, "max_speed": 1}, "/max_speed", 'did you mean "speed"'),
    ({"polygon": AMR, "blocked": True, "robots": "amr"}, "/robots", "an array"),
    ({"polygon": AMR, "blocked": True, "robots": []}, "/robots", "leave it out"),
    ({"polygon": AMR, "blocked": True, "robots": ["arm"]}, "/robots", 'did you mean "amr"'),
])
def test_bad_zone_names_its_field(rvgd, zone, pointer, words):
    zones = [{"polygon": AMR, "speed": 1}, zone]
    for answer, code in (
            (rvgd.call("PUT", "/environments/zoned", room(zones=zones)), "invalid_environment"),
            (rvgd.call("POST", "/plan", {**PLAN, "zones": zones}), "invalid_request")):
        assert (*answer.error, answer.json["pointer"]) == (400, code, "/zones/1" + pointer)
        assert words in answer.json["detail"]


@pytest.mark.parametrize("body", [{"type": "FeatureCollection", "features": []},
                                  {"type": "Polygon", "coordinates": [AMR]}])
def test_geojson_as_a_plain_put_is_told_how_to_be_imported(rvgd, body):
    answer = rvgd.call("PUT", "/environments/plan", body)
    assert answer.error == (400, "invalid_environment")
    assert "GeoJSON" in answer.json["detail"] and "-F map=@FILE" in answer.json["detail"]


def robot(**members):
    return {"robots": {"a": {"footprint": AMR, **members}}}


@pytest.mark.parametrize("members, pointer, words", [
    ({"boundary": None}, "/boundary", "required"),
    ({"boundary": BOW_TIE}, "/boundary", "crosses itself at (2, 2)"),
    ({"boundary": [[0, 0], [1, 1], [2, 2]]}, "/boundary", "boundary"),
    ({"boundary": [[0, 0, 0], [9, 0, 0], [9, 9, 0]]}, "/boundary/0", "has 3 items"),
    ({"obstacle": []}, "/obstacle", 'did you mean "obstacles"'),
    ({"obstacles": [{"polygon": AMR, "holes": [[]]}]}, "/obstacles/0/holes/0", "3 points"),
    ({"obstacles": [AMR, {"name": "x"}]}, "/obstacles/1/polygon", "required"),
    ({"robots": None}, "/robots", "required"),
    ({"robots": {"a b": {"footprint": AMR}}}, "/robots/a b", "another name"),
    (robot(footprint=BOW_TIE), "/robots/a/footprint", "crosses itself at (2, 2)"),
    (robot(prebuild=[36, 2]), "/robots/a/prebuild/1", "4"),
    (robot(defaults={"bata": 1}), "/robots/a/defaults/bata", 'did you mean "beta"'),
    (robot(defaults={"alpha": 0, "beta": 0}), "/robots/a/defaults/alpha", "beta is 0 too"),
    (robot(drive="differential"), "/robots/a/drive", 'such as {"type": "differential"}'),
    (robot(drive={"type": "ackermann"}), "/robots/a/drive/type", "differential, steered"),
    (robot(drive={"type": "Steered"}), "/robots/a/drive/type", 'did you mean "steered"'),
    (robot(drive={"type": "steered"}), "/robots/a/drive/turning_radius", "required"),
    (robot(drive={"type": "steered", "turning_radius": 0}), "/robots/a/drive/turning_radius",
     "more than 0"),
    (robot(drive={"type": "differential", "turning_radius": 1}), "/robots/a/drive/turning_radius",
     "only for a steered drive"),
    (robot(drive={"reverse": False}), "/robots/a/drive/reverse", "holonomic"),
    (robot(limits={"speed": 1}), "/robots/a/limits/turn_rate", "required"),
    (robot(limits={"speed": 0, "turn_rate": 1}), "/robots/a/limits/speed", "more than 0"),
    (robot(limits={"speed": 1, "turn_rate": 1, "reverse_speed": -0.5}),
     "/robots/a/limits/reverse_speed", "more than 0"),
    (robot(defaults={"minimize": "time"}), "/robots/a/defaults/minimize", "without limits"),
    ({"places": {"dock": {"x": 1}}}, "/places/dock/y", "required"),
    ({"places": [pose(1, 1)]}, "/places", "an object"),
])
def test_refused_environment_leaves_the_old_one(rvgd, members, pointer, words):
    rvgd.put("room", room())
    answer = rvgd.call("PUT", "/environments/room", {**room(), **members})
    assert (*answer.error, answer.json["pointer"]) == (400, "invalid_environment", pointer)
    assert words in answer.json["detail"]
    assert rvgd.call("GET", "/environments/room").json == room()


@pytest.mark.parametrize("name", [".hidden", "-x", "a%20b", "a" * 65, "a" * 300, "caf%C3%A9", "%FF",
                                  "..", "a%0D%0Ab"])
def test_name_outside_the_rule_is_refused(rvgd, name):
    before = sorted(rvgd.environments.iterdir())
    assert rvgd.call("PUT", f"/environments/{name}", room()).error == (400, "invalid_request")
    assert rvgd.call("GET", f"/environments/{name}").error == (404, "unknown_environment")
    assert rvgd.call("DELETE", f"/environments/{name}").error == (404, "unknown_environment")
    assert sorted(rvgd.environments.iterdir()) == before


def test_escapes_in_a_url_reach_no_other_file(rvgd):
    assert rvgd.call("DELETE", "/environments/room%00x").error == (400, "invalid_request")
    assert rvgd.call("PUT", "/environments/..%2Fout", room()).error == (404, "not_found")
    assert rvgd.call("GET", "/environments/room").status == 200


def test_unknown_route_and_method(rvgd):
    for route in ("/plans", "/environments/", "/environments/room/other", "/viewer/none.js"):
        assert rvgd.call("GET", route).error == (404, "not_found")
    for route, allowed in [("/plan", "POST"), ("/environments/room", "GET, HEAD, PUT, DELETE")]:
        answer = rvgd.call("PATCH", route, b"{}")
        assert (*answer.error, answer.headers["Allow"]) == (405, "method_not_allowed", allowed)


@pytest.mark.parametrize("query, pointer", [
    ("window=1,2,3", "/window"), ("window=4,4,0,0", "/window"), ("theta=north", "/theta"),
    ("theta=nan", "/theta"), ("resolution=2", "/resolution"), ("thata=1", "/thata"),
])
def test_layer_query_is_checked_as_a_body_is(rvgd, query, pointer):
    answer = rvgd.call("GET", f"/environments/room/layer?{query}")
    assert (*answer.error, answer.json["pointer"]) == (400, "invalid_request", pointer)


def test_extreme_but_legal_numbers_get_an_answer(rvgd):
    for fields in [{"alpha": 1e12, "beta": 1e-300}, {"clearance": 1e12}, {"clearance": 1e-300},
                   {"start": pose(-1e12, 1e12, 1e12), "start_tolerance": 1e12},
                   {"start": pose(2, 2, 1e12)}, {"goal": pose(10, 2, -math.tau)},
                   {"obstacles": [box(-1e12, 7.9, 1e12, 1e12)]}, {"max_step": 1e-300}]:
        assert rvgd.call("POST", "/plan", {**PLAN, **fields}).status in (200, 413, 422), fields
