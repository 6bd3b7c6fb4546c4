"""GeoJSON and WKT."""
import json
import math
import random

import pytest
from shapely.geometry import Point, Polygon

from samples import FLOOR, collection, convert, crs, feature, square
from support.importing import refusal
from support.occupancy import free_space, solid

COURTYARD = [[square(0, 0, 10), square(2, 2, 6)], [square(4, 4, 1)]]
COURTYARD_WKT = ["(0 0,10 0,10 10,0 10,0 0),(2 2,8 2,8 8,2 8,2 2)", "(4 4,5 4,5 5,4 5,4 4)"]


@pytest.mark.parametrize("text", [
    collection(feature("MultiPolygon", COURTYARD), {"type": "Feature", "geometry": None}),
    json.dumps(feature("MultiPolygon", [[[[*p, 3.5] for p in ring[:-1]] for ring in polygon]
                                        for polygon in COURTYARD])),
    json.dumps({"type": "GeometryCollection",
                "geometries": [{"type": "Polygon", "coordinates": part} for part in COURTYARD]}),
    "MULTIPOLYGON (({}), ({}))".format(*COURTYARD_WKT),
    "# site\r\npolygon({})\r\nPOLYGON EMPTY\r\nPolygon({});\r\n".format(*COURTYARD_WKT),
    "SRID=25832;GEOMETRYCOLLECTION(POLYGON({}),POLYGON Z((4 4 1,5 4 1,5 5 1,4 5 1)))".format(
        COURTYARD_WKT[0]),
], ids=["multi", "open with heights", "collection", "wkt", "wkt lines", "ewkt"])
def test_holes_and_islands_are_kept(text):
    environment, _ = convert(text, "--margin", 1)
    assert environment["obstacles"] == [
        {"polygon": square(0, 0, 10)[:-1], "holes": [square(2, 2, 6)[:-1]]}, square(4, 4, 1)[:-1]]
    assert environment["boundary"] == square(-1, -1, 12)[:-1]


@pytest.mark.parametrize("text, area", [
    ("POLYGON((0 0, 10 10, 10 0, 0 10, 0 0))", 50),
    ("MULTIPOLYGON(((0 0, 6 0, 6 6, 0 6, 0 0)), ((3 0, 9 0, 9 6, 3 6, 3 0)))", 54),
    ("POLYGON((0 0, 9 0, 9 6, 3 6, 3 3, 6 3, 6 9, 0 9, 0 0))", 72),
    ("POLYGON((0 0, 5 0, 10 0, 0 0))", 0.1001),
])
def test_repair_keeps_all_that_a_ring_goes_round(text, area):
    environment, warnings = convert(text)
    assert solid(environment).area == pytest.approx(area, rel=1e-3)
    assert "feature 1 was repaired" in warnings


def test_a_scribble_is_refused_before_it_is_repaired():
    rng = random.Random(1)
    ring = [[rng.uniform(0, 100), rng.uniform(0, 100)] for _ in range(20000)]
    assert "too many edges cross" in refusal("-", stdin=collection(feature("Polygon", [ring])))


def test_lines_are_walls_and_points_are_left_out():
    text = collection(feature("LineString", [[0, 0], [10, 0]]), feature("Point", [5, 5]))
    environment, warnings = convert(text, "--line-width", 0.2)
    assert solid(environment).bounds == pytest.approx((-0.1, -0.1, 10.1, 0.1))
    assert "points (1) were left out" in warnings
    assert "lines (1) became walls 0.01 thick" in convert(text)[1]


@pytest.mark.parametrize("options, area", [
    ([], 14),
    (["--select", "kind=rack, wall"], 13),
    (["--select", "kind=rack", "--select", "fixed=false"], 10),
    (["--select", "level=1", "--exclude", "kind=door"], 4),
    (["--exclude", "fixed=true"], 10),
])
def test_features_are_chosen_by_property(options, area):
    environment, warnings = convert(FLOOR, "--boundary", "kind=floor", "--radius", 1, *options)
    assert (solid(environment).area, warnings) == (area, "")
    assert Polygon(environment["boundary"]).bounds == (0, 0, 20, 20)


