"""A DXF's curves, hatches and wide lines are covered closely, wherever their blocks put them."""
import math
import random

import numpy as np
import pytest
from shapely import affinity
from shapely.geometry import LineString, Point, Polygon, box

from samples import convert
from support import dxf
from support.occupancy import solid

FROM_BELOW = [(210, 0), (220, 0), (230, -1)]


def arc_points(centre, radius, start, end):
    return [(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle))
            for angle in (math.radians(start + (end - start) * i / 400) for i in range(401))]


def random_entity(rng):
    """Its groups, and its true shape, within 2 of the origin."""
    radius, start = rng.uniform(0.05, 2), rng.uniform(0, 360)
    end = start + rng.choice([rng.uniform(1, 4), rng.uniform(4, 300)])
    points = arc_points((0, 0), radius, start, end)
    bulged = [(*points[0], math.tan(math.radians(end - start) / 4)), points[-1]]
    return rng.choice([
        (dxf.circle((0, 0), radius), Point(0, 0).buffer(radius, 128)),
        (dxf.arc((0, 0), radius, start, end % 360), LineString(points)),
        (dxf.polyline(bulged, closed=False), LineString(points)),
        (dxf.polyline(bulged + [(0, 0)]), Polygon(points + [(0, 0)])),
        (dxf.polyline([(0, 0), (1, 1)], closed=False, width=0.3),
         LineString([(0, 0), (1, 1)]).buffer(0.15, cap_style=2)),
    ])


def test_arcs_circles_and_wide_lines_are_covered_however_their_blocks_are_placed():
    rng = random.Random(0)
    blocks, inserts, shapes = {}, [], []
    for i in range(80):
        groups, shape = random_entity(rng)
        scale = rng.choice([(1, 1), (9, 9), (-3, 3), (4, 1.5)])
        degrees = rng.uniform(0, 360)
        blocks[f"B{i}"] = [groups]
        inserts.append(dxf.insert(f"B{i}", (50 * i, 0), scale=scale, degrees=degrees))
        shape = affinity.rotate(affinity.scale(shape, *scale, origin=(0, 0)), degrees, (0, 0))
        shapes.append(affinity.translate(shape, 50 * i))
    blocked = solid(convert(dxf.drawing(*inserts, blocks=blocks), "--margin", 1)[0])
    for i, shape in enumerate(shapes):
        near = blocked.intersection(box(50 * i - 25, -25, 50 * i + 25, 25))
        assert near.buffer(1e-6, 1).covers(shape), (blocks[f"B{i}"], inserts[i])
        assert near.area < shape.buffer(0.04).area * 2.5, (blocks[f"B{i}"], inserts[i])


def test_a_slight_arc_and_a_kink_do_not_thicken_a_long_wall():
    outline = [(0, 0), (20, 0), (41, 1), (41, 9, 0.01), (41, 10), (0, 10, -1e-17)]
    floor = Polygon(convert(dxf.drawing(dxf.polyline(outline)), "--boundary", 1)[0]["boundary"])
    assert floor.covers(Polygon([point[:2] for point in outline]).buffer(-0.012))


def test_an_arc_of_over_half_a_circle_keeps_its_length():
    def pie(x):
        points = arc_points((x, 0), 2, 135, 405)
        return [(x, 0), (*points[0], math.tan(math.radians(270 / 4))), points[-1]]

    def groups(point):
        return dxf.at(point) + [(42, point[2] if point[2:] else 0)]
    old = (dxf.entity("POLYLINE", "0", (66, 1), (70, 1))
           + [group for point in pie(10)[2:] + pie(10)[:2]
              for group in dxf.entity("VERTEX", "0", *groups(point))] + dxf.entity("SEQEND", "0"))
    hatch = dxf.entity("HATCH", "0", (2, "SOLID"), (70, 1), (91, 1), (92, 2), (72, 1), (73, 1),
                       (93, 3), *(group for point in pie(20) for group in groups(point)), (97, 0),
                       (75, 0))
    environment, _ = convert(dxf.drawing(dxf.polyline(pie(0)), old, hatch), "--margin", 1)
    areas = [Polygon(ring).area for ring in environment["obstacles"]]
    assert areas == pytest.approx([3 * math.pi] * 3, rel=0.02) and min(areas) > 3 * math.pi


def bezier(points, weights=None):
    n = len(points) - 1

    def point(t):
        shares = [math.comb(n, i) * t**i * (1 - t)**(n - i) * (weights[i] if weights else 1)
                  for i in range(n + 1)]
        return [sum(share * each[axis] for share, each in zip(shares, points)) / sum(shares)
                for axis in (0, 1)]
    return [point(i / 200) for i in range(201)]


