"""What a DXF draws in three dimensions blocks the floor under it."""
from shapely.geometry import Polygon, box

from samples import convert
from support import dxf

POLYFACE = 64
CORNER, FACE = 192, 128  # the flags of a polyface's vertices


def at(point, code=10):
    return dxf.at(point, code) + [(code + 20, sum(point[2:]))]


def vertices(points, flags):
    return [group for point in points
            for group in dxf.entity("VERTEX", "0", *at(point), (70, flags))]


def test_the_faces_of_a_polyface_mesh_may_cross_often():
    """A grating, with 25,600 crossings. A negative index hides an edge."""
    bars = [bar for i in range(80) for bar in (box(i, -1, i + 0.5, 80), box(-1, i, 80, i + 0.5))]
    mesh = dxf.entity("POLYLINE", "0", (70, POLYFACE)) + vertices(
        [corner for bar in bars for corner in bar.exterior.coords[:4]], CORNER)
    for i in range(1, 4 * len(bars), 4):
        mesh += vertices([(0, 0)], FACE) + [(71, i), (72, -i - 1), (73, i + 2), (74, i + 3)]
    environment, _ = convert(dxf.drawing(mesh + dxf.entity("SEQEND", "0")))
    assert len(environment["obstacles"]) == len(bars)
    assert all(map(Polygon.equals, map(Polygon, environment["obstacles"]), bars))
