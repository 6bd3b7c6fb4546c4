"""What a DXF draws in three dimensions blocks the floor under it."""
import pytest
from shapely import affinity
from shapely.geometry import LineString, Polygon, box
from shapely.ops import unary_union

from samples import convert
from support import dxf
from support.occupancy import solid

CLOSED, SMOOTH, GRID, CLOSED_ROWS, POLYFACE = 1, 4, 16, 32, 64
CORNER, FACE = 192, 128  # the flags of a polyface's vertices
STEERING = 16  # that of a vertex which is not on a smoothed mesh
ON_ITS_SIDE = [(210, 0), (220, -1), (230, 0)]  # turns (x, y, z) to (x, -z, y)


def at(point, code=10):
    return dxf.at(point, code) + [(code + 20, sum(point[2:]))]


def vertices(points, flags):
    return [group for point in points
            for group in dxf.entity("VERTEX", "0", *at(point), (70, flags))]


def mesh(points, faces, layer="0"):
    items = [(90, number) for face in faces for number in (len(face), *face)]
    return dxf.entity("MESH", layer, (71, 2), (91, 0), (92, len(points)),
                      *(group for point in points for group in at(point)), (93, len(items)), *items,
                      (94, 1), (90, 0), (90, 1), (95, 0), (90, 0))


def grid(rows, flags=0, steering=()):
    code = 73 if steering else 71
    return (dxf.entity("POLYLINE", "0", (70, GRID + flags), (code, len(rows)),
                       (code + 1, len(rows[0])))
            + vertices(steering, STEERING) + vertices(sum(rows, []), 64)
            + dxf.entity("SEQEND", "0"))


def assert_blocks(blocked, truth):
    assert blocked.buffer(1e-9, 1).covers(truth) and truth.buffer(0.04).covers(blocked)


ELL = [(0, 0), (4, 0), (4, 1), (1, 1), (1, 4), (0, 4)]
ELL_CORNERS = [(*point, z) for z in (0, 2) for point in ELL]
ELL_SIDES = [(i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6) for i in range(6)]
PRISM = mesh(ELL_CORNERS, [range(6), range(6, 12), *ELL_SIDES], "RACK")
RINGS = [[(-r, -r, r), (r, -r, r), (r, r, r), (-r, r, r)] for r in (1, 2)]
FUNNEL = box(-2, -2, 2, 2).difference(box(-1, -1, 1, 1))
FUNNEL_SIDE = Polygon([(-1, -1), (1, -1), (2, -2), (-2, -2)])
# Each with what it covers from above, and when it lies on its side.
BODIES = {
    "a prism": (PRISM, Polygon(ELL), box(0, -2, 4, 0)),
    "upright faces": (mesh(ELL_CORNERS, ELL_SIDES), LineString(ELL + ELL[:1]), box(0, -2, 4, 0)),
    "an open grid": (grid([ring[:3] for ring in RINGS]),
                     FUNNEL.intersection(Polygon([(-2, -2), (2, -2), (2, 2)])), FUNNEL_SIDE),
    "closed rows": (grid(RINGS, CLOSED_ROWS), FUNNEL, FUNNEL_SIDE),
    "closed columns": (grid([list(pair) for pair in zip(*RINGS)], CLOSED), FUNNEL, FUNNEL_SIDE),
    "a smoothed grid": (grid(RINGS, SMOOTH + CLOSED_ROWS, [(9, 9)] * 4), FUNNEL, FUNNEL_SIDE),
}


@pytest.fixture(scope="module")
def placed():
    inserts = [groups for i in range(len(BODIES))
               for groups in (dxf.insert(f"B{i}", (20 * i, 20)),
                              dxf.insert(f"B{i}", (20 * i, 0)) + ON_ITS_SIDE)]
    blocks = {f"B{i}": [groups] for i, (groups, *_) in enumerate(BODIES.values())}
    environment, warnings = convert(dxf.drawing(*inserts, blocks=blocks), "--margin", 1)
    assert "cannot be read" not in warnings
    return solid(environment)


@pytest.mark.parametrize("i, name", enumerate(BODIES))
def test_a_body_blocks_the_floor_under_it_however_it_is_turned(placed, i, name):
    for y, truth in zip((20, 0), BODIES[name][1:]):
        assert_blocks(affinity.translate(placed, -20 * i, -y).intersection(box(-10, -10, 10, 10)),
                      truth)