def controls(knots, points):
    return [(40, knot) for knot in knots] + [group for point in points for group in dxf.at(point)]


def fit(points, start=None, end=None):
    tangents = [dxf.at(tangent, code) for tangent, code in ((start, 12), (end, 13)) if tangent]
    return sum(tangents + [dxf.at(point, 11) for point in points], [])


def fitted(points, start=None, end=None, closed=False):
    """Solves for the coefficients of each span's cubic. The tangents have length 1."""
    points = np.array(points + points[:closed], float)
    lengths = np.hypot(*np.diff(points, axis=0).T)
    last = len(lengths) - 1

    def row(span, share, derivative=0):
        t, result = share * lengths[span], np.zeros(4 * len(lengths))
        for power in range(derivative, 4):
            result[4 * span + power] = math.perm(power, derivative) * t**(power - derivative)
        return result
    rules = [(row(i, share), points[i + share]) for i in range(last + 1) for share in (0, 1)]
    rules += [(row(i, 1, order) - row((i + 1) % (last + 1), 0, order), (0, 0))
              for i in range(last + closed) for order in (1, 2)]
    if not closed:
        rules += [(row(span, share, 1), tangent) if tangent else (row(span, share, 2), (0, 0))
                  for span, share, tangent in ((0, 0, start), (last, 1, end))]
    cubics = np.linalg.solve(*map(np.array, zip(*rules)))
    return [row(i, step / 50) @ cubics for i in range(last + 1) for step in range(51)]


def hatch(*paths, style=0, labels=()):
    """Each path is a list of edges, as is each box round a label."""
    groups = dxf.entity("HATCH", "0", (91, len(paths) + len(labels)))
    for path in [*paths, *labels]:
        groups += [(92, 24 if path in labels else 1), (93, len(path)),
                   *(group for each in path for group in each), (97, 0)]
    return groups + [(75, style), (98, 1), *dxf.at((9, 9))]


def mpolygon(*loops, offset):
    """A point's third number is its bulge."""
    groups = dxf.entity("MPOLYGON", "0", (70, 1), *dxf.at((0, 0)), (71, 0), (91, len(loops)))
    for loop in loops:
        groups += [(92, 2), (73, 0), (72, 1), (93, len(loop))]
        groups += [group for point in loop for group in dxf.at(point) + [(42, sum(point[2:]))]]
    return groups + [(76, 1), *dxf.at(offset, 11), (99, 0)]


def edge(start, end):
    return [(72, 1), *dxf.at(start), *dxf.at(end, 11)]


def edges(shape):
    corners = list(shape.exterior.coords)
    return list(map(edge, corners, corners[1:]))


HUMPS = [(0, 0), (1, 4), (2, 0), (3, -4), (4, 0)]
SHORT_FIRST_SPAN = [0, 0, 0, 0.001, 1, 1, 1]
HUMP_CONTROLS = [HUMPS[0], HUMPS[1], HUMPS[3], HUMPS[4]]
HUMP_JOINT = (1.002, 3.992)  # a thousandth of the way from the second control point to the third
TWO_HUMPS = bezier([*HUMPS[:2], HUMP_JOINT]) + bezier([HUMP_JOINT, *HUMPS[3:]])
SQUARE = [(2, 2), (-2, 2), (-2, -2), (2, -2)]
ROUNDED = [affinity.rotate(Point(point), 90 * turn, (0, 0)).coords[0]
           for turn in range(4) for point in bezier([(2, 0), (2, 2), (0, 2)])]
