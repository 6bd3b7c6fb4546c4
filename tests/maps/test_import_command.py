"""`rvgd import`: robots, options, and files as people save them."""
import json
import math

import pytest
from shapely.geometry import Point, Polygon

from samples import FLOOR, ROOM, metadata, pgm, ros_map
from support.importing import imported, refusal, run_import, write_files

TRIANGLE = [[0.3, 0], [-0.2, 0.25], [-0.2, -0.25]]


@pytest.mark.parametrize("text", [
    "[[0.3,0],[-0.2,0.25],[-0.2,-0.25]]",
    'footprint: "[ [.3, 0.], [-.2, +0.25],\r\n [-2e-1, -0.25], ]"\n',
])
def test_a_footprint_as_nav2_writes_it(text):
    environment, _ = imported("-", "--footprint", text, "--robot=amr-1", stdin=FLOOR)
    assert environment["robots"] == {"amr-1": {"footprint": TRIANGLE}}


def test_a_radius_becomes_a_polygon_that_holds_the_disc():
    footprint = imported("-", "--radius", 0.3, stdin=FLOOR)[0]["robots"]["robot"]["footprint"]
    assert len(footprint) == 16 and Polygon(footprint).bounds == (-0.3, -0.3, 0.3, 0.3)
    assert Polygon(footprint).exterior.distance(Point(0, 0)) == pytest.approx(0.3, abs=1e-15)
    assert max(math.hypot(*point) for point in footprint) < 0.3 * 1.02


def test_an_environment_gains_a_robot():
    first, warnings = imported("-", stdin=FLOOR)
    assert first["robots"] == {} and "no robot" in warnings
    first["places"] = {"dock": {"x": 1, "y": 2}}
    second, _ = imported("-", "--footprint", TRIANGLE, stdin=json.dumps(first).encode())
    assert second == {**first, "robots": {"robot": {"footprint": TRIANGLE}}}


@pytest.mark.parametrize("options, cause", [
    (["--footprint", "[[0,0],[1,1],[1,0],[0,1]]"], "footprint: it crosses itself at (0.5, 0.5)"),
    (["--footprint", "[]"], "it has 0 points"),
    (["--footprint", "[[0,0],[1;1],[1,0]]"], 'found ";1]'),
    (["--radius", "30cm"], "with no unit"),
    (["--radius", "0"], "above 0"),
    (["--radius", "nan"], "not a length"),
    (["--radius", 1, "--radius", 2], "given twice"),
    (["--radius", 1, "--footprint", TRIANGLE], "not both"),
    (["--radius", 1, "--robot", "a/b"], "is not a name"),
    (["--radius"], "needs a value"),
    (["--radios", 1], "unknown option --radios"),
    (["--tolerance", -1], "of 0 or more"),
    (["--unknown", "open"], '"blocked" or "free"'),
    (["--keepout", "gone.yaml"], "gone.yaml: No such file"),
    (["other.yaml"], "cannot both be the map"),
])
def test_bad_options_are_named(tmp_path, options, cause):
    assert cause in refusal(ros_map(tmp_path, ROOM), *options)


def test_help_and_exit_statuses(tmp_path):
    done = run_import("--help")
    assert done.returncode == 0 and b"--keepout-image FILE" in done.stdout
    assert [run_import(*words).returncode for words in ([], [tmp_path])] == [2, 1]
    assert "radius" not in imported(ros_map(tmp_path, ROOM), "--radius", 0.3, "--project")[1]
    assert "project: ignored" in imported(tmp_path / "map.yaml", "--project")[1]
    assert "give its YAML file as the map" in refusal(tmp_path / "map.pgm")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_with_crlf_gives_the_clean_result(tmp_path, encoding):
    write_files(tmp_path, {"map.pgm": pgm(ROOM)})
    for text in (metadata() + "# Süd\n", FLOOR.decode(), "POLYGON((0 0, 9 0,\n9 9, 0 0))\n"):
        clean = imported(write_files(tmp_path, {"clean": text}))
        saved = write_files(tmp_path, {"My Map.TXT": text.replace("\n", "\r\n").encode(encoding)})
        assert imported(saved) == clean


