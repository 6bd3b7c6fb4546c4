"""Whatever a feature covers or encloses is blocked after import, and only the floor is free."""
import math
import random

import pytest
from shapely.geometry import LineString, Point, Polygon
from shapely.ops import polygonize, unary_union

from samples import collection, convert, feature, square
from support.importing import put_parts
from support.occupancy import free_space, solid

HALL = feature("Polygon", [square(-5, -5, 200)])
CELL = 20  # each random feature lies in a cell of its own, so that none hides another's fault


def enclosed(ring):
    return unary_union(list(polygonize(unary_union(LineString(ring + ring[:1])))))


def odd(ring, point):
    return sum((a[1] > point.y) != (b[1] > point.y)
               and point.x < a[0] + (b[0] - a[0]) * (point.y - a[1]) / (b[1] - a[1])
               for a, b in zip(ring, ring[1:] + ring[:1])) % 2


def must_block(rings):
    """Every ring's line, and every face but those in the first ring and exactly one later one."""
    lines = unary_union([LineString(ring + ring[:1]) for ring in rings])
    inside = Polygon(rings[0]).convex_hull
    holes = [ring for ring in rings[1:] if not enclosed(ring).covers(inside)]
    return [lines, *(face for face in polygonize(lines)
                     if not odd(rings[0], point := face.representative_point())
                     or sum(odd(ring, point) for ring in holes) != 1)]


def random_ring(rng, x, y):
    """Whole coordinates make edges touch and overlap; the others make them cross."""
    number = rng.choice([rng.randint, rng.uniform])
    kind = rng.randrange(5)
    if kind == 0:
        return square(x + number(0, 5), y + number(0, 5), number(1, 10))[:-1]
    points = [[x + number(0, 15), y + number(0, 15)] for _ in range(rng.randint(3, 8))]
    if kind == 1:  # a wall seen from above
        (ax, ay), (dx, dy) = points[0], (rng.uniform(1, 4), rng.uniform(-1, 4))
        return [[ax + t * dx, ay + t * dy] for t in (0, 0.3, 1)]
    return points + [points[1], points[-1]] if kind == 2 else points  # with a spike


def random_features(rng):
    for x in range(0, 5 * CELL, CELL):
        for y in range(0, 5 * CELL, CELL):
            polygons = [[random_ring(rng, x, y) for _ in range(rng.choice([1, 1, 2, 3]))]
                        for _ in range(rng.choice([1, 1, 2]))]
            members = [{"type": "Polygon", "coordinates": rings} for rings in polygons]
            geometry = rng.choice([{"type": "MultiPolygon", "coordinates": polygons},
                                   {"type": "GeometryCollection", "geometries": members}])
            yield polygons, {"type": "Feature", "properties": {"name": f"{x} {y}"},
                             "geometry": geometry}


@pytest.mark.parametrize("seed", range(3))
def test_repair_frees_nothing_and_blocks_nothing_else(seed):
    cases = list(random_features(random.Random(seed)))
    environment, _ = convert(collection(HALL, *(each for _, each in cases)), "--boundary", 1)
    for polygons, each in cases:
        blocked = solid({"obstacles": [obstacle for obstacle in environment["obstacles"]
                                       if obstacle["name"] == each["properties"]["name"]]})
        grown = blocked.buffer(1e-6, 1)
        assert all(grown.covers(part) for rings in polygons for part in must_block(rings)), each
        rings = [ring for rings in polygons for ring in rings]
        lines = unary_union([LineString(ring + ring[:1]) for ring in rings])
        most = unary_union([lines.buffer(0.01, 2), *polygonize(lines)])
        assert blocked.difference(most).area < 1e-6, each


WALL = [[10, 0, 0], [10, 10, 0], [10, 10, 3], [10, 0, 3], [10, 0, 0]]


@pytest.mark.parametrize("geometry, blocked, free", [
    ({"type": "Polygon", "coordinates": [square(9, 4, 2), square(8, 3, 4)]},
     [(10, 5), (8.5, 5)], [(7.9, 5)]),
    ({"type": "GeometryCollection", "geometries": [{"type": "Polygon", "coordinates": [WALL]}]},
     [(10, 5)], [(10.1, 5)]),
    ({"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [12, 12], [9, 9], [0, 9]],
                                         square(1, 1, 7)]}, [(11, 11), (0.5, 5)], [(5, 5)]),
], ids=["inner ring first", "upright wall", "a true hole stays"])
def test_faults_of_real_exports(geometry, blocked, free):
    shape = solid(convert(collection(HALL, geometry), "--boundary", 1)[0])
    assert [shape.contains(Point(point)) for point in blocked + free] == (
        [True] * len(blocked) + [False] * len(free))