QUARTER = arc_points((0, 0), 2, 0, 90)
UNEVEN = [(0, 0), (0.5, 2), (3, 3), (3.5, 2.5), (4, -1)]
SHAPES = {
    "angles out of range": (dxf.arc((0, 0), 2, 300, -250),
                            LineString(arc_points((0, 0), 2, 300, 470))),
    "two half circles": (dxf.polyline([(-1, 0, 1), (1, 0, 1)]), Point(0, 0).buffer(1, 64)),
    "an arc from below": (dxf.arc((1, 0), 2, 0, 90) + FROM_BELOW,
                          LineString(arc_points((-1, 0), 2, 90, 180))),
    "a slim ellipse": (dxf.entity("ELLIPSE", "0", *dxf.at((0, 0)), *dxf.at((0, 3), 11), (40, 0.05),
                                  (41, 0), (42, 6.283185)),
                       affinity.scale(Point(0, 0).buffer(3, 64), 0.05, 1)),
    "a quarter ellipse from below": (
        dxf.entity("ELLIPSE", "0", *dxf.at((0, 0)), *dxf.at((2, 0), 11), (40, 0.5), (41, 0),
                   (42, math.pi / 2), *FROM_BELOW), LineString([(x, -y / 2) for x, y in QUARTER])),
    "a 3D polyline": (dxf.entity("POLYLINE", "0", (70, 8)) + [
        group for point in HUMPS for group in dxf.entity("VERTEX", "0", *dxf.at(point), (30, 1))
    ] + dxf.entity("SEQEND", "0"), LineString(HUMPS)),
    "a short knot span": (
        dxf.entity("SPLINE", "0", (71, 2), *controls(SHORT_FIRST_SPAN, HUMP_CONTROLS)),
        LineString(TWO_HUMPS)),
    "a periodic spline": (dxf.entity("SPLINE", "0", (71, 2), *controls(range(9), (SQUARE * 2)[:6])),
                          Polygon(ROUNDED)),
    "weights and no knots": (
        dxf.entity("SPLINE", "0", (71, 2), (41, 1), (41, 5), (41, 1), *controls([], HUMPS[:3])),
        LineString(bezier(HUMPS[:3], [1, 5, 1]))),
    "fit points, one twice": (dxf.entity("SPLINE", "0", (71, 3), *fit(UNEVEN[:2] + UNEVEN[1:])),
                              LineString(fitted(UNEVEN))),
    "fit points and tangents": (dxf.entity("SPLINE", "0", *fit(UNEVEN, (-3, 0), (0.6, 0.8))),
                                LineString(fitted(UNEVEN, (-1, 0), (0.6, 0.8)))),
    "two fit points and one tangent": (dxf.entity("SPLINE", "0", *fit(UNEVEN[:2], (0, 0), (1, 0))),
                                       LineString(fitted(UNEVEN[:2], end=(1, 0)))),
    "closed fit points": (dxf.entity("SPLINE", "0", (70, 1), *fit(UNEVEN)),
                          Polygon(fitted(UNEVEN, closed=True))),
    "closed fit points and tangents": (
        dxf.entity("SPLINE", "0", (70, 1), *fit(UNEVEN + UNEVEN[:1], (0, 1), (0, 1))),
        Polygon(fitted(UNEVEN + UNEVEN[:1], (0, 1), (0, 1)))),
    "a hatch with fit points": (
        hatch([[(72, 4), (94, 3), (74, 0), (97, 5), *fit(UNEVEN)], edge((4, -1), (0, 0))]),
        Polygon(fitted(UNEVEN))),
    "a hatch with periodic fit points": (hatch([[(72, 4), (94, 3), (74, 1), *fit(UNEVEN)]]),
                                         Polygon(fitted(UNEVEN, closed=True))),
    "a hatch with a gap, out of order": (
        hatch([edge((0, 0), (3, 0)), edge((0, 2), (0, 0.005)), edge((0, 2), (3, 0))]),
        Polygon([(0, 0), (3, 0), (0, 2)])),
    "a hatch with a clockwise ellipse": (
        hatch([[(72, 3), *dxf.at((0, 0)), *dxf.at((2, 0), 11), (40, 0.5), (50, 270),
                (51, 360 - math.degrees(math.atan(0.5))), (73, 0)],
               edge((2**0.5, 0.5**0.5), (0, 0)), edge((0, 0), (0, 1))]),
        Polygon([(0, 0)] + [(x, y / 2) for x, y in QUARTER[200:]])),
    "a hatch with a spline": (
        hatch([[(72, 4), (94, 2), *controls([0, 0, 0, 1, 1, 1], HUMPS[:3])], edge((2, 0), (0, 0))]),
        Polygon(bezier(HUMPS[:3]))),
    "an island": (hatch(edges(box(0, 0, 3, 3)), edges(box(1, 1, 2, 2))),
                  box(0, 0, 3, 3).difference(box(1, 1, 2, 2))),
    "a filled island": (hatch(edges(box(0, 0, 3, 3)), edges(box(1, 1, 2, 2)), style=2),
                        box(0, 0, 3, 3)),
    "labels on a hatch and in its island": (
        hatch(edges(box(0, 0, 5, 3)), edges(box(2, 0.5, 4.5, 2.5)),
              labels=[edges(box(0.5, 1, 1.5, 2)), edges(box(3, 1, 4, 2))]),
        box(0, 0, 5, 3).difference(box(2, 0.5, 4.5, 2.5))),
    "two areas, each with an island": (
        hatch(*map(edges, [box(0, 0, 3, 3), box(1, 1, 2, 2), box(0, 4, 2, 7), box(1, 5, 1.5, 6)])),
        (box(0, 0, 3, 3) - box(1, 1, 2, 2)) | (box(0, 4, 2, 7) - box(1, 5, 1.5, 6))),
    "an island in an island's pillar": (
        hatch(*(edges(box(-r, -r, r, r)) for r in (1, 2, 0.5, 1.5))),
        (box(-2, -2, 2, 2) - box(-1.5, -1.5, 1.5, 1.5))
        | (box(-1, -1, 1, 1) - box(-0.5, -0.5, 0.5, 0.5))),
    "loops that overlap or repeat": (
        hatch(*map(edges, [box(0, 0, 3, 3), box(2, 2, 4, 4), box(0, 5, 1, 6), box(0, 5, 1, 6)])),
        box(0, 0, 3, 3) | box(2, 2, 4, 4) | box(0, 5, 1, 6)),
    "an MPOLYGON": (mpolygon([(-2, 0, 1), (2, 0, 1)], [(0, 0), (1, 0), (0, 1)], offset=(1, 2)),
                    Point(1, 2).buffer(2, 64).difference(Polygon([(1, 2), (2, 2), (1, 3)]))),
    "a wide line's sharp corner": (dxf.polyline([(0, 0), (3, 2), (0, 4)], closed=False, width=0.4),
                                   LineString([(0, 0), (3, 2), (0, 4)]).buffer(
                                       0.2, cap_style=3, join_style=2)),
}