def test_names_are_kept_and_slips_are_warned_of():
    environment, warnings = convert(FLOOR, "--select", "kind=rack,wal")
    assert [obstacle["name"] for obstacle in environment["obstacles"]] == ["Süd 🏭 <1>"]
    assert "no feature has kind=wal" in warnings
    assert "if it is the floor, say --boundary 1" in convert(FLOOR)[1]


@pytest.mark.parametrize("text, boundary, area", [
    (f"POLYGON({COURTYARD_WKT[0]})", 1, 64),
    ("MULTIPOLYGON (({}), ({}))".format(*COURTYARD_WKT), 1, 65),
    (f"POLYGON({COURTYARD_WKT[1]}) LINESTRING(0 0, 9 0, 9 9, 0 9, 0 0)", 2, 80),
    (f"POLYGON({COURTYARD_WKT[1]})", "[[0,0],[7,0],[7,7],[0,7]]", 48),
    (collection(*(feature("Polygon", [square(x, 0, 6)], use="hall") for x in (0, 6))),
     "use=hall", 72),
], ids=["hole", "two parts", "closed line", "given", "union"])
def test_the_boundary_leaves_just_its_area_free(text, boundary, area):
    assert free_space(convert(text, "--boundary", boundary, "--planar")[0]).area == area


def test_the_default_boundary_lets_the_robot_drive_round():
    environment, warnings = convert(f"POLYGON({COURTYARD_WKT[0]})", "--radius", 2)
    assert Polygon(environment["boundary"]).exterior.distance(solid(environment)) > 2 * 2.04
    assert "none was chosen" in warnings


def site(longitude, latitude, size=0.001, **members):
    return collection(feature("Polygon", [square(longitude, latitude, size)]), **members)


HALL = feature("Polygon", [square(8.54, 47.37, 0.001)], town="a")
NO_POSITION = feature("Point", [0, 0], town="a")
TWO_TOWNS = collection(HALL, feature("Polygon", [square(-3, 56, 0.001)], town="b"))


@pytest.mark.parametrize("text", [
    site(8.54, 47.37), site(0, 0), site(-122.4, 37.8, 0.3), site(35.6, 139.7), site(14, 50, 1),
    site(1, 1, 20, crs=crs("urn:ogc:def:crs:OGC:1.3:CRS84")),
    b"POLYGON((8.54 47.37, 8.541 47.37, 8.541 47.371, 8.54 47.37))",
    b"SRID=4326;POLYGON((0 0, 9 0, 9 9, 0 0))",
    TWO_TOWNS, collection(HALL, NO_POSITION),
], ids=range(10))
def test_degrees_are_never_taken_for_lengths(text):
    message = refusal("-", stdin=text)
    assert "look like degrees" in message and "--project" in message
    assert "projection" not in convert(text, "--planar")[0]


@pytest.mark.parametrize("latitude, east, north", [
    # The length of a thousandth of a degree on the WGS 84 ellipsoid.
    (0, 111.3195, 110.5743), (45, 78.8468, 111.1318), (-60, 55.8000, 111.4123)])
def test_projected_lengths_are_metres(latitude, east, north):
    environment, _ = convert(site(10, latitude - 0.0005), "--project")
    assert solid(environment).area == pytest.approx(east * north, rel=3e-6)
    assert solid(environment).bounds == pytest.approx(
        (-east / 2, -north / 2, east / 2, north / 2), abs=2e-3)
    assert environment["projection"] == {
        "type": "local_tangent_plane", "longitude": 10.0005, "latitude": latitude,
        "proj": f"+proj=ortho +lon_0=10.0005 +lat_0={latitude} +ellps=WGS84"}