def test_a_thickness_covers_the_floor_if_its_direction_leans():
    along_x = [(39, 3), *at((1, 0, 0), 210)]  # turns (x, y, z) to (z, x, y)
    environment, _ = convert(dxf.drawing(
        dxf.circle((0, 5), 1) + [(30, 2)] + along_x,
        dxf.polyline([(3, 0), (4, 1)], closed=False) + along_x,
        dxf.line((0, 6), (0, 7)) + along_x,
        dxf.entity("SOLID", "0", *at((9, 0)), *at((10, 0), 11), *at((9, 1), 12), *at((11, 1), 13),
                   *along_x),
        dxf.line((0, 13), (3, 13)) + [(39, 3)]), "--margin", 1)
    assert_blocks(solid(environment), unary_union([
        box(2, -1, 5, 1), box(0, 3, 3, 4), box(0, 6, 3, 7), box(0, 9, 3, 11),
        LineString([(0, 13), (3, 13)])]))


def test_a_face_keeps_its_layer_and_is_not_taken_for_the_floor():
    environment, warnings = convert(dxf.drawing(
        PRISM, mesh([(7, 7), (8, 7), (8, 8)], [range(3)], "LAMP"),
        mesh([(5, 5), (6, 5), (6, 6)], [range(3)]) + [(67, 1)]), "--exclude", "Layer=LAMP")
    assert_blocks(solid(environment), Polygon(ELL))
    assert "taken as the floor" not in warnings


def test_a_mesh_with_too_many_faces_blocks_its_box():
    environment, warnings = convert(dxf.drawing(mesh(ELL_CORNERS, [range(12)] * 9000)))
    assert_blocks(solid(environment), box(0, 0, 4, 4))
    assert "some (1) block the whole box" in warnings


def test_faces_count_in_every_copy_of_their_block():
    """600 faces in a row of 3, which is placed 20 times. The prism is placed once."""
    environment, warnings = convert(dxf.drawing(
        *(dxf.insert("row", (0, 5 * i)) for i in range(20)), dxf.insert("RACK", (-5, 0)),
        blocks={"Chair": [mesh(ELL, [(0, 1, 5)] * 600)], "RACK": [PRISM],
                "ROW": [dxf.insert("CHAIR", (0, 0)) + [(70, 3), (44, 5)]]}))
    chairs = [box(x, y, x + 4, y + 4) for x in (0, 5, 10) for y in range(0, 100, 5)]
    assert_blocks(solid(environment), unary_union([*chairs, affinity.translate(Polygon(ELL), -5)]))
    assert "some (1) block the whole box" in warnings


def test_a_damaged_mesh_is_warned_of():
    cut_short = [(code, 5 if (code, value) == (90, 4) else value)
                 for code, value in mesh(ELL, [range(4)])]
    environment, warnings = convert(dxf.drawing(
        mesh(ELL, [(0, 1, 6)]), mesh(ELL, [(0, 1, -1)]), mesh([], []), cut_short,
        grid([RINGS[0], RINGS[1][:3]]), dxf.rectangle(0, 0, 1, 1)))
    assert solid(environment).equals(box(0, 0, 1, 1))
    assert "MESH entities (4) cannot" in warnings and "POLYLINE entities (1) cannot" in warnings


def test_the_faces_of_a_polyface_mesh_may_cross_often():
    """A grating, with 25,600 crossings. A negative index hides an edge."""
    bars = [bar for i in range(80) for bar in (box(i, -1, i + 0.5, 80), box(-1, i, 80, i + 0.5))]
    groups = dxf.entity("POLYLINE", "0", (70, POLYFACE)) + vertices(
        [corner for bar in bars for corner in bar.exterior.coords[:4]], CORNER)
    for i in range(1, 4 * len(bars), 4):
        groups += vertices([(0, 0)], FACE) + [(71, i), (72, -i - 1), (73, i + 2), (74, i + 3)]
    environment, _ = convert(dxf.drawing(groups + dxf.entity("SEQEND", "0")))
    assert len(environment["obstacles"]) == len(bars)
    assert all(map(Polygon.equals, map(Polygon, environment["obstacles"]), bars))