def placed(shape, point, scale, degrees):
    """Where an insert puts a shape of a block whose base point is (1, 2)."""
    shape = affinity.scale(affinity.translate(shape, -1, -2), *scale, origin=(0, 0))
    return affinity.translate(affinity.rotate(shape, degrees, (0, 0)), *point)


@pytest.fixture(scope="module")
def nested():
    """Each shape in a block, in a row of two that is seen from below, in a larger block."""
    blocks, inserts = {}, []
    for i, (groups, _) in enumerate(SHAPES.values()):
        blocks[f"inner{i}"] = [groups]
        blocks[f"outer{i}"] = [dxf.insert(f"inner{i}", (3, 1), scale=(0.5, 0.5), degrees=30)
                               + [(70, 2), (44, 7)] + FROM_BELOW]
        inserts.append(dxf.insert(f"outer{i}", (200 * i, 0), scale=(6, 6), degrees=70))
    return solid(convert(dxf.drawing(*inserts, blocks=blocks, base=(1, 2)), "--margin", 1)[0])


@pytest.mark.parametrize("i, name", enumerate(SHAPES))
def test_a_shape_keeps_its_place_and_size_in_nested_blocks(nested, i, name):
    first = placed(SHAPES[name][1], (3, 1), (0.5, 0.5), 30)
    row = first.union(affinity.translate(first, 7 * math.cos(math.pi / 6), 3.5))
    truth = placed(affinity.scale(row, -1, 1, origin=(0, 0)), (200 * i, 0), (6, 6), 70)
    blocked = nested.intersection(box(200 * i - 100, -100, 200 * i + 100, 100))
    assert blocked.covers(truth.buffer(-1e-6) if truth.area else truth)
    assert truth.buffer(0.06).covers(blocked)


def test_a_width_follows_the_scale_of_its_own_insert():
    wall = dxf.polyline([(0, 0), (1, 0)], closed=False, width=0.2)
    environment, _ = convert(dxf.drawing(
        dxf.insert("B", (0, 9), scale=(10, 10)), dxf.insert("B", (0, 5)), wall,
        blocks={"B": [dxf.insert("Tür, 2", (0, 0), scale=(2, 2)), wall], "Tür, 2": [wall]},
    ).encode("cp1252"), "--margin", 1)
    bounds = [Polygon(ring).bounds for ring in environment["obstacles"]]
    widths = [top - bottom for _, bottom, _, top in bounds]
    assert widths == pytest.approx([4, 2, 0.4, 0.2, 0.2])


def test_what_cannot_be_drawn_is_warned_of():
    mesh = dxf.entity("POLYLINE", "0", (70, 16)) + dxf.entity("VERTEX", "0", *dxf.at((5, 5)))
    falling_knots = dxf.entity("SPLINE", "0", (71, 1), *controls([3, 2, 1, 0], HUMPS[:2]))
    environment, warnings = convert(dxf.drawing(
        mesh + dxf.entity("SEQEND", "0"), falling_knots, hatch([[(72, 9)]]),
        dxf.rectangle(0, 0, 1, 1)))
    assert solid(environment).equals(box(0, 0, 1, 1)) and "VERTEX" not in warnings
    for kind in ("POLYLINE", "SPLINE", "HATCH"):
        assert f"{kind} entities (1) cannot be read" in warnings