def test_an_origin_fixes_the_frame():
    environment, _ = convert(site(-3, 56), "--origin", "-3,56")
    assert environment["obstacles"][0][0] == [0, 0]
    assert solid(environment).contains(Point(60, 110))


def test_far_features_that_are_left_out_change_nothing():
    alone, _ = convert(collection(HALL), "--project")
    assert convert(collection(HALL, NO_POSITION), "--project")[0] == alone
    assert convert(TWO_TOWNS, "--project", "--select", "town=a")[0] == alone
    country = feature("Polygon", [square(0, 40, 20)])
    assert "like degrees" in refusal("-", "--select", "town=a", stdin=collection(HALL, country))


def test_a_boundary_of_points_is_projected_with_the_map():
    environment, _ = convert(collection(HALL), "--project",
                             "--boundary", square(8.539, 47.369, 0.003))
    assert free_space(environment).area == pytest.approx(8 * solid(environment).area, rel=1e-4)


def test_web_mercator_is_warned_of_and_can_be_projected():
    text = site(1e6, 6378137 * math.asinh(math.tan(math.radians(60))), 100, crs=crs("EPSG:3857"))
    assert "0.500 m on the ground" in convert(text)[1]
    assert solid(convert(text, "--project")[0]).area == pytest.approx(50.13 * 50.04, rel=1e-3)


BAD = [
    (FLOOR, ["--select", "kind=wal"], "its values are floor, rack, wall, door"),
    (FLOOR, ["--select", "type=wall"], "the properties are kind, level, name, fixed"),
    (FLOOR, ["--select", "wall"], "is not KEY=VALUE"),
    (FLOOR, ["--exclude", "level=0,1"], "no polygon or line is left"),
    (FLOOR, ["--boundary", 5], "numbered from 1 to 4"),
    (FLOOR, ["--boundary", "[[0,0],[9,9],[9,0],[0,9]]"], "Self-intersection[4.5 4.5]"),
    (FLOOR, ["--boundary", "[[0,0],[9,9],[1e13,0]]"], "boundary: the point (1e+13, 0)"),
    (collection(feature("Point", [8, 47])), ["--project"], "no polygon or line"),
    (FLOOR, ["--project"], "a plane serves for 50 km"),
    (FLOOR, ["--project", "--planar"], "not both"),
    (FLOOR, ["--origin", "47,190"], "not a longitude and a latitude"),
    (FLOOR[:200], [], "not valid JSON: line"),
    (site(5e5, 5e6, 10), ["--project"], "not longitude and latitude"),
    (collection(), [], "no geometry"),
    (collection(feature("Polygon", square(0, 0, 9))), [], "feature 1: expected a position"),
    (collection(feature("Polygon", [[["0", "0"]]])), [], "two numbers"),
    (collection(feature("Circle", [0, 0])), [], '"Circle" is not'),
    (b'{"features": []}', [], "neither GeoJSON"),
    (b"POLYGON((0 0, 9 0, 9 9", [], "not closed"),
    (b"POLYGON((0 0, 9 0, 9 9, 0 0)) and more", [], 'feature 2, "and more"'),
    (b"POLYGON((0 0, 9 x, 9 9, 0 0))", [], "feature 1: Expected number"),
    (b"POLYGON((0 0, 9 bad_alloc))", [], "feature 1: Expected number"),
    (b"POLYGON((0 0, 9 1e99, 9 9, 0 0))", [], "not within 1e+12"),
    (b"GEOMETRYCOLLECTION(" * 9999, [], "nested too deeply"),
    (b"LINESTRING(0 0, 9 9)", ["--boundary", 1], "or a closed line"),
]


@pytest.mark.parametrize("text, options, cause", BAD, ids=[row[2] for row in BAD])
def test_bad_input_is_named(text, options, cause):
    assert cause in refusal("-", *options, stdin=text)