GALLERY = [[0, 0], [3, 0], [3, 7], [17, 7], [17, 0], [20, 0], [20, 10], [0, 10]]
LEVELS = collection(
    feature("Polygon", [[[0, 0], [20, 0], [20, 10], [0, 10]]], level=1, kind="floor"),
    feature("Polygon", [square(8, 2, 1)], level=1, kind="R&D"),
    feature("Polygon", [GALLERY], level=2, kind="floor"),
    feature("Polygon", [square(9, 9, 1)], level=2, kind="rack"))


@pytest.mark.parametrize("options", [
    "--boundary kind=floor --exclude level=1",
    "--boundary kind=floor --exclude kind=floor --exclude level=1",
    "--boundary kind=floor --select level=2",
    "--boundary kind=floor&level=2 --select level=2&kind=rack,R&D",
    "--boundary 1,3 --exclude 1,2",
    "--select level=2",
])
def test_one_level_is_chosen(options):
    environment, warnings = convert(LEVELS, *options.split())
    assert free_space(environment).equals(Polygon(GALLERY).difference(Polygon(square(9, 9, 1))))
    assert "no feature has" not in warnings


def test_a_path_goes_round_the_void_of_its_level(daemon):
    put_parts(daemon, "upper", [("map", LEVELS), ("boundary", "kind=floor"),
                                ("exclude", "level=1"), ("radius", "0.3")])
    answer = daemon.plan("upper", start={"x": 1.5, "y": 1, "theta": 0}, goal={"x": 18.5, "y": 1})
    assert answer.json["length"] == pytest.approx(27.19, abs=0.02)


def test_levels_that_are_mixed_are_warned_of():
    assert "its features overlap" in convert(LEVELS, "--boundary", "kind=floor")[1]
    assert "level=1 matches every feature of the boundary" in convert(
        LEVELS, "--boundary", 1, "--exclude", "level=1")[1]
    assert "feature 1 is an obstacle that covers most of the floor" in convert(
        LEVELS, "--boundary", 3)[1]


def test_only_a_polygon_that_calls_itself_the_floor_is_taken_for_it():
    def site(kind):
        return collection(feature("Polygon", [square(0, 0, 20)], kind=kind),
                          feature("Polygon", [square(2, 2, 3)]))
    environment, warnings = convert(site("Floor"))
    assert free_space(environment).area == 391 and "feature 1, which encloses" in warnings
    environment, warnings = convert(site("building"))
    assert solid(environment).area == 400 and "covers most of the map" in warnings


def circle_text(x, y, radius, angles):
    return "CIRCULARSTRING(%s)" % ",".join(
        f"{x + radius * math.cos(angle)!r} {y + radius * math.sin(angle)!r}" for angle in angles)


@pytest.mark.parametrize("seed", range(12))
def test_curves_are_covered_closely(seed):
    rng = random.Random(seed)
    radius, start = 10 ** rng.uniform(-1, 1.5), rng.uniform(-4, 4)
    sweep = rng.choice([-1, 1]) * rng.choice([0.02, rng.uniform(0.1, 6)])
    angles = [start + share * sweep for share in (0, rng.uniform(0.1, 0.9), 1)]
    wall = LineString([(radius * math.cos(start + sweep * i / 999),
                        radius * math.sin(start + sweep * i / 999)) for i in range(1000)])
    environment, _ = convert(
        f"CURVEPOLYGON({circle_text(0, 0, 90, [0, 2, 4, 5, 0])})\n"
        f"CURVEPOLYGON(CIRCULARSTRING({50 - radius} 0, {50 + radius} 0, {50 - radius} 0))\n"
        + circle_text(0, 0, radius, angles), "--boundary", 1)
    truth, slack = unary_union([wall, Point(50, 0).buffer(radius, 256)]), 0.024 + radius / 700
    assert solid(environment).covers(truth) and truth.buffer(slack).covers(solid(environment))
    floor = Polygon(environment["boundary"])
    assert Point(0, 0).buffer(90, 256).covers(floor) and floor.covers(Point(0, 0).buffer(89.85))
