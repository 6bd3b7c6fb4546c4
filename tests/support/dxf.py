"""Writes small DXF drawings, group by group."""
from collections.abc import Iterable, Sequence
from typing import Any

Groups = list[tuple[int, Any]]
XY = Sequence[float]
MILLIMETRES, METRES = 4, 6


def entity(kind: str, layer: str, *groups: tuple[int, Any]) -> Groups:
    return [(0, kind), (8, layer), *groups]


def at(point: XY, code: int = 10) -> Groups:
    return [(code, point[0]), (code + 10, point[1])]


def line(start: XY, end: XY, layer: str = "0") -> Groups:
    return entity("LINE", layer, *at(start), *at(end, 11))


def polyline(points: Sequence[XY], layer: str = "0", closed: bool = True,
             width: float = 0) -> Groups:
    """A point's third number is the bulge of the edge that starts there."""
    groups = entity("LWPOLYLINE", layer, (90, len(points)), (70, int(closed)), (43, width))
    for point in points:
        groups += at(point) + [(42, bulge) for bulge in point[2:]]
    return groups


def rectangle(left: float, bottom: float, right: float, top: float, layer: str = "0") -> Groups:
    return polyline([(left, bottom), (right, bottom), (right, top), (left, top)], layer)


def circle(centre: XY, radius: float, layer: str = "0") -> Groups:
    return entity("CIRCLE", layer, *at(centre), (40, radius))


def arc(centre: XY, radius: float, start: float, end: float, layer: str = "0") -> Groups:
    """Anticlockwise, in degrees."""
    return entity("ARC", layer, *at(centre), (40, radius), (50, start), (51, end))


def insert(block: str, point: XY, layer: str = "0", scale: XY = (1, 1),
           degrees: float = 0) -> Groups:
    return entity("INSERT", layer, (2, block), *at(point), (41, scale[0]), (42, scale[1]),
                  (50, degrees))


def section(name: str, parts: Iterable[Groups]) -> Groups:
    return [(0, "SECTION"), (2, name), *(group for part in parts for group in part), (0, "ENDSEC")]


def drawing(*entities: Groups, blocks: dict[str, list[Groups]] | None = None,
            units: int = METRES, base: XY = (0, 0)) -> str:
    """Every block has the same base point."""
    definitions = [entity("BLOCK", "0", (2, name), (70, 0), *at(base))
                   + [group for member in members for group in member] + entity("ENDBLK", "0")
                   for name, members in (blocks or {}).items()]
    groups = (section("HEADER", [[(9, "$DWGCODEPAGE"), (3, "ANSI_1252"),
                                  (9, "$INSUNITS"), (70, units)]])
              + section("BLOCKS", definitions) + section("ENTITIES", entities) + [(0, "EOF")])
    return "".join(f"{code:3}\n{value}\n" for code, value in groups)