@pytest.mark.parametrize("text, cause", [
    ("a: 1\nb: Süd".encode("latin-1"), "line 2, column 5: the text is not UTF-8"),
    (b"a: \xc0\xaf", "not UTF-8"),
    (b"a: \xed\xa0\x80", "not UTF-8"),
    (b"a: \xf4\x90\x80\x80", "not UTF-8"),
    (b"a: \xe2\x82", "not UTF-8"),
    ("a: 1".encode("utf-16")[:-1], "damaged UTF-16"),
    ("a: ".encode("utf-16") + b"\x00\xd8a\x00", "damaged UTF-16"),
    (b"resolution: 0.05\0\0\0\0\0\0\0\0\0", "column 17: the text has a NUL"),
    ("image:\u00a0map.pgm".encode(), "no-break space"),
    (b"origin:\n\t- 0\n", "line 2, column 1: this is not YAML: it is indented with a tab"),
    (b"WKT,kind\n", "no row has a cell that is a WKT geometry"),
    (b"PK\x03\x04", "ZIP archive"),
    (b"levels:\n  L1:\n    walls: [[0, 1, {}]]\nname: office\n", "an Open-RMF building file"),
    (b'{"metaInformation": {}, "layouts": []}', "a LIF layout"),
    ('<?xml version="1.0"?>\n<model name="a"><point name="1"/>'.encode("utf-16"), "openTCS"),
    (b'{"zoneSet": {"zones": []}}', "belongs in --zones"),
    (b"global_costmap:\n  robot_radius: 0.2\n", "belongs in --robot-file"),
    (b"AC1032\0\0\0\0\0", "a DWG drawing"),
    (b"AutoCAD Binary DXF\r\n\x1a\0", "a binary DXF"),
    (b"\0\0\x27\x0a\0\0", "zip the .shp"),
    ('{"type": "Point", "name": "no. #ü"}'.encode("latin-1"), "not UTF-8"),
    (b"map.yaml", "not a ROS map's YAML, GeoJSON or WKT"),
])
def test_what_is_not_a_map_is_named(text, cause):
    assert cause in refusal("-", stdin=text)


@pytest.mark.parametrize("keys", [
    {"origin": "[0.0, 0.0, -nan]"}, {"origin": "[0, 0, .NaN]"}, {"origin": "\n  - 0\n  - 0\n  - 0"},
    {"resolution": '"1.0"', "negate": "False", "mode": "Trinary", "notes": "{by: [me]}"},
    {"image": "/home/robot/maps/map.pgm"}, {"image": r"C:\maps\map.pgm"}, {"image": "MAP.PGM"},
])
def test_yaml_as_tools_and_people_write_it(tmp_path, keys):
    clean, _ = imported(ros_map(tmp_path, ROOM))
    assert imported(ros_map(tmp_path, ROOM, **keys))[0] == clean


def test_a_comment_may_be_in_a_legacy_code_page(tmp_path):
    clean = imported(ros_map(tmp_path, ROOM))
    text = "# Süd\n" + metadata(negate="0  # größer")
    assert imported(write_files(tmp_path, {"old.yaml": text.encode("cp1252")})) == clean


def test_a_markdown_fence_is_passed_over():
    assert imported("-", stdin=b"```json\n" + FLOOR + b"\n```\n") == imported("-", stdin=FLOOR)


def test_names_may_have_spaces(tmp_path):
    path = write_files(tmp_path, {"Hall 2.YAML": metadata(image="Hall 2.PGM"),
                                  "Hall 2.PGM": pgm(ROOM)})
    assert imported(path) == imported(ros_map(tmp_path, ROOM))
