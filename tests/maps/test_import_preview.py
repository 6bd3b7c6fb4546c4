"""POST /import shows what a PUT would store, and the features to choose from."""
import pytest

from samples import FLOOR, ROOM, collection, feature, metadata, pgm, square
from support import dxf
from support.importing import multipart, put_parts


def preview(daemon, *parts):
    return daemon.call("POST", "/import", *multipart(parts))


def test_it_gives_the_features_and_the_environment_and_stores_nothing(daemon):
    parts = [("map", FLOOR), ("boundary", "1"), ("exclude", "kind=door"), ("scale", "2")]
    before = daemon.call("GET", "/environments").json
    answer = preview(daemon, *parts).json
    assert daemon.call("GET", "/environments").json == before
    assert [each["role"] for each in answer["features"]] == [
        "boundary", "obstacle", "obstacle", "ignored"]
    assert answer["features"][3] == {
        "index": 4, "properties": {"kind": "door", "level": 1, "fixed": False}, "role": "ignored",
        "polygons": [[square(24, 4, 2)[:-1]]], "lines": []}
    assert put_parts(daemon, "shown", parts).json["warnings"] == answer["warnings"] != []
    assert daemon.call("GET", "/environments/shown").json == answer["environment"]


@pytest.mark.parametrize("part, pointer", [
    (("boundary", "kind=flor"), "/boundary"), (("exclude", "level=0,1"), "/map")])
def test_a_choice_that_fails_still_shows_the_features(daemon, part, pointer):
    answer = preview(daemon, ("map", FLOOR), part)
    assert (answer.status, len(answer.json["features"])) == (200, 4)
    assert answer.json["error"]["pointer"] == pointer and "environment" not in answer.json


def test_features_that_are_left_out_are_projected_too(daemon):
    site = collection(feature("Polygon", [square(0, 0, 0.001)]),
                      feature("LineString", [[0, 0], [0.001, 0]]))
    for choice in (("exclude", "2"), ("boundary", "7")):
        answer = preview(daemon, ("map", site), ("project", "true"), choice).json
        assert answer["features"][1]["lines"][0][1] == pytest.approx([55.66, -55.29], abs=0.01)


def test_a_drawing_comes_in_metres_with_its_layers(daemon):
    drawing = dxf.drawing(dxf.line((0, 0), (9000, 0), "WALLS"), units=dxf.MILLIMETRES)
    assert preview(daemon, ("map", drawing)).json["features"] == [
        {"index": 1, "properties": {"Layer": "WALLS"}, "role": "obstacle", "polygons": [],
         "lines": [[[0, 0], [9, 0]]]}]


def test_a_scan_has_no_features_and_a_bad_file_is_refused(daemon):
    answer = preview(daemon, ("map", metadata()), ("image", pgm(ROOM))).json
    assert answer["features"] == [] and answer["environment"]["obstacles"]
    assert preview(daemon, ("map", FLOOR[:99])).json["code"] == "invalid_environment"
    assert "multipart" in daemon.call("POST", "/import", {}).json["detail"]


def test_a_huge_drawing_keeps_its_largest_features(daemon):
    wiggle = "LINESTRING(%s)\n" % ",".join(f"{i % 2} {i % 3}" for i in range(200_001))
    answer = preview(daemon, ("map", wiggle + "POLYGON((0 0,9 0,9 9))"), ("exclude", "1")).json
    assert ([each["index"] for each in answer["features"]], answer["omitted_features"]) == ([2], 1)
